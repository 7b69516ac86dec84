package envelope

import (
	"context"
	"fmt"
	"math"
	"slices"

	"hyperlat/core/internal/fault"
	"hyperlat/internal/option"
)

// GlobalOptions are the options of Global.
type GlobalOptions struct {
	// Kind names the measure of how extreme a curve is: "area" (the default),
	// "erl", "cont", "rank", "st" or "qdir".
	Kind string `json:"kind" default:"area" help:"area, erl, cont, rank, st or qdir"`
	// Level is the test's level, and 1 − Level the envelope's coverage. The
	// default is 0.05.
	Level float64 `json:"level,omitzero" default:"0.05" help:"the significance level"`
	// R holds the curves' arguments, for the figure. The default is 1, 2, 3, ….
	R []float64 `json:"r" help:"the curves' arguments"`
}

var kinds = []string{"area", "erl", "cont", "rank", "st", "qdir"}

// resolve fills in the defaults, and checks that nsim simulations can reject.
func (o GlobalOptions) resolve(nsim int) (GlobalOptions, error) {
	o = option.Filled(o)
	if !slices.Contains(kinds, o.Kind) {
		return o, fault.Input("the kind of envelope is %q; use one of %q", o.Kind, kinds)
	}
	if !(o.Level > 0 && o.Level <= 0.5) {
		return o, fault.Input("the level is %g; it must be above 0 and at most 0.5 (0.05 gives a 95%% envelope)", o.Level)
	}
	if least := max(math.Ceil(1/o.Level-1e-9)-1, 2); float64(nsim) < least {
		return o, fault.Input("%d simulations cannot reject at the level %g; use at least %g", nsim, o.Level, least)
	}
	return o, nil
}

// Global tests whether the observed curve is exchangeable with the simulated
// ones. Each of the n curves, the observed one included, gets a measure, and p is
// the share that are at least as extreme as the observed one. With Rᵣ a curve's
// rank at r, counted from the nearer end, and Cᵣ its continuous rank,
//
//	"rank"  min Rᵣ, with ties broken as by "erl"
//	"erl"   the Rᵣ, sorted and compared lexicographically
//	"cont"  min Cᵣ
//	"area"  R − mean max(R − Cᵣ, 0), where R = ⌈min Cᵣ⌉
//	"st"    max |yᵣ − mean| / standard deviation
//	"qdir"  max |yᵣ − mean| / |2.5% or 97.5% quantile − mean|, by yᵣ's side
//
// An argument at which any curve is NaN is left out, with a warning. One at which
// all curves agree has no effect.
func Global(ctx context.Context, observed []float64, simulated [][]float64, opt GlobalOptions) (*Result, error) {
	opt, err := opt.resolve(len(simulated))
	if err != nil {
		return nil, err
	}
	set, err := newCurveSet(ctx, observed, simulated)
	if err != nil {
		return nil, err
	}
	res := &Result{Kind: opt.Kind, Level: opt.Level, NSim: len(simulated), Observed: slices.Clone(observed), Note: "The level is exact if the observed curve is exchangeable with the simulated ones. It can be far off in either direction if their model was fitted to the same data."}
	if res.R, err = arguments(opt.R, len(observed)); err != nil {
		return nil, err
	}
	// The envelope holds the ⌊(1 − level) n⌋ most central curves.
	kept := set.n - int(math.Ceil(opt.Level*float64(set.n)-1e-9))
	var o ordering
	if opt.Kind == "st" || opt.Kind == "qdir" {
		o, err = set.byDeviation(ctx, opt.Kind, kept)
	} else {
		o, err = set.byRank(ctx, opt.Kind, kept)
	}
	if err != nil {
		return nil, err
	}
	res.PValue, res.PInterval = o.p, o.pInterval
	res.Reject = o.p <= opt.Level*(1+1e-12)
	res.Central, res.Lower, res.Upper = set.spread(set.mean), set.spread(o.lower), set.spread(o.upper)
	res.Warnings = set.warnings(res.R)
	if p := o.pInterval; p != nil && p[0] < opt.Level && p[1] > opt.Level {
		res.Warnings = append(res.Warnings, fmt.Sprintf("The extreme rank leaves p between %.3g and %.3g, on both sides of the level, so the envelope does not show the verdict; use more simulations, or the kind \"erl\" or \"area\".", p[0], p[1]))
	}
	return res, nil
}

// arguments returns a copy of r, or 1, …, m if it is empty.
func arguments(r []float64, m int) ([]float64, error) {
	if len(r) == 0 {
		r = make([]float64, m)
		for k := range r {
			r[k] = float64(k + 1)
		}
	}
	if len(r) != m {
		return nil, fault.Input("r has %d values and the curves %d; make them equal", len(r), m)
	}
	for k, v := range r {
		if !fault.Finite(v) {
			return nil, fault.Input("value %d of r is %g; each must be finite", k+1, v)
		}
	}
	return slices.Clone(r), nil
}
