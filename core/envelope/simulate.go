package envelope

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/parallel"
	"hyperlat/core/internal/replicate"
	"hyperlat/core/model"
	"hyperlat/core/pattern"
	"hyperlat/core/summary"
	"hyperlat/internal/option"
)

// Options are the options of Test.
type Options struct {
	// Statistic is "L" (the default), "K", "G" or "g", the pair correlation, which
	// may also be called "pcf" or "pair_correlation".
	Statistic string `json:"statistic" default:"L" help:"L, K, G or pcf"`
	// NSim is the number of simulations; the default is 999.
	NSim int `json:"nsim,omitzero" default:"999" help:"the number of simulations"`
	// Kind and Level are as in GlobalOptions.
	Kind  string  `json:"kind" default:"area" help:"area, erl, cont, rank, st or qdir"`
	Level float64 `json:"level,omitzero" default:"0.05" help:"the significance level"`
	// R, Correction (not for "g") and Bandwidth (for "g" alone) are the statistic's
	// options in package summary, and have its defaults.
	R          []float64 `json:"r" help:"the distances"`
	Correction string    `json:"correction" help:"the statistic's edge correction"`
	Bandwidth  float64   `json:"bandwidth,omitzero" help:"the half-width of the kernel, for pcf"`
	Seed       uint64    `json:"seed"`
}

// Test simulates m in p's window, and applies Global to a summary of p and of each
// simulation. The level is exact for a model chosen without looking at p; at
// fitted parameters the test is conservative.
//
// The model is simulated at its own intensity. One whose intensity is over four
// times p's, or under a quarter, is refused, and a smaller mismatch that chance
// does not explain gets a warning.
func Test(ctx context.Context, p *pattern.Pattern, m model.Model, opt Options) (*Result, error) {
	opt = option.Filled(opt)
	nsim := opt.NSim
	global, err := GlobalOptions{Kind: opt.Kind, Level: opt.Level}.resolve(nsim)
	if err := fault.First(err, replicate.CheckCount(nsim, 1)); err != nil {
		return nil, err
	}
	observed, err := opt.summarize(ctx, p)
	if err != nil {
		return nil, err
	}
	// Defaults that depend on the pattern are the data's for every simulation.
	opt.R, opt.Bandwidth, global.R = observed.R, observed.Bandwidth, observed.R
	if err := checkIntensity(p, m); err != nil {
		return nil, err
	}
	source, err := replicate.New(ctx, m, p.Window(), opt.Seed)
	if err != nil {
		return nil, err
	}
	// A row is a curve and then the number of points.
	width := len(opt.R) + 1
	table, err := parallel.Table(ctx, "envelope test", nsim, width, func(ctx context.Context, i int, row []float64) error {
		q, err := source.Draw(ctx, i)
		if err != nil {
			return err
		}
		curve, err := opt.summarize(ctx, q)
		if err != nil {
			return fmt.Errorf("in simulation %d: %w", i+1, err)
		}
		row[copy(row, curve.Value)] = float64(q.Len())
		return nil
	})
	if err != nil {
		return nil, err
	}
	simulated, counts := make([][]float64, nsim), make([]float64, nsim)
	for i := range nsim {
		simulated[i], counts[i] = table[i*width:][:width-1], table[(i+1)*width-1]
	}
	res, err := Global(ctx, observed.Value, simulated, global)
	if err != nil {
		return nil, err
	}
	res.Statistic, res.Model, res.Seed = observed.Name, m, opt.Seed
	res.Warnings = slices.Concat(observed.Warnings, source.Warnings, countWarnings(p.Len(), counts), res.Warnings)
	return res, nil
}

func (o Options) summarize(ctx context.Context, p *pattern.Pattern) (*summary.Curve, error) {
	estimate := summary.L
	switch o.Statistic {
	case "L":
	case "K":
		estimate = summary.K
	case "G":
		estimate = summary.G
	case "g", "pcf", "pair_correlation":
		if o.Correction != "" {
			return nil, fault.Input("the correction is %q, but the pair correlation has no choice of one; leave it out", o.Correction)
		}
		return summary.PairCorrelation(ctx, p, summary.PairCorrelationOptions{R: o.R, Bandwidth: o.Bandwidth})
	default:
		return nil, fault.Input(`the statistic is %q; use "L", "K", "G" (nearest neighbours) or "g" (pair correlation)`, o.Statistic)
	}
	if o.Bandwidth != 0 {
		return nil, fault.Input(`a bandwidth of %g was given, but only the statistic "g" has one; leave it out`, o.Bandwidth)
	}
	return estimate(ctx, p, summary.Options{R: o.R, Correction: o.Correction})
}

// checkIntensity refuses a model that is on another scale than the pattern, as a
// lattice left at its default intensity is.
func checkIntensity(p *pattern.Pattern, m model.Model) error {
	info, err := model.Describe(m)
	if err != nil || info.Dim != p.Dim() {
		return err // The sampler names a wrong dimension.
	}
	n, expected := float64(p.Len()), info.Intensity*p.Window().Volume()
	if (expected > 4*n || expected < n/4) && !(math.Abs(n-expected) < 5*math.Sqrt(expected)) {
		return fault.Input("the model's intensity is %.6g and the pattern's %.6g, so the model would put about %.4g points in a window that holds %d; give the model the pattern's intensity",
			info.Intensity, p.Intensity(), expected, p.Len())
	}
	return nil
}

// countWarnings compares the pattern's number of points with the simulations'.
func countWarnings(n int, counts []float64) []string {
	mean, sd := stat.MeanStdDev(counts, nil)
	if math.Abs(float64(n)-mean) <= max(4*sd, 0.01*mean) {
		return nil
	}
	return []string{fmt.Sprintf("The pattern has %d points and the simulations %.6g ± %.2g, so a rejection may reflect the intensity alone.", n, mean, sd)}
}
