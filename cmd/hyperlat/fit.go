package main

import (
	"context"

	"github.com/spf13/cobra"

	"hyperlat/core/analysis"
	"hyperlat/core/envelope"
	"hyperlat/core/fit"
	"hyperlat/core/pattern"
)

func fitCommand(a *app) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "fit FILE",
		Short: "Fit a Gaussian perturbed lattice",
		Long: `Fit a cubic lattice with Gaussian displacements, by minimum contrast on the K
function. Parameters are in lattice spacings, and distances in the data's units.
What --json prints can be given to --model.`,
		Example: "  hyperlat fit points.csv --weighted --intervals --test",
	}
	var (
		family          string
		opt             fit.Options
		bootstrap       fit.IntervalOptions
		intervals, test bool
	)
	a.onPattern(cmd, func(ctx context.Context, p *pattern.Pattern) (result, error) {
		fitted, err := fit.Fit(ctx, p, family, opt)
		if err != nil {
			return nil, err
		}
		// The steps take the following seeds, so that they share no samples.
		r := &analysis.Fit{Result: *fitted}
		bootstrap.Seed = opt.Seed + 1
		if intervals {
			r.Bootstrap, err = fit.Intervals(ctx, fitted, bootstrap)
		}
		if test && err == nil {
			r.Envelope, err = envelope.Test(ctx, p, fitted.Model, envelope.Options{NSim: opt.NSim, Level: bootstrap.Level, Seed: opt.Seed + 2})
		}
		return r, err
	})
	cmd.Flags().StringVar(&family, "family", "gaussian-correlated", "gaussian (independent displacements) or gaussian-correlated")
	cmd.Flags().BoolVar(&intervals, "intervals", false, "add bootstrap intervals for the parameters")
	cmd.Flags().BoolVar(&test, "test", false, "add an envelope test of the fitted model, with --nsim and --level as for envelope")
	optionFlags(cmd, &opt)
	optionFlags(cmd, &bootstrap)
	offers(cmd, "fit", "fit_intervals")
	return cmd
}
