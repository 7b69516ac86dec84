package model_test

import (
	"errors"
	"testing"

	"hyperlat/core/internal/region/regiontest"
	"hyperlat/core/internal/testkit"
	"hyperlat/core/job"
	"hyperlat/core/model"
	"hyperlat/core/summary"
	"hyperlat/core/window"
)

func TestSamplesInPartlyPeriodicCells(t *testing.T) {
	basis, r := [][]float64{{8, 0, 0}, {3, 7, 0}, {-2, 1, 5}}, []float64{1.2, 2.5}
	for _, w := range []window.Window{regiontest.Cell(basis, true, true, false), regiontest.Cell(basis, true, false, false), regiontest.Cell(basis, false)} {
		for _, m := range []model.Model{
			model.Poisson{Dim: 3, Intensity: 1},
			model.Thomas{Dim: 3, ParentIntensity: 0.25, ClusterSize: 4, Sigma: 0.4},
			model.GaussianLattice{Dim: 3, Sigma: 0.2},
		} {
			sampler, want := testkit.Must(model.NewSampler(t.Context(), m, w)), testkit.Must(model.KFunction(t.Context(), m, r))
			var counts, near, far []float64
			for i := range 60 {
				p := testkit.Must(sampler.Sample(t.Context(), 1, i))
				k, scale := testkit.Must(summary.K(t.Context(), p, summary.Options{R: r})).Value, float64(p.Len()*(p.Len()-1))/(w.Volume()*w.Volume())
				counts, near, far = append(counts, float64(p.Len())), append(near, k[0]*scale), append(far, k[1]*scale)
			}
			testkit.Mean(t, "the count in "+w.String(), counts, w.Volume())
			testkit.Mean(t, "near K in "+w.String(), near, want[0])
			testkit.Mean(t, "far K in "+w.String(), far, want[1])
		}
	}
	_, err := model.NewSampler(t.Context(), model.Poisson{Dim: 3, Intensity: 1}, regiontest.Cell(basis, false, true, false))
	if !errors.Is(err, job.ErrUnsupported) {
		t.Errorf("a tilted period gave %v", err)
	}
}
