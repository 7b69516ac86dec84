package fit

import (
	"reflect"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"hyperlat/core/internal/testkit"
	"hyperlat/core/job"
	"hyperlat/core/model"
)

func TestIntervalsCoverTheTruth(t *testing.T) {
	const trials, level = 70, 0.2
	m, missed := model.GaussianLattice{Dim: 1, Sigma: 0.3}, 0
	for seed := range uint64(trials) {
		r := testkit.Must(Fit(ctx, simulate(m, 300.5, false, seed), "gaussian", Options{RMax: 1.5}))
		ends := testkit.Must(Intervals(ctx, r, IntervalOptions{NSim: 24, Level: level, Seed: seed})).Intervals["sigma"]
		if m.Sigma < ends[0] || m.Sigma > ends[1] {
			missed++
		}
	}
	testkit.Rate(t, "misses", missed, trials, level)
}

// Of 0.01, …, 1.99 the 2.5% and 97.5% points are 0.05 and 1.95, which are mirrored
// in the estimate on a logarithmic scale, within the bounds.
func TestIntervalEnds(t *testing.T) {
	samples := floats.Span(make([]float64, 199), 0.01, 1.99)
	b := testkit.Must(Intervals(ctx, testkit.Must(Fit(ctx, simulate(model.GaussianLattice{Dim: 1, Sigma: 0.3}, 99, false, 1), "gaussian", Options{})), IntervalOptions{NSim: 19}))
	for _, c := range [][3]float64{{0.3, 0.09 / 1.95, 0.09 / 0.05}, {1, 1 / 1.95, 3}, {3, 0.05, 3}} {
		b.add(parameters[0], c[0], samples, false)
		testkit.Close(t, "lower end", b.Intervals["sigma"][0], c[1], 1e-12)
		testkit.Close(t, "upper end", b.Intervals["sigma"][1], c[2], 1e-12)
	}
}

func TestIntervalsOnATorusAndOnAnyThreads(t *testing.T) {
	// Thinning leaves a number of points that no square lattice on this torus has.
	p := testkit.Must(simulate(model.GaussianLattice{Dim: 2, Sigma: 0.35, Range: 2}, 30, true, 1).Thin(0.99, 1))
	r := testkit.Must(Fit(ctx, p, correlated, Options{Weighted: true, NSim: 39}))
	opt := IntervalOptions{NSim: 39, Seed: 4}
	want := testkit.Must(Intervals(job.WithThreads(ctx, 1), r, opt))
	if got := testkit.Must(Intervals(job.WithThreads(ctx, 2), r, opt)); !reflect.DeepEqual(got, want) {
		t.Errorf("2 threads give %v, and 1 gives %v", got, want)
	}
	for name, v := range r.Params {
		if ends := want.Intervals[name]; !(ends[0] <= v && v <= ends[1] && ends[0] < ends[1]) {
			t.Errorf("%s is %g, and its interval %v", name, v, ends)
		}
	}
	if !warns(want.Warnings, "strained") || !warns(r.Warnings, "strained") || !strings.Contains(want.SVG(), "Refitted range") {
		t.Errorf("got %v and %v", r, want)
	}
}
