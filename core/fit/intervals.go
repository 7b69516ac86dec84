package fit

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/parallel"
	"hyperlat/core/internal/quantile"
	"hyperlat/core/internal/replicate"
	"hyperlat/core/internal/rng"
	"hyperlat/internal/option"
)

// IntervalOptions are the options of Intervals.
type IntervalOptions struct {
	// NSim is the number of simulated patterns; the default is 199.
	NSim int `json:"nsim,omitzero" default:"199" help:"simulations for the intervals"`
	// Level is 1 less the coverage. The default, 0.05, gives 95% intervals.
	Level float64 `json:"level,omitzero" default:"0.05" help:"1 less the intervals' coverage"`
	Seed  uint64  `json:"seed"`
}

// Intervals simulates the fitted model in the data's window, and fits each pattern
// afresh, at the same distances and with the same weights. A parameter's interval
// is the basic bootstrap interval, which allows for the estimator's bias:
//
//	2x̂ − x*(1 − Level/2)  to  2x̂ − x*(Level/2),
//
// where x̂ is the data's estimate and x*(q) a quantile of the refitted ones, in the
// coordinates log σ, −log(1 − exp(−1/range)) and log γ. Where a bound of the search
// cuts the refitted values off, the interval is widened to hold both quantiles, with
// a warning. The intervals assume that the data come from the family.
func Intervals(ctx context.Context, fitted *Result, opt IntervalOptions) (*Bootstrap, error) {
	f, err := fitted.check()
	if err != nil {
		return nil, err
	}
	opt = option.Filled(opt)
	b := &Bootstrap{Family: fitted.Family, Weighted: fitted.Weighted, NSim: opt.NSim, Level: opt.Level, Seed: opt.Seed,
		Params: map[string]float64{}, Intervals: map[string][]float64{}, StdErr: map[string]float64{}, Bias: map[string]float64{}, Samples: map[string][]float64{}}
	if !(b.Level >= 1e-5 && b.Level <= 0.5) {
		return nil, fault.Input("the level is %g; it must be from 0.00001 to 0.5 (0.05 gives 95%% intervals)", b.Level)
	}
	if err := replicate.CheckCount(b.NSim, int(math.Ceil(1/b.Level-1e-9))-1); err != nil {
		return nil, err
	}
	source, err := replicate.New(ctx, fitted.Model, fitted.Window, rng.Derive(opt.Seed, bootstrapStream))
	if err != nil {
		return nil, err
	}
	table, err := parallel.Table(ctx, "bootstrap", b.NSim, len(f), func(ctx context.Context, i int, row []float64) error {
		p, err := source.Draw(ctx, i)
		if err != nil {
			return err
		}
		c, err := newContrast(ctx, p, fitted.R, fitted.Weights)
		if err != nil {
			return err
		}
		best, err := c.minimize(ctx, f)
		for a, x := range best.x {
			row[a] = f[a].value(x)
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	b.Warnings = source.Warnings
	for a, p := range f {
		samples := make([]float64, b.NSim)
		for i := range samples {
			samples[i] = table[i*len(f)+a]
		}
		b.add(p, fitted.Params[p.name], samples)
	}
	return b, nil
}

// check validates a result, which may have been through a file or another language.
func (r *Result) check() (family, error) {
	if r == nil || r.Model == nil || r.Window == nil {
		return nil, fault.Input("no fit with a model and a window was given; pass the result of a fit")
	}
	f, err := familyNamed(r.Family)
	if err != nil {
		return nil, err
	}
	if len(r.R) < 2 || len(r.Weights) != len(r.R) {
		return nil, fault.Input("the fit has %d distances and %d weights; pass the result of a fit unchanged", len(r.R), len(r.Weights))
	}
	if least, most := slices.Min(r.Weights), slices.Max(r.Weights); !(least >= 0 && most > 0 && most < 1e100) {
		return nil, fault.Input("the fit's weights run from %g to %g; pass the result of a fit unchanged", least, most)
	}
	for _, p := range f {
		if v := r.Params[p.name]; !(v >= p.least && v <= p.greatest) {
			return nil, fault.Input("the fit's %s is %g, outside [%g, %g]; pass the result of a fit unchanged", p.name, v, p.least, p.greatest)
		}
	}
	return f, nil
}

// add summarises the estimates of one parameter.
func (b *Bootstrap) add(p parameter, estimate float64, samples []float64) {
	mean, sd := stat.MeanStdDev(samples, nil)
	b.Params[p.name], b.Samples[p.name], b.StdErr[p.name], b.Bias[p.name] = estimate, samples, sd, mean-estimate
	sorted := slices.Sorted(slices.Values(samples))
	low, high := quantile.Predictive(sorted, b.Level/2), quantile.Predictive(sorted, 1-b.Level/2)
	mirror := func(v float64) float64 { return p.value(2*p.to(estimate) - p.to(v)) }
	lower, upper := mirror(high), mirror(low)
	if min(low, estimate) == p.least || max(high, estimate) == p.greatest {
		lower, upper = min(lower, low), max(upper, high)
		b.Warnings = append(b.Warnings, fmt.Sprintf("Estimates of %s reach a bound, where the bootstrap is not exact; its interval is a rough guide.", p.name))
	} else if estimate < low || estimate > high {
		b.Warnings = append(b.Warnings, fmt.Sprintf("The estimate of %s is strongly biased here: patterns simulated with %.4g give %.4g to %.4g. Its interval allows for that; a weighted fit or a larger rmin lessens the bias.", p.name, estimate, low, high))
	}
	b.Intervals[p.name] = []float64{lower, upper}
}
