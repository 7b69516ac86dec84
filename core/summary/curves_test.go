package summary_test

import (
	"context"
	"fmt"
	"math"
	"slices"
	"testing"

	"hyperlat/core/figure"
	"hyperlat/core/internal/region/regiontest"
	"hyperlat/core/internal/special"
	"hyperlat/core/internal/testkit"
	"hyperlat/core/job"
	"hyperlat/core/model"
	"hyperlat/core/pattern"
	"hyperlat/core/summary"
	"hyperlat/core/window"
)

// meanOver checks the mean of an estimate over n samples of a model.
func meanOver(t *testing.T, what string, m model.Model, w window.Window, n int, want vec, estimate func(p *pattern.Pattern) vec) {
	t.Helper()
	sampler, samples := testkit.Must(model.NewSampler(t.Context(), m, w)), make([]vec, len(want))
	for i := range n {
		for k, v := range estimate(testkit.Must(sampler.Sample(t.Context(), 1, i))) {
			samples[k] = append(samples[k], v)
		}
	}
	for k := range want {
		testkit.Mean(t, fmt.Sprintf("%s, value %d, in %v", what, k, w), samples[k], want[k])
	}
}

func TestKernelPairCorrelationEqualsADoubleSum(t *testing.T) {
	inEachWindow(t, 100, func(t *testing.T, p *pattern.Pattern) {
		const h = 0.4
		w, n := p.Window(), float64(p.Len())
		g := testkit.Must(summary.PairCorrelation(t.Context(), p, summary.PairCorrelationOptions{R: vec{0.2, 1, 1.1, 3}, Bandwidth: h}))
		for k, r := range g.R {
			sum := 0.0
			allPairs(p, r+h, func(_ int, _, _ vec, distance float64) { sum += 0.75 / h * max(1-(distance-r)*(distance-r)/(h*h), 0) })
			want := sum * w.Volume() * w.Volume() / (n * (n - 1) * special.SphereArea(p.Dim(), r) * w.MeanSetCovariance(r))
			testkit.Close(t, "g", g.Value[k], want, 1e-12*want)
		}
	})
}

func TestKernelPairCorrelationOfPoissonIsOne(t *testing.T) {
	for _, w := range []window.Window{cube(1, 30, false), regiontest.Mask(12, 31, 24), testkit.Must(window.NewCylinder(vec{0, 0, 0}, 3, 5))} {
		meanOver(t, "g", model.Poisson{Dim: w.Dim(), Intensity: 2}, w, 300, vec{1, 1}, func(p *pattern.Pattern) vec {
			return testkit.Must(summary.PairCorrelation(t.Context(), p, summary.PairCorrelationOptions{R: vec{1.5, 2.5}, Bandwidth: 0.1})).Value
		})
	}
}

func TestGEqualsItsDefinition(t *testing.T) {
	inEachWindow(t, 80, func(t *testing.T, p *pattern.Pattern) {
		d, b := slices.Repeat(vec{math.Inf(1)}, p.Len()), vec{}
		allPairs(p, 2, func(i int, _, _ vec, distance float64) { d[i] = min(d[i], distance) })
		for x := range slices.Chunk(p.Coords(), p.Dim()) {
			b = append(b, p.Window().BoundaryDistance(x))
		}
		count := func(holds func(i int) bool) (n float64) {
			for i := range d {
				if holds(i) {
					n++
				}
			}
			return n
		}
		for _, r := range []float64{0.1, 0.5, 1.2} {
			survival := 1.0
			for _, s := range slices.Compact(slices.Sorted(slices.Values(d))) {
				if seen := count(func(i int) bool { return d[i] == s && s <= min(r, b[i]) }); seen > 0 {
					survival *= 1 - seen/count(func(i int) bool { return min(d[i], b[i]) >= s })
				}
			}
			for correction, want := range map[string]float64{
				"km":     1 - survival,
				"border": count(func(i int) bool { return d[i] <= r && r < b[i] }) / count(func(i int) bool { return r < b[i] }),
				"none":   count(func(i int) bool { return d[i] <= r }) / float64(len(d)),
			} {
				testkit.Close(t, correction, testkit.Must(summary.G(t.Context(), p, summary.Options{R: vec{r}, Correction: correction})).Value[0], want, 1e-13)
			}
		}
	})
}

