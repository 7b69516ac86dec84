package hyperuniformity_test

import (
	"context"
	"errors"
	"math"
	"reflect"
	"testing"

	"hyperlat/core/hyperuniformity"
	"hyperlat/core/internal/parallel"
	"hyperlat/core/internal/testkit"
	"hyperlat/core/job"
	"hyperlat/core/model"
	"hyperlat/core/window"
)

type powerOptions = hyperuniformity.PowerOptions

func studied(m model.Model, w window.Window, opt powerOptions) *hyperuniformity.PowerResult {
	return testkit.Must(hyperuniformity.PowerStudy(context.Background(), m, w, opt))
}

func TestLevelInEveryShape(t *testing.T) {
	testkit.Slow(t)
	for name, w := range everyShape() {
		r := studied(model.GaussianLattice{Dim: w.Dim(), Sigma: 0.2}, w, powerOptions{NSim: 500, Seed: 1})
		testkit.Rate(t, name, int(math.Round(r.Rate[0]*500)), 500, 0.05)
	}
}

// Without the removal of the layers, these rates are 0.3 and more.
func TestLevelWhereFacesCutLayers(t *testing.T) {
	testkit.Slow(t)
	for _, m := range []model.GaussianLattice{{Dim: 2, Sigma: 0.05}, {Dim: 3, Sigma: 0.1}} {
		r := studied(m, cubeOf(m.Dim, []float64{2: 50.4, 3: 16.5}[m.Dim]), powerOptions{NSim: 300, Seed: 1})
		testkit.Rate(t, "rejection", int(math.Round(r.Rate[0]*300)), 300, 0.05)
	}
}

func TestPowerMatchesThePapersFirstColumn(t *testing.T) {
	const n = 600
	r := studied(model.MatchedLattice{Dim: 2, Rho: 3}, cubeOf(2, 50, true), powerOptions{NSim: n, Keep: []float64{0.999, 1, 0.99, 0.9975}, KMax: 0.75, Null: "published"})
	for j, want := range []float64{0.34, 0.05, 0.97, 0.67} { // Klatt, Last and Henze, Table 1
		testkit.Rate(t, "rejection", int(math.Round(r.Rate[j]*n)), n, want)
		testkit.Close(t, "standard error", r.StdErr[j]*r.StdErr[j]*n, r.Rate[j]*(1-r.Rate[j]), 1e-12)
	}
	if len(r.Card().Figures) != 1 || r.SVG() == "" {
		t.Error("there is no figure")
	}
}

func TestPowerStudyAppliesTest(t *testing.T) {
	m, w := model.GaussianLattice{Dim: 2, Sigma: 0.2}, everyShape()["polygon"]
	r := studied(m, w, powerOptions{NSim: 10, Keep: []float64{0.8, 1}, Seed: 2})
	testkit.Close(t, "kmax after thinning", r.KMax[0], 0.75*math.Sqrt(0.8), 1e-12)
	sampler := testkit.Must(model.NewSampler(context.Background(), m, w))
	alone := studied(m, w, powerOptions{NSim: 10, Keep: []float64{0.8}, Seed: 2})
	if f := r.Card().Figures; len(f) != 1 || f[0].LogX || f[0].Layers[2].X[0] != 0 {
		t.Error("one thinning must be drawn on a linear axis, beside the unthinned model")
	}
	for i := range r.NSim {
		want := tested(testkit.Must(sampler.Sample(context.Background(), 2, i)), options{KMax: r.KMax[1]})
		testkit.Close(t, "T", r.Statistic[2*i+1], want.Statistic, 1e-6)
		testkit.Close(t, "p", r.PValue[2*i+1], want.PValue, 1e-6)
		testkit.Close(t, "T without the other thinning", alone.Statistic[i], r.Statistic[2*i], 1e-6)
	}
}

func TestPowerStudyIsTheSameInShares(t *testing.T) {
	run := func(ctx context.Context) (*hyperuniformity.PowerResult, error) {
		return hyperuniformity.PowerStudy(ctx, model.GaussianLattice{Dim: 2, Sigma: 0.2}, cubeOf(2, 40), powerOptions{NSim: 20, Keep: []float64{1, 0.98}, Seed: 3})
	}
	var rows []float64
	for _, share := range []*parallel.Share{{Count: 7}, {First: 7, Count: 13}} {
		if _, err := run(parallel.WithShare(job.WithThreads(context.Background(), 1), share)); !errors.Is(err, parallel.ErrShared) {
			t.Fatal(err)
		}
		rows = append(rows, share.Rows...)
	}
	joined := testkit.Must(run(parallel.WithShare(context.Background(), &parallel.Share{Rows: rows})))
	if whole := testkit.Must(run(job.WithThreads(context.Background(), 3))); !reflect.DeepEqual(joined, whole) {
		t.Errorf("%v\n%v", joined, whole)
	}
}
