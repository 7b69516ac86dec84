package fit

import (
	"context"
	"errors"
	"math"
	"testing"

	"hyperlat/core/internal/testkit"
	"hyperlat/core/model"
	"hyperlat/core/pattern"
	"hyperlat/core/window"
)

func TestFitRefuses(t *testing.T) {
	m := model.GaussianLattice{Dim: 2, Sigma: 0.3}
	p := simulate(m, 40, false, 1)
	negative, large := -1.0, 2.5
	for words, opt := range map[string]Options{
		"rmin is -1": {RMin: &negative}, "rmax is NaN": {RMax: math.NaN()}, "only up to 40": {RMax: 41}, "data's units": {RMax: 0.1},
		"rmax is 35": {RMax: 35}, "rmin is 2.5": {RMin: &large, Weighted: true}, "nsim is 5": {NSim: 5, Weighted: true},
	} {
		_, err := Fit(ctx, p, "gaussian", opt)
		testkit.Refused(t, err, words)
	}
	slab := testkit.Must(p.Crop(testkit.Must(window.NewBox([]float64{0, 0}, []float64{40, 0.6}))))
	for words, p := range map[string]*pattern.Pattern{"no pattern": nil, "at least 10 points": simulate(m, 2, false, 1), "too narrow": slab} {
		_, err := Fit(ctx, p, correlated, Options{})
		testkit.Refused(t, err, words)
	}
	_, err := Fit(ctx, p, "strauss", Options{})
	testkit.Refused(t, err, `"strauss"`, correlated)

	cancelled, cancel := context.WithCancel(ctx)
	cancel()
	if _, err := Fit(cancelled, p, correlated, Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v after cancelling", err)
	}
}

func TestIntervalsRefuses(t *testing.T) {
	good := testkit.Must(Fit(ctx, simulate(model.GaussianLattice{Dim: 2, Sigma: 0.3}, 12, false, 1), "gaussian", Options{}))
	for words, spoil := range map[string]func(r *Result, o *IntervalOptions){
		"level is 0.95":        func(_ *Result, o *IntervalOptions) { o.Level = 0.95 },
		"nsim is 10":           func(_ *Result, o *IntervalOptions) { o.NSim = 10 },
		"a model and a window": func(r *Result, _ *IntervalOptions) { r.Window = nil },
		"range is 0":           func(r *Result, _ *IntervalOptions) { r.Family = correlated },
		"301 distances and 2":  func(r *Result, _ *IntervalOptions) { r.Weights = r.Weights[:2] },
		"weights run from NaN": func(r *Result, _ *IntervalOptions) { r.R, r.Weights = r.R[:2], []float64{1, math.NaN()} },
		"2 is followed by 1":   func(r *Result, _ *IntervalOptions) { r.R, r.Weights = []float64{2, 1}, r.Weights[:2] },
	} {
		r, opt := *good, IntervalOptions{}
		spoil(&r, &opt)
		_, err := Intervals(ctx, &r, opt)
		testkit.Refused(t, err, words)
	}
	_, err := Intervals(ctx, nil, IntervalOptions{})
	testkit.Refused(t, err, "no fit")
}
