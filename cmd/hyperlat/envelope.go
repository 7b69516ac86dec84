package main

import (
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"hyperlat/core/envelope"
	"hyperlat/core/pattern"
)

func envelopeCommand(a *app) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "envelope FILE",
		Short: "Test any model by a global envelope",
		Long: `Simulate a model in the pattern's window, and test whether the pattern's summary
could be one of theirs. A model that gives no intensity takes the pattern's.

With --curves, FILE is JSON that holds curves of any kind:
  {"observed": [...], "simulated": [[...], ...], "r": [...]}`,
		Example: "  hyperlat envelope points.csv --model poisson --statistic G",
	}
	var opt envelope.Options
	chosen := modelFlags(cmd)
	out := a.onPattern(cmd, func(ctx context.Context, p *pattern.Pattern) (result, error) {
		m, err := chosen.model(a, p.Dim(), p.Intensity())
		if err != nil {
			return nil, err
		}
		return envelope.Test(ctx, p, m, opt)
	})
	out.offerCSV(cmd)
	optionFlags(cmd, &opt)
	offers(cmd, "envelope_test", "global_envelope")
	curves := cmd.Flags().Bool("curves", false, "FILE holds curves, not points")
	onPoints := cmd.RunE
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if !*curves {
			return onPoints(cmd, args)
		}
		if err := refuseUnused(cmd, append(flagsOf(opt), "model", "window", "columns"), []string{"kind", "level"}, "with --curves"); err != nil {
			return err
		}
		var given struct {
			Observed, R []float64
			Simulated   [][]float64
		}
		if err := a.decodeJSON(args[0], &given); err != nil {
			return fmt.Errorf("%s: %w", args[0], err)
		}
		return out.show(a, func() (result, error) {
			return envelope.Global(cmd.Context(), given.Observed, given.Simulated, envelope.GlobalOptions{Kind: opt.Kind, Level: opt.Level, R: given.R})
		})
	}
	return cmd
}
