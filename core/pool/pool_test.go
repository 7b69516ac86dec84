package pool_test

import (
	"context"
	"errors"
	"math"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"hyperlat/core/figure"
	"hyperlat/core/internal/region/regiontest"
	"hyperlat/core/internal/rng"
	"hyperlat/core/internal/testkit"
	"hyperlat/core/job"
	"hyperlat/core/model"
	"hyperlat/core/pattern"
	"hyperlat/core/pool"
	"hyperlat/core/spectrum"
	"hyperlat/core/summary"
	"hyperlat/core/window"
)

type vec = []float64

func square(side float64, periodic bool) window.Window {
	return testkit.Must(window.NewBox(vec{0, 0}, vec{side, side}, periodic))
}

// replicates returns n uniform patterns, whose numbers of points and so whose defaults differ.
func replicates(w window.Window, n int) (all []*pattern.Pattern) {
	for i := range n {
		all = append(all, testkit.Must(pattern.New(regiontest.Uniform(w, 300+7*(i%5), uint64(i)), w)))
	}
	return all
}

// diffusing returns frames of 200 independent points that take Gaussian steps on a torus.
func diffusing(n int, step float64, seed uint64, marked bool) pool.Patterns {
	return func(yield func(*pattern.Pattern, error) bool) {
		w, s := square(14, true), rng.New(seed, 1)
		x := regiontest.Uniform(w, 200, seed)
		for i := range n {
			for j := range x {
				x[j] += step * s.Normal()
			}
			p := testkit.Must(pattern.New(slices.Clone(x), w))
			if marked {
				p = p.WithFrame(pattern.Frame{Trajectory: "run", Index: i})
			}
			if !yield(p, nil) {
				return
			}
		}
	}
}

func warns(warnings []string, words string) bool {
	return slices.ContainsFunc(warnings, func(text string) bool { return strings.Contains(text, words) })
}

// checkMean compares a mean and its errors with those of the patterns' own estimates.
func checkMean(t *testing.T, r interface {
	Card() figure.Card
	Table() figure.Table
}, value, stderr vec, all []*pattern.Pattern, one func(p *pattern.Pattern) vec) {
	t.Helper()
	card := r.Card()
	columns := make([]vec, len(value))
	for _, p := range all {
		for j, v := range one(p) {
			columns[j] = append(columns[j], v)
		}
	}
	for j, column := range columns {
		mean, sd := stat.MeanStdDev(column, nil)
		testkit.Close(t, card.Title, value[j], mean, 1e-10)
		testkit.Close(t, card.Title+", error", stderr[j], sd/math.Sqrt(float64(len(all))), 1e-10)
	}
	if len(value) == 0 || len(card.Figures) == 0 || !strings.Contains(card.String(), "mean of") || card.SVG() == "" {
		t.Errorf("the card is %v", card)
	}
	for _, column := range r.Table() {
		if column.Len() != r.Table().Rows() {
			t.Errorf("%s: the column %s is short", card.Title, column.Name)
		}
	}
}

func asFloats(counts ...[]int) (values vec) {
	for _, n := range slices.Concat(counts...) {
		values = append(values, float64(n))
	}
	return values
}

