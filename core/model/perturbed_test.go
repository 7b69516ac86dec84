package model

import (
	"errors"
	"math"
	"testing"

	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/testkit"
)

func TestAPerturbedPerfectLatticeHasItsTheory(t *testing.T) {
	perfect := GaussianLattice{Dim: 2, Intensity: 4}
	r := []float64{0.2, 0.45, 0.8}
	for _, m := range []Model{
		Perturbed{Model: perfect, Scale: 0.1},
		Perturbed{Model: Perturbed{Model: &Thinned{perfect, 0.8}, Scale: 0.06}, Scale: 0.08},
		Perturbed{Model: perfect, Scale: 0.3, Law: "uniform"},
		Perturbed{Model: perfect, Scale: 0.05, Law: "stable", Alpha: 1.5},
	} {
		checkK(t, m, cube(2, 10, true), 200, r)
		if _, err := PairCorrelation(t.Context(), m, r); err != nil {
			t.Error(err)
		}
	}
	want := testkit.Must(LambdaMetric(t.Context(), GaussianLattice{Dim: 2, Sigma: 0.2}))
	testkit.Close(t, "Λ", testkit.Must(LambdaMetric(t.Context(), Perturbed{Model: perfect, Scale: 0.1})), want, 1e-12)
}

// A covariance matrix keeps the sum of two Gaussians from being recognised, so Λ is integrated.
func TestLambdaAfterGaussianDisplacements(t *testing.T) {
	base := GaussianLattice{Dim: 2, Covariance: [][]float64{{0.01, 0}, {0, 0.01}}, Intensity: 4}
	want := testkit.Must(LambdaMetric(t.Context(), GaussianLattice{Dim: 2, Sigma: math.Hypot(0.1, 0.2)}))
	testkit.Close(t, "Λ", testkit.Must(LambdaMetric(t.Context(), Perturbed{Model: base, Scale: 0.1})), want, 1e-6)
	// Ginibre's S is 1 − exp(−k²/4π), and stays of that form, so Λ grows as the root of the width.
	want = testkit.Must(LambdaMetric(t.Context(), Ginibre{})) * math.Sqrt(1+4*math.Pi*0.09)
	testkit.Close(t, "Ginibre's Λ", testkit.Must(LambdaMetric(t.Context(), Perturbed{Model: Ginibre{}, Scale: 0.3})), want, 1e-6)
}

func TestStealthyTheoryEndsAtItsRadius(t *testing.T) {
	m := Stealthy{Dim: 2, Chi: 0.3, Intensity: 4}
	radius := 2 * math.Sqrt(16*math.Pi*0.3)
	k := []float64{0, 1, radius}
	allClose(t, "S", testkit.Must(StructureFactor(t.Context(), m, k)), []float64{0, 0, 0}, 0, 0)
	allClose(t, "S at a vector", testkit.Must(StructureFactorAt(t.Context(), m, []float64{3, -4})), []float64{0}, 0, 0)
	allClose(t, "thinned", testkit.Must(StructureFactor(t.Context(), Thinned{m, 0.75}, k[:1])), []float64{0.25}, 0, 0)
	allClose(t, "perturbed", testkit.Must(StructureFactor(t.Context(), Perturbed{Model: m, Scale: 0.1}, k[1:2])), []float64{-math.Expm1(-0.01)}, 1e-12, 0)
	if _, err := StructureFactor(t.Context(), m, []float64{1.01 * radius}); !errors.Is(err, fault.ErrUnsupported) {
		t.Errorf("beyond the radius: %v", err)
	}
}

func TestNestingHasALimit(t *testing.T) {
	var m Model = Poisson{Dim: 2, Intensity: 1}
	for layers := 1; layers <= 4000; layers++ {
		m = Thinned{m, 0.999}
		if _, err := Describe(m); (err != nil) != (layers > 64) {
			t.Fatalf("%d layers: %v", layers, err)
		}
	}
	loop := &Thinned{Keep: 0.5}
	loop.Model = loop
	_, err := Describe(loop)
	testkit.Refused(t, err, "64 times")
}
