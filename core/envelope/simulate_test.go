package envelope_test

import (
	"errors"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"hyperlat/core/cells"
	"hyperlat/core/envelope"
	"hyperlat/core/internal/parallel"
	"hyperlat/core/internal/testkit"
	"hyperlat/core/job"
	"hyperlat/core/model"
	"hyperlat/core/pattern"
	"hyperlat/core/summary"
	"hyperlat/core/window"
)

var lattice = model.GaussianLattice{Dim: 2, Sigma: 0.25}

func square(side float64, periodic bool) window.Window {
	return testkit.Must(window.NewBox([]float64{0, 0}, []float64{side, side}, periodic))
}

func sample(m model.Model, w window.Window, seed uint64) *pattern.Pattern {
	return testkit.Must(model.Sample(ctx, m, w, seed))
}

func TestTrueModelIsRejectedAtTheLevel(t *testing.T) {
	testkit.Slow(t)
	const trials = 700
	r := floats.Span(make([]float64, 16), 0.3, 1.8)
	total := 0
	cases := []struct {
		m   model.Model
		w   window.Window
		opt envelope.Options
	}{
		{lattice, square(7.3, false), envelope.Options{}},
		{model.GaussianLattice{Dim: 2, Sigma: 0.3, Range: 2}, square(8, true), envelope.Options{Statistic: "K", Kind: "erl"}},
		{model.Poisson{Dim: 2, Intensity: 1}, square(6, false), envelope.Options{Statistic: "G", Kind: "qdir"}},
		{lattice, square(6.5, false), envelope.Options{Statistic: "g", Kind: "st", Bandwidth: 0.15}},
	}
	for _, c := range cases {
		rejected := 0
		for seed := range uint64(trials) {
			// The data and the test share a seed, as they do for a careless user.
			c.opt.NSim, c.opt.R, c.opt.Seed = 39, r, seed
			if testkit.Must(envelope.Test(job.WithThreads(ctx, 1), sample(c.m, c.w, seed), c.m, c.opt)).Reject {
				rejected++
			}
		}
		t.Logf("%q %q: %d of %d", c.opt.Statistic, c.opt.Kind, rejected, trials)
		testkit.Rate(t, "rejection with "+c.opt.Statistic, rejected, trials, 0.05)
		total += rejected
	}
	testkit.Rate(t, "rejection", total, trials*len(cases), 0.05)
}

func TestWrongModelIsRejected(t *testing.T) {
	testkit.Slow(t)
	p := sample(lattice, square(30, false), 1)
	for _, statistic := range []string{"L", "K", "G", "g"} {
		r := testkit.Must(envelope.Test(ctx, p, model.Poisson{Dim: 2, Intensity: 1}, envelope.Options{Statistic: statistic, NSim: 99}))
		if !r.Reject || r.Statistic != statistic || len(r.Warnings) > 0 || !strings.Contains(r.String(), "chosen without these data") {
			t.Errorf("%s: %v", statistic, r)
		}
	}
}

func TestThreadsSharesAndUnitsChangeNothing(t *testing.T) {
	p, opt := sample(lattice, square(15.5, false), 2), envelope.Options{NSim: 59, Seed: 9}
	want := testkit.Must(envelope.Test(job.WithThreads(ctx, 1), p, lattice, opt))
	if got := testkit.Must(envelope.Test(job.WithThreads(ctx, 2), p, lattice, opt)); !reflect.DeepEqual(got, want) {
		t.Errorf("2 threads give %v, and 1 gives %v", got, want)
	}
	var rows []float64
	for _, share := range []*parallel.Share{{Count: 20}, {First: 20, Count: 39}} {
		if _, err := envelope.Test(parallel.WithShare(ctx, share), p, lattice, opt); !errors.Is(err, parallel.ErrShared) {
			t.Fatal(err)
		}
		rows = append(rows, share.Rows...)
	}
	if got := testkit.Must(envelope.Test(parallel.WithShare(ctx, &parallel.Share{Rows: rows}), p, lattice, opt)); !reflect.DeepEqual(got, want) {
		t.Errorf("two workers give %v, and one gives %v", got, want)
	}
	small := lattice
	small.Intensity = 1e6
	if got := testkit.Must(envelope.Test(ctx, testkit.Must(p.Rescale(1e-3)), small, opt)); got.PValue != want.PValue {
		t.Errorf("p is %g in another unit, want %g", got.PValue, want.PValue)
	}
}

func TestWarnings(t *testing.T) {
	dense := lattice
	dense.Intensity = 1.2
	if r := testkit.Must(envelope.Test(ctx, sample(lattice, square(30, false), 3), dense, envelope.Options{NSim: 19})); !warns(r, "intensity alone") {
		t.Errorf("a denser model gives %q", r.Warnings)
	}
	if r := testkit.Must(envelope.Test(ctx, sample(lattice, square(10, true), 3), dense, envelope.Options{NSim: 19})); !warns(r, "strained") {
		t.Errorf("a lattice that does not fit the torus gives %q", r.Warnings)
	}
}

func TestSimulationsWithoutPairsAreDrawnAgain(t *testing.T) {
	p := testkit.Must(pattern.New([]float64{0.2, 0.3, 0.5, 0.6, 1.5, 1.2}, square(2, false)))
	if _, err := envelope.Test(ctx, p, model.Poisson{Dim: 2, Intensity: 0.75}, envelope.Options{NSim: 99}); err != nil {
		t.Error(err)
	}
}

func TestEachStatisticIsThatOfItsEstimator(t *testing.T) {
	m, r := model.Poisson{Dim: 2, Intensity: 4}, []float64{0.2, 0.4}
	p := sample(m, square(4, true), 1)
	for statistic, want := range map[string][]float64{
		"K":   testkit.Must(summary.K(ctx, p, summary.Options{R: r})).Value,
		"G":   testkit.Must(summary.G(ctx, p, summary.Options{R: r})).Value,
		"pcf": testkit.Must(summary.PairCorrelation(ctx, p, summary.PairCorrelationOptions{R: r})).Value,
		"V":   testkit.Must(cells.VolumeDistribution(ctx, p, r)),
	} {
		if got := testkit.Must(envelope.Test(ctx, p, m, envelope.Options{Statistic: statistic, R: r, NSim: 3, Level: 0.25})); !slices.Equal(got.Observed, want) || len(got.Warnings) > 0 {
			t.Errorf("%s is %v, want %v; %q", statistic, got.Observed, want, got.Warnings)
		}
	}
	volumes := testkit.Must(envelope.Test(ctx, p, m, envelope.Options{Statistic: "cell_volume", NSim: 3, Level: 0.25})).R
	testkit.Close(t, "the largest volume", slices.Max(volumes), 3*16/float64(p.Len()), 1e-12)
	shells := testkit.Must(envelope.Test(ctx, p, m, envelope.Options{Statistic: "S", NSim: 3, Level: 0.25}))
	testkit.Close(t, "the mean of the first four waves", shells.R[0], 2*math.Pi/4*(1+math.Sqrt2)/2, 1e-12)
	_, err := envelope.Test(ctx, p, m, envelope.Options{Statistic: "S", R: []float64{1.7, 1.8, 2}})
	testkit.Refused(t, err, "between 1.7 and 2")
	_, err = envelope.Test(ctx, p, m, envelope.Options{Statistic: "V", Correction: "border"})
	testkit.Refused(t, err, "cell volumes")
}
