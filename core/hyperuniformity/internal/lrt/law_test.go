package lrt

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat/distuv"

	"hyperlat/core/internal/modes"
	"hyperlat/core/internal/parallel"
	"hyperlat/core/internal/rng"
	"hyperlat/core/internal/testkit"
	"hyperlat/core/window"
)

// cube returns the design of a cube at kmax = 0.75.
func cube(dim int, side, exponent float64, periodic bool) *Design {
	w := testkit.Must(window.NewBox(make([]float64, dim), slices.Repeat([]float64{side}, dim)))
	b := testkit.Must(modes.New(ctx, w, slices.Repeat([]bool{periodic}, dim), 0.75))
	return testkit.Must(NewDesign(ctx, b.K, b.Weight, exponent))
}

func pvalue(law Law, statistic float64) float64 {
	p, _ := law.PValue(statistic)
	return p
}

func TestPublishedLaw(t *testing.T) {
	testkit.Close(t, "5% point", Critical(Published{}, 0.05), 2.382, 5e-4) // section 9 of the paper
	testkit.Close(t, "atom", 1-pvalue(Published{}, 1e-30), 0.5585, 1e-12)
	if p, bound := (Published{}).PValue(1e6); !(p > 0 && p < 1e-200 && bound) {
		t.Errorf("far in the tail, p = %g and bound = %v", p, bound)
	}
}

// The values are from an independent SciPy simulation, of 60,000 draws each.
func TestNullLawsMatchAnIndependentSimulation(t *testing.T) {
	testkit.Slow(t)
	for _, c := range []struct {
		dim            int
		side, exponent float64
		modes          int
		atom, critical float64
	}{
		{2, 50, 2, 54, 0.559, 2.39}, {1, 1000, 2, 119, 0.610, 2.07}, {3, 17, 2, 16, 0.534, 2.81},
		{3, 50, 2, 447, 0.538, 2.45}, {2, 100, 0.5, 218, 0.524, 2.59},
	} {
		d := cube(c.dim, c.side, c.exponent, true)
		law := testkit.Must(d.Null(ctx, Fine))
		t.Logf("%v: atom %.3f, 5%% point %.3f", c, 1-pvalue(law, 1e-12), Critical(law, 0.05))
		testkit.Close(t, "modes", float64(len(d.weight)), float64(c.modes), 0)
		// Our draws are worth at least their 30% from the null at the atom, and their number at 5%.
		testkit.Close(t, "atom", 1-pvalue(law, 1e-12), c.atom, testkit.Sigmas*math.Sqrt(0.25/60000+0.25/(0.3*Fine)))
		testkit.Close(t, "p at the 5% point", pvalue(law, c.critical), 0.05, testkit.Sigmas*math.Sqrt(0.0475/60000+0.0475/Fine))
	}
}

// Plain draws of every mode check the grouping and the importance weights together.
func TestNullLawMatchesPlainSimulation(t *testing.T) {
	testkit.Slow(t)
	const draws = 60000
	for _, d := range []*Design{cube(3, 17, 2, false), cube(2, 50.4, 2, false), cube(1, 300, 1, false)} {
		law, s := testkit.Must(d.Null(ctx, Fine)), rng.New(3)
		statistics := make([]float64, draws)
		for i := range statistics {
			var x []float64
			for g, end := range d.ends {
				for len(x) < end {
					z := s.Normal()
					x = append(x, d.u[g]*z*z)
				}
			}
			statistics[i] = testkit.Must(d.Fit(ctx, x)).Statistic
		}
		for _, level := range []float64{0.2, 0.05, 0.01, 0.001} {
			critical := Critical(law, level)
			testkit.Rate(t, fmt.Sprint("T above ", critical), floats.Count(func(v float64) bool { return v > critical }, statistics), draws, level)
		}
	}
}

