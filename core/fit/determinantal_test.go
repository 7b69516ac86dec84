package fit

import (
	"testing"

	"hyperlat/core/internal/testkit"
	"hyperlat/core/model"
)

func TestDeterminantalAndCorrelatedUniformFits(t *testing.T) {
	testkit.Slow(t)
	for _, c := range []struct {
		family string
		model  model.Model
		side   float64
		want   values
	}{
		{"determinantal", model.Determinantal{Dim: 2, Scale: 0.2, Intensity: 4}, 10, values{"scale": 0.2, "intensity": 4}},
		{"fermi-cube", model.Determinantal{Dim: 1, Kernel: "fermi-cube"}, 60, values{"intensity": 1}},
		{"uniform-correlated", model.UniformLattice{Dim: 1, A: 1, Range: 2.5, Gamma: 1.5}, 3000.4, values{"a": 1, "range": 2.5, "gamma": 1.5}},
	} {
		fitted := testkit.Must(Fit(ctx, simulate(c.model, c.side, false, 1), c.family, Options{}))
		b := testkit.Must(Intervals(ctx, fitted, IntervalOptions{NSim: 19, Seed: 2}))
		for name, want := range c.want {
			testkit.Close(t, name+" of "+c.family, fitted.Params[name], want, testkit.Sigmas*b.StdErr[name])
		}
	}
}

func TestALatticeIsMoreRegularThanAnyGaussianKernel(t *testing.T) {
	fitted := testkit.Must(Fit(ctx, simulate(model.GaussianLattice{Dim: 2, Sigma: 0.15}, 15, false, 1), "determinantal", Options{}))
	if len(fitted.OnBound) != 1 || len(fitted.Warnings) == 0 {
		t.Errorf("on a bound: %q, with the warnings %q", fitted.OnBound, fitted.Warnings)
	}
}
