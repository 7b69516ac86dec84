package compare

import (
	"context"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"hyperlat/core/internal/rng"
	"hyperlat/core/internal/testkit"
	"hyperlat/core/job"
	"hyperlat/core/model"
	"hyperlat/core/pattern"
	"hyperlat/core/window"
)

var ctx = context.Background()

func sample(m model.Model, side float64) *pattern.Pattern {
	d := testkit.Must(model.Describe(m)).Dim
	return testkit.Must(model.Sample(ctx, m, testkit.Must(window.NewBox(make([]float64, d), slices.Repeat([]float64{side}, d))), 1))
}

func TestTheTrueFamilyComesFirst(t *testing.T) {
	testkit.Slow(t)
	for label, m := range map[string]model.Model{
		"uniform, hexagonal":  model.UniformLattice{Dim: 2, A: 0.6, Lattice: "hexagonal"},
		"gaussian, thinned":   model.Thinned{Model: model.GaussianLattice{Dim: 2, Sigma: 0.1}, Keep: 0.8},
		"gaussian-correlated": model.GaussianLattice{Dim: 2, Sigma: 0.32, Range: 2.5},
	} {
		r := testkit.Must(Models(ctx, sample(m, 35.4), Options{Quick: true, NSim: 8}))
		info := testkit.Must(model.Describe(m))
		if r.Best.Label() != label || r.Best.Class != info.Class || r.Best.Hyperuniform != (info.Class == "I") || r.Best.Simulations != 8 || r.doubts() != nil {
			t.Errorf("%s gives %v", label, r)
		}
		for i, c := range r.Fits {
			testkit.Close(t, "the score", c.Score, c.Misfit+float64(c.Parameters)*math.Log(float64(r.N)), 1e-9)
			if len(c.Errors) != 4 || i > 0 && c.Score < r.Fits[i-1].Score {
				t.Errorf("candidate %d is %v", i+1, &c)
			}
		}
	}
}

// A Poisson pattern has F(r) = 1 − exp(−2r) on a line, and a perfect lattice min(2r, 1).
func TestErrorsAreThoseOfTheClosedForms(t *testing.T) {
	r := testkit.Must(Models(ctx, sample(model.GaussianLattice{Dim: 1, Sigma: 0.002}, 4000), Options{Families: []string{"poisson", "ginibre"}, NSim: 8}))
	// Each mean is of 8 × 4000 distances, or of 8 shells of 600 waves or more.
	testkit.Close(t, "the error in F", r.Best.Errors["F"], math.Exp(-1), testkit.Sigmas/math.Sqrt(8*4000))
	testkit.Close(t, "the error in G", r.Best.Errors["G"], 1-math.Exp(-2), testkit.Sigmas/math.Sqrt(8*4000))
	testkit.Close(t, "the error in S", r.Best.Errors["S"], 1, testkit.Sigmas/math.Sqrt(8*300))
	if len(r.Fits) != 1 || !strings.Contains(r.String(), "Left out, ginibre") || !strings.Contains(r.String(), "differs clearly") {
		t.Errorf("the comparison is %v", r)
	}
}

// With a known noise, the misfit of a true model is the number of bins, however few its samples.
func TestMisfitAllowsForTheNoiseOfTheMeanAndForCorrelation(t *testing.T) {
	const bins = 30
	s := rng.New(1)
	rows := func(n int, common float64) (rows [][]float64) {
		for range n {
			row, shift := make([]float64, bins), common*s.Normal()
			for b := range row {
				row[b] = shift + s.Normal()
			}
			rows = append(rows, row)
		}
		return rows
	}
	var misfits []float64
	for range 500 {
		misfits = append(misfits, noise{}.misfit(rows(1, 0)[0], rows(2, 0)))
	}
	testkit.Mean(t, "the misfit", misfits, bins)
	// All bins vary together with the variance 1 + 1/bins, so this shift is about 3 standard deviations.
	shifted := newNoise(rows(5000, 1), 0).squared(slices.Repeat([]float64{3}, bins), make([]float64, bins))
	testkit.Close(t, "a common shift", shifted, 9/(1+1.0/bins), testkit.Sigmas*9*math.Sqrt(2.0/5000))
}

func TestTheResultDependsOnNeitherThreadsNorUnit(t *testing.T) {
	p := sample(model.GaussianLattice{Dim: 1, Sigma: 0.3}, 900)
	opt := Options{Families: []string{"gaussian", "thinned-uniform", "thomas"}, NSim: 8, MaxPoints: 400, Seed: 5}
	a := testkit.Must(Models(job.WithThreads(ctx, 1), p, opt))
	b := testkit.Must(Models(job.WithThreads(ctx, 3), testkit.Must(p.Rescale(1024)), opt))
	for i, c := range a.Fits {
		testkit.Close(t, "the score of "+c.Label(), b.Fits[i].Score, c.Score, 1e-3*c.Score)
	}
	if a.N > 500 || !strings.Contains(a.String(), "central box") || a.Table().Rows() != 3 || len(a.Card().Figures) != 4 {
		t.Errorf("the comparison is %v", a)
	}
}

// No formula has pairs of points at one distance, and a reconstruction does.
func TestAReconstructionWinsOnlyWhereNoFormulaFits(t *testing.T) {
	testkit.Slow(t)
	opt := Options{Families: []string{"poisson", "thomas", "reconstruction"}, NSim: 8}
	random := sample(model.Poisson{Dim: 1, Intensity: 1}, 1000)
	r := testkit.Must(Models(ctx, random, opt))
	if last := r.Fits[len(r.Fits)-1]; last.Family != reconstruction || last.Score < float64(r.Bins-6)*math.Log(float64(r.N)) {
		t.Errorf("on a Poisson pattern: %v", r)
	}
	var coords []float64
	for i, x := range sample(model.MaternII{Dim: 1, Intensity: 0.4, Distance: 1}, 999).Coords() {
		coords = append(coords, x, x+0.4+0.05*math.Sin(float64(i)))
	}
	opt.Quick = true
	if r := testkit.Must(Models(ctx, testkit.Must(pattern.New(coords, random.Window())), opt)); r.Best.Family != reconstruction {
		t.Errorf("on pairs: %v", r)
	}
	if r := testkit.Must(Models(ctx, random, opt)); len(r.Fits) != 2 || len(r.LeftOut) != 1 {
		t.Errorf("quickly, on a Poisson pattern: %v", r)
	}
}

func TestModelsRefuses(t *testing.T) {
	m := model.Poisson{Dim: 1, Intensity: 1}
	p := sample(m, 200)
	for words, opt := range map[string]Options{
		`"strauss"`: {Families: []string{"strauss"}}, "twice": {Families: []string{"poisson", "poisson"}}, "nsim is 3": {NSim: 3},
		"with a formula": {Families: []string{"reconstruction"}}, "max_points is 5": {MaxPoints: 5}, "no family could be fitted": {Families: []string{"thinned-poisson"}},
	} {
		_, err := Models(ctx, p, opt)
		testkit.Refused(t, err, words)
	}
	for words, p := range map[string]*pattern.Pattern{"no pattern": nil, "at least 50 points": sample(m, 20)} {
		_, err := Models(ctx, p, Options{})
		testkit.Refused(t, err, words)
	}
	cancelled, cancel := context.WithCancel(ctx)
	cancel()
	if _, err := Models(cancelled, p, Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v after cancelling", err)
	}
}
