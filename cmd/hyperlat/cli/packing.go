package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"path/filepath"
	"reflect"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"hyperlat/core/analysis"
	"hyperlat/core/hyperuniformity"
	"hyperlat/core/packing"
	"hyperlat/core/pattern"
	"hyperlat/core/pool"
)

// radiusChoice is the flags that give the particles their radii.
type radiusChoice struct {
	radii, diameters string
	radius           float64
	fromCells        bool
	cells            packing.CellOptions
}

func radiusFlags(cmd *cobra.Command) *radiusChoice {
	s := &radiusChoice{}
	cmd.Flags().StringVar(&s.radii, "radii", "", "the `column` of radii, by name or number")
	cmd.Flags().StringVar(&s.diameters, "diameters", "", "the `column` of diameters, by name or number")
	cmd.Flags().Var((*positive)(&s.radius), "radius", "the radius of all particles")
	cmd.Flags().BoolVar(&s.fromCells, "from-cells", false, "give each particle a fixed share of its Voronoi cell (Kim and Torquato)")
	optionFlags(cmd, &s.cells)
	cmd.MarkFlagsOneRequired("radii", "diameters", "radius", "from-cells")
	cmd.MarkFlagsMutuallyExclusive("radii", "diameters", "radius", "from-cells")
	offers(cmd, "packing", "packing_from_cells")
	return s
}

// about returns the particles about points whose weights were read from the column of sizes.
func (s *radiusChoice) about(ctx context.Context, p *pattern.Pattern) (*packing.Packing, error) {
	switch {
	case s.fromCells:
		return packing.FromCells(ctx, p, s.cells)
	case s.radii != "":
		return packing.New(ctx, p, packing.Options{Radii: p.Weights()})
	case s.diameters != "":
		return packing.New(ctx, p, packing.Options{Diameters: p.Weights()})
	}
	return packing.New(ctx, p, packing.Options{Radii: []float64{s.radius}})
}

// packingTask is one choice of --statistic. One takes a single packing, and several a list or frames.
type packingTask struct {
	options any
	one     func(context.Context, *packing.Packing) (result, error)
	several func(context.Context, pool.Packings) (result, error)
}

// meanOf is the task of an estimator and its mean.
func meanOf[O any, R result](opt *O, one func(context.Context, *packing.Packing, O) (R, error), mean func(context.Context, pool.Packings, O) (R, error)) packingTask {
	task := packingTask{options: opt, one: func(ctx context.Context, b *packing.Packing) (result, error) { return one(ctx, b, *opt) }}
	if mean != nil {
		task.several = func(ctx context.Context, all pool.Packings) (result, error) { return mean(ctx, all, *opt) }
	}
	return task
}

// jointly is the task of a function of all samples at once.
func jointly[O any, R result](opt *O, f func(context.Context, []*packing.Packing, O) (R, error)) packingTask {
	return packingTask{options: opt, several: func(ctx context.Context, all pool.Packings) (result, error) {
		var list []*packing.Packing
		for b, err := range all {
			if err != nil {
				return nil, err
			}
			list = append(list, b)
		}
		return f(ctx, list, *opt)
	}}
}

func packingCommand(a *app) *cobra.Command {
	cmd := &cobra.Command{
		Use:     "particles FILE...",
		Aliases: []string{"packing"},
		Short:   "Analyse the volume that discs or spheres fill, from their radii",
		Long: `Measure the fluctuations of a packing exactly, without a raster.

Statistics:
  report            the verdict, the spectral density and the variance, in plain words
  verdict           on the hyperuniformity of the particles' volume, with its H index
  exponent          α in χ(k) ~ k^α
  series            the verdict for each file or frame, or each value of --parameter
  spreadability     the share of a solute that has yet to leave the particles
  spectral-density  its means over shells of |k|, or with --vectors at each wave vector
  variance          that of the volume fraction in balls, and the hyperuniformity length
  particles         their overlap, and with --csv their centres and radii` + severalHelp,
		Example: "  hyperlat particles jammed.dump --diameters diameter --report jammed.html\n" +
			"  hyperlat particles centres.csv --from-cells -s particles --csv > packing.csv",
	}
	var report analysis.FieldOptions
	tasks := map[string]packingTask{
		"report":           meanOf(&report, analysis.AnalyzePacking, nil),
		"verdict":          jointly(&hyperuniformity.VerdictOptions{}, hyperuniformity.PackingVerdict),
		"exponent":         jointly(&hyperuniformity.FieldExponentOptions{}, hyperuniformity.PackingExponent),
		"series":           jointly(&hyperuniformity.SeriesOptions{}, hyperuniformity.PackingSeries),
		"spreadability":    jointly(&hyperuniformity.SpreadabilityOptions{}, hyperuniformity.PackingSpreadability),
		"spectral-density": meanOf(&packing.SpectrumOptions{}, packing.SpectralDensity, pool.PackingSpectralDensity),
		"variance":         meanOf(&packing.VarianceOptions{}, packing.VolumeFractionVariance, pool.PackingVariance),
		"particles":        meanOf(&struct{}{}, func(_ context.Context, b *packing.Packing, _ struct{}) (*packing.Packing, error) { return b, nil }, nil),
	}
	names := slices.Sorted(maps.Keys(tasks))
	statistic := cmd.Flags().StringP("statistic", "s", "report", "what to compute")
	size, in, out := radiusFlags(cmd), inputFlags(cmd), outputFlags(cmd)
	out.offerCSV(cmd)
	var all []string
	for _, name := range names {
		optionFlags(cmd, tasks[name].options)
		all = append(all, tasks[name].flags()...)
	}
	offers(cmd, "packing_spectral_density", "packing_variance", "packing_verdict", "packing_exponent", "packing_series", "packing_spreadability",
		"analyze_packing", "save_packing_report")
	cmd.RunE = func(cmd *cobra.Command, files []string) error {
		ctx := cmd.Context()
		task, known := tasks[*statistic]
		switch {
		case len(files) == 0:
			return oneFile(cmd, files)
		case !known:
			return fmt.Errorf("--statistic is %q; use %s", *statistic, strings.Join(names, ", "))
		case task.several == nil && in.several(files):
			return fmt.Errorf("--statistic %s takes one packing; give one file and one frame, or choose another statistic", *statistic)
		case in.opt.Weight != "":
			return errors.New("particles are weighted by their volumes; name a column of sizes with --radii or --diameters")
		case size.cells.Fraction != 0 && !size.fromCells:
			return errors.New("--fraction applies to --from-cells; give that too")
		}
		if err := refuseUnused(cmd, all, task.flags(), "with --statistic "+*statistic); err != nil {
			return err
		}
		if files[0] != "-" {
			report.Name = cmp.Or(report.Name, filepath.Base(files[0]))
		}
		in.opt.Weight, a.inputs = size.radii+size.diameters, append(a.inputs, files...)
		packings := func(yield func(*packing.Packing, error) bool) {
			for p, err := range in.patterns(ctx, a, files) {
				var b *packing.Packing
				if err == nil {
					b, err = size.about(ctx, p)
				}
				if !yield(b, err) {
					return
				}
			}
		}
		return out.show(a, func() (r result, err error) {
			if task.one == nil || in.several(files) {
				return task.several(ctx, packings)
			}
			for b, err := range packings {
				if err != nil {
					return nil, err
				}
				return task.one(ctx, b)
			}
			return r, err
		})
	}
	return cmd
}

func (t packingTask) flags() []string { return flagsOf(reflect.ValueOf(t.options).Elem().Interface()) }
