package model

import (
	"fmt"
	"testing"

	"hyperlat/core/internal/testkit"
	"hyperlat/core/window"
)

func TestGaussianKMatchesReference(t *testing.T) {
	var reference struct {
		R     []float64
		Cases []struct {
			GaussianLattice
			K []float64
		}
	}
	testkit.Reference(t, "gaussian_lattice_k.json", &reference)
	for _, c := range reference.Cases {
		what := fmt.Sprintf("K of %+v", c.GaussianLattice)
		allClose(t, what, testkit.Must(KFunction(background, c.GaussianLattice, reference.R)), c.K, 1e-44, 1e-11)
		for i, r := range reference.R {
			allClose(t, what+" alone", testkit.Must(KFunction(background, c.GaussianLattice, []float64{r})), c.K[i:i+1], 1e-44, 1e-11)
		}
	}
}

func TestGaussianSamplesHaveTheModelK(t *testing.T) {
	r := []float64{0.6, 0.95, 1.3, 2.2}
	for d, side := range map[int]float64{1: 200, 2: 16, 3: 12} {
		for _, m := range []GaussianLattice{{Dim: d, Sigma: 0.25}, {Dim: d, Sigma: 0.32, Range: 2.5}} {
			for _, w := range []window.Window{cube(d, side-0.6), cube(d, side, true)} {
				checkK(t, m, w, 100, r)
			}
		}
	}
	checkK(t, GaussianLattice{Dim: 3, Sigma: 0.4, Range: 2, Intensity: 8}, cube(3, 5, false, true, false), 100, []float64{0.3, 0.5, 1})
}

func TestGaussianSamplesHaveTheModelS(t *testing.T) {
	for d, side := range map[int]float64{1: 60, 2: 14, 3: 12} {
		k := modes(d, side)
		checkS(t, GaussianLattice{Dim: d, Sigma: 0.2}, cube(d, side, true), 300, k)
		checkS(t, GaussianLattice{Dim: d, Sigma: 0.32, Range: 2.5}, cube(d, side, true), 300, k)
	}
}