func TestEachEstimatorGivesThePlainMean(t *testing.T) {
	testkit.Slow(t)
	ctx, all := t.Context(), replicates(square(18, false), 4)
	patterns := pool.Of(all...)
	for _, c := range []struct {
		mean func(context.Context, pool.Patterns, summary.Options) (*summary.Curve, error)
		one  func(context.Context, *pattern.Pattern, summary.Options) (*summary.Curve, error)
	}{{pool.K, summary.K}, {pool.L, summary.L}, {pool.G, summary.G}, {pool.F, summary.F}, {pool.NumberVariance, summary.NumberVariance}} {
		mean := testkit.Must(c.mean(ctx, patterns, summary.Options{}))
		checkMean(t, mean, mean.Value, mean.StdErr, all, func(p *pattern.Pattern) vec { return testkit.Must(c.one(ctx, p, summary.Options{R: mean.R})).Value })
	}
	g := testkit.Must(pool.PairCorrelation(ctx, patterns, summary.PairCorrelationOptions{}))
	checkMean(t, g, g.Value, g.StdErr, all, func(p *pattern.Pattern) vec {
		return testkit.Must(summary.PairCorrelation(ctx, p, summary.PairCorrelationOptions{R: g.R, Bandwidth: g.Bandwidth})).Value
	})
	if g = testkit.Must(pool.PairCorrelation(ctx, patterns, summary.PairCorrelationOptions{Method: "fft"})); len(g.Image) == 0 {
		t.Error("g has no mean image")
	}
	lambda := testkit.Must(pool.LambdaMetric(ctx, patterns, summary.LambdaOptions{}))
	checkMean(t, lambda, append(vec{lambda.Value}, lambda.Curve...), append(vec{*lambda.StdErr}, lambda.CurveStdErr...), all, func(p *pattern.Pattern) vec {
		one := testkit.Must(summary.LambdaMetric(ctx, p, summary.LambdaOptions{RMax: slices.Max(lambda.R)}))
		return append(vec{one.Value}, one.Curve...)
	})
	tau := testkit.Must(pool.TauMetric(ctx, patterns, summary.TauOptions{}))
	checkMean(t, tau, tau.Curve, tau.CurveStdErr, all, func(p *pattern.Pattern) vec {
		return testkit.Must(summary.TauMetric(ctx, p, summary.TauOptions{Size: slices.Max(tau.R), Bin: tau.R[0]})).Curve
	})
	angles := testkit.Must(pool.NeighborAngles(ctx, patterns, summary.NeighborAnglesOptions{}))
	checkMean(t, angles, angles.Value, angles.StdErr, all, func(p *pattern.Pattern) vec {
		return asFloats(testkit.Must(summary.NeighborAngles(ctx, p, summary.NeighborAnglesOptions{})).Planes[0].Counts)
	})
	axes := testkit.Must(pool.AxisCounts(ctx, patterns, summary.AxisCountsOptions{}))
	checkMean(t, axes, axes.Value, axes.StdErr, all, func(p *pattern.Pattern) vec {
		one := testkit.Must(summary.AxisCounts(ctx, p, summary.AxisCountsOptions{}))
		return asFloats(one.Axes[0].Counts, one.Axes[1].Counts)
	})
	boxes := testkit.Must(pool.BoxCounts(ctx, patterns, summary.BoxCountsOptions{}))
	checkMean(t, boxes, vec{boxes.Mean, boxes.Dispersion}, vec{*boxes.MeanStdErr, *boxes.StdErr}, all, func(p *pattern.Pattern) vec {
		one := testkit.Must(summary.BoxCounts(ctx, p, summary.BoxCountsOptions{Side: boxes.Side}))
		return vec{one.Mean, one.Dispersion}
	})
	fry := testkit.Must(pool.Fry(ctx, patterns, summary.FryOptions{}))
	checkMean(t, fry, fry.Value, fry.StdErr, all, func(p *pattern.Pattern) vec {
		slab, counts := testkit.Must(summary.Fry(ctx, p, summary.FryOptions{RMax: fry.RMax})).Slabs[0], make(vec, 61*61)
		for i, x := range slab.X {
			counts[int(30+math.Round(x/fry.RMax*30.5))*61+int(30+math.Round(slab.Y[i]/fry.RMax*30.5))]++
		}
		return counts
	})
	s := testkit.Must(pool.StructureFactor(ctx, patterns, spectrum.Options{}))
	one := func(p *pattern.Pattern) *spectrum.Spectrum {
		return testkit.Must(spectrum.StructureFactor(ctx, p, spectrum.Options{KMax: s.KMax}))
	}
	checkMean(t, s, s.Value, s.StdErr, all, func(p *pattern.Pattern) vec { return one(p).Value })
	if image := testkit.Must(pool.StructureFactor(ctx, patterns, spectrum.Options{Method: "fft"})); len(image.Image) == 0 || warns(image.Warnings, "differs") {
		t.Errorf("S by FFT has no mean image: %q", image.Warnings)
	}
	all = replicates(square(18, false), 5)
	s = testkit.Must(pool.StructureFactor(ctx, pool.Of(all...), spectrum.Options{KMax: 4}))
	radial := testkit.Must(s.Radial(ctx, spectrum.RadialOptions{}))
	checkMean(t, radial, radial.Value, radial.StdErr, all, func(p *pattern.Pattern) vec { return testkit.Must(one(p).Radial(ctx, spectrum.RadialOptions{})).Value })
}

