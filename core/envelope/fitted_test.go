package envelope_test

import (
	"errors"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"hyperlat/core/envelope"
	"hyperlat/core/fit"
	"hyperlat/core/internal/parallel"
	"hyperlat/core/internal/pixel"
	"hyperlat/core/internal/testkit"
	"hyperlat/core/job"
	"hyperlat/core/model"
	"hyperlat/core/pattern"
	"hyperlat/core/pointio"
	"hyperlat/core/summary"
	"hyperlat/core/window"
)

var tenths = pixel.Grid{Step: []float64{0.1, 0.1}, Origin: []float64{0, 0}}

func fitOf(p *pattern.Pattern, family string, opt fit.Options) *fit.Result {
	return testkit.Must(fit.Fit(ctx, p, family, opt))
}

func warned(r *envelope.Result, words string) bool {
	return strings.Contains(strings.Join(r.Warnings, "\n"), words)
}

// At the level 0.25 a few trials tell a valid test from one that rejects too seldom, or too often.
func TestTrueFamilyIsRejectedAtTheLevel(t *testing.T) {
	testkit.Slow(t)
	const trials, level = 150, 0.25
	for statistic, grid := range map[string]pixel.Grid{"L": {}, "K": tenths} {
		rejected := 0
		for seed := range uint64(trials) {
			p := testkit.Must(grid.Round(sample(model.GaussianLattice{Dim: 2, Sigma: 0.12}, square(14.4, false), seed)))
			opt := envelope.Options{Statistic: statistic, NSim: 19, Level: level, R: floats.Span(make([]float64, 40), 0.5, 3), Seed: seed}
			if testkit.Must(envelope.TestFit(ctx, p, fitOf(p, "gaussian", fit.Options{Method: "likelihood"}), opt)).Reject {
				rejected++
			}
		}
		testkit.Rate(t, statistic, rejected, trials, level)
	}
}

func TestWrongFamilyIsRejectedByEachStatistic(t *testing.T) {
	testkit.Slow(t)
	p := sample(model.Thomas{Dim: 2, ParentIntensity: 0.2, ClusterSize: 5, Sigma: 0.2}, square(15, false), 1)
	fitted := fitOf(p, "poisson", fit.Options{})
	for _, statistic := range []string{"L", "K", "G", "F", "g", "S"} {
		r := testkit.Must(envelope.TestFit(ctx, p, fitted, envelope.Options{Statistic: statistic, NSim: 19, Kind: "erl"}))
		if !r.Reject || !r.Refitted || r.Statistic != statistic || len(r.Card().Figures) == 0 {
			t.Errorf("the test is %v", r)
		}
	}
}

// Neither pattern has the lasting ripples of independent displacements.
func TestMeasuredGrainsAreNoIndependentLattice(t *testing.T) {
	testkit.Slow(t)
	for file, opt := range map[string]pointio.ReadOptions{
		"niti_centres.csv": {Window: testkit.Must(window.NewBox([]float64{30, 30, 0}, []float64{70, 70, 85})), Columns: []string{"x", "y", "z"}},
		"steel_ebsd.txt":   {Window: testkit.Must(window.NewBox([]float64{-980, -880}, []float64{-20, -20})), Columns: []string{"0", "1"}, Crop: true},
	} {
		p := testkit.Must(pointio.Read(ctx, testkit.Measured(t, file), opt))
		if r := testkit.Must(envelope.TestFit(ctx, p, fitOf(p, "gaussian", fit.Options{}), envelope.Options{NSim: 39})); !r.Reject {
			t.Errorf("%s passes: %v", file, r)
		}
	}
}

func TestTheMethodDoesNotChangeTheTest(t *testing.T) {
	p, opt := sample(lattice, square(15.4, false), 1), envelope.Options{NSim: 19, Seed: 3}
	a := testkit.Must(envelope.TestFit(ctx, p, fitOf(p, "gaussian", fit.Options{}), opt))
	b := testkit.Must(envelope.TestFit(ctx, p, fitOf(p, "gaussian", fit.Options{Method: "likelihood"}), opt))
	if a.PValue != b.PValue || !slices.Equal(a.Upper, b.Upper) || !reflect.DeepEqual(a.Model, b.Model) || !strings.Contains(a.Note, "by likelihood") {
		t.Errorf("the tests are %v and %v", a, b)
	}
	if !slices.Equal(a.Observed, testkit.Must(summary.L(ctx, p, summary.Options{})).Value) {
		t.Error("the observed curve is not the pattern's L")
	}
}

func TestATestOfAFitIsTheSameHoweverItIsShared(t *testing.T) {
	testkit.Slow(t)
	p := sample(lattice, square(12.4, false), 1)
	fitted, opt := fitOf(p, "gaussian-correlated", fit.Options{}), envelope.Options{Statistic: "G", NSim: 19, Seed: 3}
	var rows []float64
	for _, share := range []*parallel.Share{{Count: 7}, {First: 7, Count: 12}} {
		if _, err := envelope.TestFit(parallel.WithShare(ctx, share), p, fitted, opt); !errors.Is(err, parallel.ErrShared) {
			t.Fatal(err)
		}
		rows = append(rows, share.Rows...)
	}
	shared := testkit.Must(envelope.TestFit(parallel.WithShare(ctx, &parallel.Share{Rows: rows}), p, fitted, opt))
	if alone := testkit.Must(envelope.TestFit(job.WithThreads(ctx, 1), p, fitted, opt)); !reflect.DeepEqual(shared, alone) {
		t.Errorf("the tests are %v and %v", shared, alone)
	}
}