// With two shells, T is a monotone function of the first shell's share of Σy,
// which is beta distributed. That gives the tail exactly, however far out.
func TestFarTailMatchesAClosedForm(t *testing.T) {
	for _, w := range [][]float64{{2, 3}, {1, 50}, {4000, 9000}} {
		law := testkit.Must(simulate(ctx, []float64{3, 0}, w, Fine))
		total := w[0] + w[1]
		for _, want := range []float64{0.05, 1e-3, 1e-6, 1e-12} {
			rest := mathext.InvRegIncBeta(w[1], w[0], want)
			statistic := -2 * (w[0]*math.Log((1-rest)*total/w[0]) + w[1]*math.Log(rest*total/w[1]))
			p, bound := law.PValue(statistic)
			t.Logf("shapes %v: p/exact = %.3f at %g", w, p/want, want)
			// Some 400 draws or more carry each of these values.
			if testkit.Close(t, "p over its exact value", p/want, 1, testkit.Sigmas/20); bound {
				t.Errorf("p = %g is only a bound", want)
			}
		}
		if p, bound := law.PValue(1e5); !bound || !(p > 0 && p < 1e-25) {
			t.Errorf("beyond the reach, p = %g and bound = %v", p, bound)
		}
	}
}

// The same draws give nearly the same T whether or not the modes are grouped.
func TestGroupingChangesLittle(t *testing.T) {
	const draws = 3000
	d := cube(2, 200, 2, false)
	r, w, ends := group(d.r, d.w)
	exact, grouped := d.newProfile(ctx), testkit.Must(newGrid(ctx, r, w, nil)).newProfile(ctx)
	s, shifts := rng.New(4), make([]float64, draws)
	for i := range shifts {
		for j := range exact.y {
			exact.y[j] = gamma(s, d.w[j])
		}
		floats.Scale(1/floats.Sum(exact.y), exact.y)
		start := 0
		for g, end := range ends {
			grouped.y[g], start = floats.Sum(exact.y[start:end]), end
		}
		shifts[i] = math.Sqrt(2*grouped.maximize(0).value) - math.Sqrt(2*exact.maximize(0).value)
	}
	spread := floats.Norm(shifts, 2) / math.Sqrt(draws)
	t.Logf("%d shells in %d groups: √T moves by %.4f rms, %.5f on average", len(d.r), len(r), spread, floats.Sum(shifts)/draws)
	testkit.Mean(t, "shift of √T", shifts, 0)
	// Values spread evenly over a group's width of 0.2 in log r have this deviation.
	testkit.Close(t, "rms shift of √T", spread, 0, 0.2/math.Sqrt(12))
}

func TestGammaVariables(t *testing.T) {
	s := rng.New(5)
	for _, shape := range []float64{0.5, 1, 1.5, 7, 3000} {
		for _, p := range []float64{0.01, 0.5, 0.99} {
			limit, below := distuv.Gamma{Alpha: shape, Beta: 1}.Quantile(p), 0
			for range 50000 {
				if gamma(s, shape) < limit {
					below++
				}
			}
			testkit.Rate(t, fmt.Sprint("shape ", shape), below, 50000, p)
		}
	}
}

func TestLawIgnoresThreadsAndUnit(t *testing.T) {
	d := cube(2, 30, 2, true)
	r, w, _ := group(d.r, d.w)
	one, three := testkit.Must(simulate(parallel.WithThreads(ctx, 1), r, w, Rough)), testkit.Must(simulate(parallel.WithThreads(ctx, 3), r, w, Rough))
	if !slices.Equal(one.t, three.t) || !slices.Equal(one.logTail, three.logTail) {
		t.Error("the law depends on the threads")
	}
	null := func(unit float64) Law {
		k := []float64{unit, 1.7 * unit, 2 * unit, 3.1 * unit}
		return testkit.Must(testkit.Must(NewDesign(ctx, k, []float64{1, 1, 1, 1}, 2)).Null(ctx, Rough))
	}
	if null(1) != null(1e-7/3) {
		t.Error("another unit did not find the law in the cache")
	}
}
