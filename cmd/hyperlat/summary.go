package main

import (
	"context"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"hyperlat/core/pattern"
	"hyperlat/core/summary"
)

// estimator is one choice of a subcommand: the flags that it uses, and its work.
type estimator struct {
	name, flags, help string
	run               func(ctx context.Context, p *pattern.Pattern) (result, error)
}

// with binds a function of the library to options that flags are still to fill.
func with[O any, R result](f func(context.Context, *pattern.Pattern, O) (R, error), opt *O) func(context.Context, *pattern.Pattern) (result, error) {
	return func(ctx context.Context, p *pattern.Pattern) (result, error) { return f(ctx, p, *opt) }
}

// estimate makes a choice of an operation of the library, and gives cmd the flags of its options.
func estimate[O any, R result](cmd *cobra.Command, name, operation, help string, f func(context.Context, *pattern.Pattern, O) (R, error)) estimator {
	var opt O
	optionFlags(cmd, &opt)
	offers(cmd, operation)
	return estimator{name, strings.Join(flagsOf(opt), " "), help, with(f, &opt)}
}

// choices adds the flag that picks one of the estimators, lists them in the help,
// and returns the function that runs the one picked.
func choices(cmd *cobra.Command, flag, short string, all []estimator) func(context.Context, *pattern.Pattern) (result, error) {
	picked := cmd.Flags().StringP(flag, short, all[0].name, "one of the `names` above")
	var names, flags []string
	for _, e := range all {
		names, flags = append(names, e.name), append(flags, strings.Fields(e.flags)...)
		if cmd.Long += fmt.Sprintf("\n  %-11s %s", e.name, e.help); e.flags != "" {
			cmd.Long += " (--" + strings.ReplaceAll(e.flags, " ", ", --") + ")"
		}
	}
	return func(ctx context.Context, p *pattern.Pattern) (result, error) {
		for _, e := range all {
			if e.name != *picked {
				continue
			}
			if err := refuseUnused(cmd, flags, strings.Fields(e.flags), "with --"+flag+" "+e.name); err != nil {
				return nil, err
			}
			return e.run(ctx, p)
		}
		return nil, fmt.Errorf("--%s is %q; use one of %s", flag, *picked, strings.Join(names, ", "))
	}
}

func summaryCommand(a *app) *cobra.Command {
	cmd := &cobra.Command{
		Use:     "summary FILE",
		Short:   "Estimate K, L, G, the pair correlation or another summary",
		Long:    "Estimate a summary of a pattern. Distances are in the data's units.\n\nStatistics:",
		Example: "  hyperlat summary points.csv --statistic pcf --r 0.2:3:57 --csv",
	}
	variance := estimate(cmd, "variance", "number_variance", "the variance of the count in a ball", summary.NumberVariance)
	variance.flags = strings.Replace(variance.flags, " correction", "", 1) // It shares its options with K, but has no correction.
	a.onPattern(cmd, choices(cmd, "statistic", "s", []estimator{
		estimate(cmd, "L", "l_function", "Besag's L", summary.L),
		estimate(cmd, "K", "k_function", "Ripley's K", summary.K),
		estimate(cmd, "G", "g_function", "the distribution of nearest-neighbour distances", summary.G),
		estimate(cmd, "pcf", "pair_correlation", "the pair correlation", summary.PairCorrelation),
		variance,
		estimate(cmd, "fry", "fry", "the vectors between close points", summary.Fry),
		estimate(cmd, "angles", "neighbor_angles", "the directions to nearest neighbours", summary.NeighborAngles),
		estimate(cmd, "boxes", "box_counts", "counts in separated boxes", summary.BoxCounts),
		estimate(cmd, "axes", "axis_counts", "counts along each axis, and a test for trends", summary.AxisCounts),
		estimate(cmd, "lambda", "lambda_metric", "the order metric Λ", summary.LambdaMetric),
		estimate(cmd, "tau", "tau_metric", "the order metric τ", summary.TauMetric),
		{"pattern", "", "the points as they were read", func(_ context.Context, p *pattern.Pattern) (result, error) { return p, nil }},
	})).offerCSV(cmd)
	return cmd
}