func TestAFitToAnotherPatternIsTestedAsItStands(t *testing.T) {
	// On a torus the two have the same number of points.
	p, q := sample(lattice, square(15, true), 1), sample(lattice, square(15, true), 2)
	fitted, opt := fitOf(p, "gaussian", fit.Options{}), envelope.Options{NSim: 19}
	r, plain := testkit.Must(envelope.TestFit(ctx, q, fitted, opt)), testkit.Must(envelope.Test(ctx, q, fitted.Model, opt))
	if r.Refitted || !warned(r, "another pattern") || !slices.Equal(r.Upper, plain.Upper) {
		t.Errorf("the test is %v", r)
	}
	_, err := envelope.TestFit(ctx, p, nil, opt)
	testkit.Refused(t, err, "no fit")
	_, err = envelope.TestFit(ctx, nil, fitted, opt)
	testkit.Refused(t, err, "no pattern")
}

func TestFamiliesWithMethodsOfTheirOwn(t *testing.T) {
	testkit.Slow(t)
	w := testkit.Must(window.NewBox([]float64{0}, []float64{300}))
	p, opt := sample(model.MaternII{Dim: 1, Intensity: 1, Distance: 0.4}, w, 1), envelope.Options{NSim: 19}
	if r := testkit.Must(envelope.TestFit(ctx, p, fitOf(p, "multi-strauss", fit.Options{Radii: &[]float64{0.1}}), opt)); !r.Refitted || !r.Reject {
		t.Errorf("a core that is far too small gives %v", r)
	}
	if r := testkit.Must(envelope.TestFit(ctx, p, fitOf(p, "reconstruction", fit.Options{}), opt)); r.Refitted || !warned(r, "level is not known") {
		t.Errorf("the reconstruction gives %v", r)
	}
}

func TestAModelThatLooksFittedIsWarnedOf(t *testing.T) {
	testkit.Slow(t)
	p := sample(lattice, square(12.4, false), 1)
	for _, c := range []struct {
		m      model.Model
		fitted bool
	}{
		{fitOf(p, "gaussian", fit.Options{}).Model, true},
		{fitOf(p, "gaussian", fit.Options{Method: "likelihood"}).Model, true},
		{fitOf(p, "gaussian", fit.Options{Thinned: true}).Model, true},
		{fitOf(p, "matern-ii", fit.Options{}).Model, true},
		{model.GaussianLattice{Dim: 2, Sigma: 0.24, Intensity: p.Intensity()}, true},
		{fitOf(p, "reconstruction", fit.Options{}).Model, true},
		{lattice, false},
		{&model.GaussianLattice{Dim: 2, Sigma: 0.2 * math.Sqrt2, Range: 1.0 / 3, Intensity: 1 / (1.01 * 1.01)}, false},
		{model.Poisson{Dim: 2, Intensity: p.Intensity()}, false},
	} {
		if r := testkit.Must(envelope.Test(ctx, p, c.m, envelope.Options{NSim: 19})); warned(r, "looks fitted") != c.fitted {
			t.Errorf("%+v gets the warnings %q", c.m, r.Warnings)
		}
	}
}

func TestSinglePrecisionKeepsItsTies(t *testing.T) {
	p := testkit.Must(tenths.Round(sample(lattice, square(20, false), 1)))
	coords := slices.Clone(p.Coords())
	for i, v := range coords {
		coords[i] = float64(float32(v))
	}
	single, r := testkit.Must(pattern.New(coords, p.Window())), []float64{0.5, 0.7, 1, 1.3}
	opt := envelope.Options{NSim: 19, R: r}
	a, b := testkit.Must(envelope.Test(ctx, p, lattice, opt)), testkit.Must(envelope.Test(ctx, single, lattice, opt))
	if !reflect.DeepEqual(a, b) || !slices.Equal(a.GridStep, tenths.Step) || !strings.Contains(a.Note, "steps of 0.1") {
		t.Errorf("the tests are %v and %v", a, b)
	}
	if l := testkit.Must(summary.L(ctx, single, summary.Options{R: r})); !floats.EqualApprox(l.Value, a.Observed, 1e-12) {
		t.Errorf("L is %v in single precision, and %v in double", l.Value, a.Observed)
	}
}

func TestShellsOfTheStructureFactor(t *testing.T) {
	m := model.Poisson{Dim: 2, Intensity: 1}
	p := sample(m, square(20, true), 1)
	// No wave of this torus is in the first shell.
	r := testkit.Must(envelope.Test(ctx, p, m, envelope.Options{Statistic: "structure_factor", NSim: 19, R: []float64{0, 0.1, 2, 4}}))
	if len(r.R) != 2 || r.Card().Figures[0].XLabel != "k" {
		t.Fatalf("the test is %v at %v", r, r.R)
	}
	// The last shell holds 190 waves, each exponential with mean 1.
	testkit.Close(t, "the mean of S", r.Central[1], 1, testkit.Sigmas/math.Sqrt(190*20))
	for words, opt := range map[string]envelope.Options{"two or more": {R: []float64{1}}, "no choice": {Correction: "border"}} {
		opt.Statistic = "S"
		_, err := envelope.Test(ctx, p, m, opt)
		testkit.Refused(t, err, words)
	}
}