// freud works in single precision, and divides a partial spectrum by the number of all the points.
func TestMeanSpectraEqualFreuds(t *testing.T) {
	var ref struct {
		Sides, Edges, Total, Partial vec
		Frames                       []vec
		First                        int
	}
	testkit.Reference(t, "mean_spectra.json", &ref)
	w, n := testkit.Must(window.NewBox(make(vec, 3), ref.Sides, true)), len(ref.Frames[0])/3
	labels := pattern.NewLabels(slices.Concat(slices.Repeat([]string{"a"}, ref.First), slices.Repeat([]string{"b"}, n-ref.First)))
	var all []*pattern.Pattern
	for _, x := range ref.Frames {
		all = append(all, testkit.Must(testkit.Must(pattern.New(x, w)).WithMarks(pattern.Marks{Labels: labels})))
	}
	floats.Scale(float64(n)/math.Sqrt(float64(ref.First*(n-ref.First))), ref.Partial)
	for between, want := range map[[2]string]vec{{}: ref.Total, {"a", "b"}: ref.Partial} {
		s := testkit.Must(pool.ScatteringIntensity(t.Context(), pool.Of(all...), spectrum.ScatteringOptions{KMax: 9, Between: between}))
		// freud takes only the wave vectors that have no negative component.
		octant := &spectrum.Spectrum{Dim: 3, KMax: s.KMax}
		for i, value := range s.Value {
			if k := s.K[3*i:][:3]; slices.Min(k) >= 0 {
				octant.K, octant.Value = append(octant.K, k...), append(octant.Value, value)
			}
		}
		for i, got := range testkit.Must(octant.Radial(t.Context(), spectrum.RadialOptions{Edges: ref.Edges})).Value {
			testkit.Close(t, "S", got, want[i], 1e-5)
		}
	}
}

// Diffusing Poisson points have S = 1, and K = πr².
func TestErrorsOfCorrelatedFrames(t *testing.T) {
	testkit.Slow(t)
	const runs = 40
	var squaresK, squaresS, squaresShells vec
	for seed := range uint64(runs) {
		frames := diffusing(200, 0.2, seed, true)
		k := testkit.Must(pool.K(t.Context(), frames, summary.Options{R: vec{0.6, 0.8, 1}}))
		s := testkit.Must(pool.ScatteringIntensity(t.Context(), frames, spectrum.ScatteringOptions{KMax: 4}))
		shells := testkit.Must(s.Radial(t.Context(), spectrum.RadialOptions{Edges: vec{2, 2.2, 2.5, 3.5}}))
		squaresK = append(squaresK, math.Pow((k.Value[2]-math.Pi)/k.StdErr[2], 2))
		squaresS = append(squaresS, math.Pow((s.Value[seed+40]-1)/s.StdErr[seed+40], 2))
		for i, value := range shells.Value {
			squaresShells = append(squaresShells, math.Pow((value-1)/shells.StdErr[i], 2))
		}
		if k.Effective[2] > 100 {
			t.Errorf("200 frames are worth %g", k.Effective[2])
		}
	}
	testkit.Mean(t, "z² of K", squaresK, 1)
	testkit.Mean(t, "z² of S", squaresS, 1)
	testkit.Mean(t, "z² of the shells", squaresShells, 1)
}

func TestCorrelationIsNoticedAndSaid(t *testing.T) {
	for words, frames := range map[string]pool.Patterns{
		"taken as frames": diffusing(40, 0.1, 1, false), "too few to show": diffusing(3, 0.1, 1, true),
		"use a longer run": diffusing(20, 0.02, 1, true), "count as one": diffusing(20, 0.01, 1, true),
	} {
		if s := testkit.Must(pool.ScatteringIntensity(t.Context(), frames, spectrum.ScatteringOptions{})); !warns(s.Warnings, words) {
			t.Errorf("%q lack %q", s.Warnings, words)
		}
	}
	// Copies of one pattern know no more of S than it does.
	p := replicates(square(18, true), 1)[0]
	one := testkit.Must(spectrum.ScatteringIntensity(t.Context(), p, spectrum.ScatteringOptions{}))
	copies := testkit.Must(pool.ScatteringIntensity(t.Context(), pool.Of(slices.Repeat([]*pattern.Pattern{p}, 30)...), spectrum.ScatteringOptions{}))
	if !floats.EqualApprox(testkit.Must(copies.Radial(t.Context(), spectrum.RadialOptions{})).StdErr, testkit.Must(one.Radial(t.Context(), spectrum.RadialOptions{})).StdErr, 1e-12) {
		t.Error("copies have changed the errors")
	}
}

