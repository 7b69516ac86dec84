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
func with[O any, R result](f func(context.Context, *pattern.Pattern, O) (R, error), opt func() O) func(context.Context, *pattern.Pattern) (result, error) {
	return func(ctx context.Context, p *pattern.Pattern) (result, error) { return f(ctx, p, opt()) }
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
	var (
		curve summary.Options
		pcf   summary.PairCorrelationOptions
		fry   summary.FryOptions
		boxes summary.BoxCountsOptions
		tau   summary.TauOptions
		bins  int
	)
	curveOptions := func() summary.Options { return curve }
	a.onPattern(cmd, choices(cmd, "statistic", "s", []estimator{
		{"L", "r correction", "Besag's L", with(summary.L, curveOptions)},
		{"K", "r correction", "Ripley's K", with(summary.K, curveOptions)},
		{"G", "r correction", "the distribution of nearest-neighbour distances", with(summary.G, curveOptions)},
		{"pcf", "r method bandwidth voxel", "the pair correlation", with(summary.PairCorrelation, func() summary.PairCorrelationOptions { pcf.R = curve.R; return pcf })},
		{"variance", "r", "the variance of the count in a ball", with(summary.NumberVariance, curveOptions)},
		{"fry", "rmax thickness max-vectors", "the vectors between close points", with(summary.Fry, func() summary.FryOptions { return fry })},
		{"angles", "bins", "the directions to nearest neighbours", with(summary.NeighborAngles, func() summary.NeighborAnglesOptions { return summary.NeighborAnglesOptions{Bins: bins} })},
		{"boxes", "side gap", "counts in separated boxes", with(summary.BoxCounts, func() summary.BoxCountsOptions { return boxes })},
		{"axes", "bins", "counts along each axis, and a test for trends", with(summary.AxisCounts, func() summary.AxisCountsOptions { return summary.AxisCountsOptions{Bins: bins} })},
		{"lambda", "rmax", "the order metric Λ", with(summary.LambdaMetric, func() summary.LambdaOptions { return summary.LambdaOptions{RMax: fry.RMax} })},
		{"tau", "size bin", "the order metric τ", with(summary.TauMetric, func() summary.TauOptions { return tau })},
		{"pattern", "", "the points as they were read", func(_ context.Context, p *pattern.Pattern) (result, error) { return p, nil }},
	})).offerCSV(cmd)
	listFlag(cmd, &curve.R, "r", "the distances")
	cmd.Flags().StringVar(&curve.Correction, "correction", "", "translation, isotropic or border; for G km, border or none")
	cmd.Flags().StringVar(&pcf.Method, "method", "", "kernel (the default) or fft")
	numberFlag(cmd, &pcf.Bandwidth, "bandwidth", "the half-width of the kernel")
	numberFlag(cmd, &pcf.Voxel, "voxel", "the side of a voxel, for --method fft")
	numberFlag(cmd, &fry.RMax, "rmax", "the longest distance")
	numberFlag(cmd, &fry.Thickness, "thickness", "the thickness of a slab")
	countFlag(cmd, &fry.MaxVectors, "max-vectors", "the most vectors kept in a slab")
	countFlag(cmd, &bins, "bins", "the number of sectors or slabs")
	numberFlag(cmd, &boxes.Side, "side", "the side of a box")
	cmd.Flags().Float64Var(&boxes.Gap, "gap", 0, "the distance between boxes")
	numberFlag(cmd, &tau.Size, "size", "half the side of the cube for τ")
	numberFlag(cmd, &tau.Bin, "bin", "the side of a bin for τ")
	return cmd
}
