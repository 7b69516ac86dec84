package main

import (
	"context"
	"path/filepath"

	"github.com/spf13/cobra"

	"hyperlat/core/analysis"
	"hyperlat/core/pattern"
)

func analyzeCommand(a *app) *cobra.Command {
	cmd := &cobra.Command{
		Use:     "analyze FILE",
		Aliases: []string{"analyse"},
		Short:   "Run the whole analysis of a pattern, and write a report",
		Long: `Give the verdict on hyperuniformity, summarise the pattern, check it for trends
and preferred directions, and fit, test and compare models. The findings are
printed in plain words; --report writes them with all figures as one HTML page.`,
		Example: "  hyperlat analyze grains.csv --columns x,y,z --window box:30,30,0:70,70,85 --report grains.html",
	}
	var opt analysis.Options
	a.onPattern(cmd, func(ctx context.Context, p *pattern.Pattern) (result, error) {
		if file := cmd.Flags().Arg(0); file != "-" && opt.Name == "" {
			opt.Name = filepath.Base(file)
		}
		return analysis.Analyze(ctx, p, opt)
	})
	optionFlags(cmd, &opt)
	offers(cmd, "analyze", "save_report")
	return cmd
}