// The box breathes by a few per cent, as at constant pressure, and one is far smaller.
func TestSpectraOfDifferentWindows(t *testing.T) {
	m := model.Thomas{Dim: 2, ParentIntensity: 0.5, ClusterSize: 2, Sigma: 0.5}
	var all []*pattern.Pattern
	for i := range 200 {
		all = append(all, testkit.Must(model.Sample(t.Context(), m, square([]float64{20, 21, 20.7, 21.4, 13}[i%5], true), uint64(i))))
	}
	s := testkit.Must(pool.ScatteringIntensity(t.Context(), pool.Of(all...), spectrum.ScatteringOptions{KMax: 5}))
	r := testkit.Must(s.Radial(t.Context(), spectrum.RadialOptions{}))
	for i, want := range testkit.Must(model.StructureFactor(t.Context(), m, r.K)) {
		testkit.Close(t, "S", r.Value[i], want, testkit.Sigmas*r.StdErr[i])
	}
	if !warns(s.Warnings, "in 160 of the 200 patterns, as in number 2: the window differs") {
		t.Errorf("the warnings are %q", s.Warnings)
	}
}

func TestThreadsChangeNothing(t *testing.T) {
	mean := func(threads int) *spectrum.Spectrum {
		return testkit.Must(pool.StructureFactor(job.WithThreads(t.Context(), threads), diffusing(30, 0.3, 1, true), spectrum.Options{}))
	}
	if !reflect.DeepEqual(mean(1), mean(3)) {
		t.Error("the means differ")
	}
}

func TestMemoryIsFlat(t *testing.T) {
	testkit.Slow(t)
	var live []uint64
	frames := func(yield func(*pattern.Pattern, error) bool) {
		for p := range diffusing(2001, 0.3, 1, true) {
			if frame, _ := p.Frame(); frame.Index == 256 || frame.Index == 2000 {
				var m runtime.MemStats
				runtime.GC()
				runtime.GC() // Scratch space in a sync.Pool outlives one collection.
				runtime.ReadMemStats(&m)
				live = append(live, m.HeapAlloc)
			}
			if !yield(p, nil) {
				return
			}
		}
	}
	testkit.Must(pool.ScatteringIntensity(job.WithThreads(t.Context(), 1), frames, spectrum.ScatteringOptions{}))
	if live[1] > live[0]+1<<20 { // The frames between would take 5 MB, and their spectra 30.
		t.Errorf("the heap grew from %d to %d bytes", live[0], live[1])
	}
}

func TestBadPatterns(t *testing.T) {
	p := replicates(square(18, false), 1)[0]
	line := testkit.Must(pattern.New(vec{1, 2, 3}, testkit.Must(window.NewBox(vec{0}, vec{90}))))
	for words, all := range map[string][]*pattern.Pattern{
		"no pattern to average":                 nil,
		"pattern 2 is nil":                      {p, nil},
		"in pattern 3, counting from 1: it has": {p, p, line},
		"the first pattern sets the defaults":   {p, replicates(square(2, false), 1)[0]},
		"only some of the patterns have":        {p, testkit.Must(p.WithMarks(pattern.Marks{Weights: slices.Repeat(vec{2}, p.Len())}))},
	} {
		_, err := pool.NumberVariance(t.Context(), pool.Of(all...), summary.Options{})
		testkit.Refused(t, err, words)
	}
	broken := errors.New("the file ends in a frame")
	_, err := pool.K(t.Context(), func(yield func(*pattern.Pattern, error) bool) { _ = yield(p, nil) && yield(nil, broken) }, summary.Options{})
	if !errors.Is(err, broken) {
		t.Errorf("got %v", err)
	}
	if k := testkit.Must(pool.K(t.Context(), pool.Of(p), summary.Options{})); k.Patterns != 1 || !math.IsNaN(k.StdErr[9]) {
		t.Errorf("one pattern has the error %g", k.StdErr[9])
	}
}