func TestGOfPoisson(t *testing.T) {
	r := vec{0.4, 0.7}
	want := vec{1 - math.Exp(-special.BallVolume(3, r[0])), 1 - math.Exp(-special.BallVolume(3, r[1]))}
	meanOver(t, "G", model.Poisson{Dim: 3, Intensity: 1}, cube(3, 10, false), 100, want, func(p *pattern.Pattern) vec {
		return testkit.Must(summary.G(t.Context(), p, summary.Options{R: r})).Value
	})
}

func TestNumberVariance(t *testing.T) {
	testkit.Slow(t)
	r := vec{0.6, 1.7}
	estimate := func(p *pattern.Pattern) vec {
		return testkit.Must(summary.NumberVariance(t.Context(), p, summary.Options{R: r})).Value
	}
	// An interval of length n + f holds n or n + 1 whole numbers: the variance is f(1 − f).
	integers := make(vec, 100)
	for i := range integers {
		integers[i] = float64(i)
	}
	for k, got := range estimate(testkit.Must(pattern.New(integers, cube(1, 100, true)))) {
		testkit.Close(t, "the variance of the integers", got, vec{0.2 * 0.8, 0.4 * 0.6}[k], 2e-3)
	}
	for _, w := range []window.Window{regiontest.Mask(20, 31, 24), cube(3, 6, true)} {
		var want vec
		for _, radius := range r {
			ball := special.BallVolume(w.Dim(), radius)
			want = append(want, ball*(1-ball/w.Volume()))
		}
		meanOver(t, "Poisson", model.Poisson{Dim: w.Dim(), Intensity: 1}, w, 30, want, estimate)
	}
	lattice := model.GaussianLattice{Dim: 2, Sigma: 0.25, Intensity: 1}
	meanOver(t, "a lattice", lattice, cube(2, 30.5, false), 30, testkit.Must(model.NumberVariance(t.Context(), lattice, r)), estimate)
}

// cards returns every summary of p, with default options.
func cards(ctx context.Context, p *pattern.Pattern) []figure.Card {
	all := []figure.Card{
		testkit.Must(summary.K(ctx, p, summary.Options{})).Card(),
		testkit.Must(summary.L(ctx, p, summary.Options{Correction: "border"})).Card(),
		testkit.Must(summary.G(ctx, p, summary.Options{})).Card(),
		testkit.Must(summary.NumberVariance(ctx, p, summary.Options{})).Card(),
		testkit.Must(summary.PairCorrelation(ctx, p, summary.PairCorrelationOptions{})).Card(),
		testkit.Must(summary.PairCorrelation(ctx, p, summary.PairCorrelationOptions{Method: "fft"})).Card(),
		testkit.Must(summary.Fry(ctx, p, summary.FryOptions{})).Card(),
		testkit.Must(summary.BoxCounts(ctx, p, summary.BoxCountsOptions{})).Card(),
		testkit.Must(summary.AxisCounts(ctx, p, summary.AxisCountsOptions{})).Card(),
	}
	if p.Dim() > 1 {
		all = append(all, testkit.Must(summary.NeighborAngles(ctx, p, summary.NeighborAnglesOptions{})).Card())
	}
	return all
}

func TestDefaultsWorkInEveryWindowOnAnyThreads(t *testing.T) {
	inEachWindow(t, 200, func(t *testing.T, p *pattern.Pattern) {
		two := cards(job.WithThreads(t.Context(), 2), p)
		for i, card := range cards(job.WithThreads(t.Context(), 1), p) {
			if len(card.Figures) == 0 || fmt.Sprint(card.Figures) != fmt.Sprint(two[i].Figures) {
				t.Errorf("%s has no figure, or one that depends on the threads", card.Title)
			}
		}
	})
}
