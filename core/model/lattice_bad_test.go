package model

import (
	"context"
	"errors"
	"math"
	"testing"

	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/testkit"
)

func TestBadLatticeParameters(t *testing.T) {
	good := GaussianLattice{Dim: 2, Sigma: 0.2}
	for words, m := range map[string]Model{
		"dimension is 4":       GaussianLattice{Dim: 4},
		"sigma is NaN":         GaussianLattice{Dim: 2, Sigma: math.NaN()},
		"sigma is 1e+09":       GaussianLattice{Dim: 2, Sigma: 1e9},
		"range is -1":          GaussianLattice{Dim: 2, Range: -1},
		"gamma is 2.5":         GaussianLattice{Dim: 2, Range: 1, Gamma: 2.5},
		"intensity is -1":      GaussianLattice{Dim: 2, Intensity: -1},
		"has no range":         GaussianLattice{Dim: 2, Correlation: "matern"},
		"use powered-":         GaussianLattice{Dim: 2, Correlation: "spherical", Range: 1},
		"only the matern":      GaussianLattice{Dim: 2, Range: 1, Nu: 1},
		"both sigma":           GaussianLattice{Dim: 1, Sigma: 1, Covariance: [][]float64{{1}}},
		"must be 2 × 2":        GaussianLattice{Dim: 2, Covariance: [][]float64{{1, 0}, {0}}},
		"symmetric":            GaussianLattice{Dim: 2, Covariance: [][]float64{{1, 0.5}, {0, 1}}},
		"positive definite":    GaussianLattice{Dim: 2, Covariance: [][]float64{{1, 2}, {2, 1}}},
		"has 3 dimensions":     UniformLattice{Dim: 2, Lattice: "fcc"},
		"both a lattice":       UniformLattice{Dim: 1, Lattice: "cubic", Basis: [][]float64{{1}}},
		"linearly independent": FejerLattice{Dim: 2, Basis: [][]float64{{1, 2}, {2, 4}}},
		"a is 1e-200":          UniformLattice{Dim: 2, A: 1e-200},
		"alpha is 2.1":         StableLattice{Dim: 2, Alpha: 2.1, Scale: 1},
		"scale is 0":           ParetoLattice{Dim: 2, Alpha: 1},
		"keep is 0":            Thinned{Model: good},
		"no model":             Thinned{Keep: 0.5},
		"use gaussian":         Perturbed{Model: good, Scale: 1, Law: "laplace"},
		"only the stable":      Perturbed{Model: good, Scale: 1, Alpha: 1},
	} {
		_, err := KFunction(background, m, []float64{1})
		testkit.Refused(t, err, words)
	}
}

func TestBadTheoryArguments(t *testing.T) {
	m := UniformLattice{Dim: 2, A: 1}
	_, err := KFunction(background, m, []float64{1, -2})
	testkit.Refused(t, err, "distance 2 of 2 is -2")
	_, err = StructureFactorAt(background, m, []float64{1, 2, 3})
	testkit.Refused(t, err, "3 numbers")
	_, err = PairCorrelationAt(background, m, []float64{1, math.NaN()})
	testkit.Refused(t, err, "NaN")
	_, err = BraggPeaks(background, m, 0)
	testkit.Refused(t, err, "kmax is 0")
	_, err = TauMetric(background, m, -1)
	testkit.Refused(t, err, "size is -1")
	_, err = NPointCorrelation(background, m, 3, make([]float64, 4))
	testkit.Refused(t, err, "3 points")
	_, err = Sample(background, m, cube(2, 1.4, true), 1)
	testkit.Refused(t, err, "too short")
}

func TestLatticeWorkThatCannotBeDone(t *testing.T) {
	cancelled, cancel := context.WithCancel(background)
	cancel()
	m := GaussianLattice{Dim: 3, Sigma: 0.3, Range: 2}
	for i, c := range []struct{ got, want error }{
		{failure(PairCorrelation(background, UniformLattice{Dim: 2}, []float64{1})), fault.ErrUnsupported},
		{failure(KFunction(background, Perturbed{Model: m, Law: "uniform", Scale: 1}, []float64{1})), fault.ErrUnsupported},
		{failure(NPointCorrelation(background, m, 1, []float64{0, 0, 0})), fault.ErrUnsupported},
		{failure(IsCloaked(Poisson{2, 1})), fault.ErrUnsupported},
		{failure(KFunction(background, m, []float64{1e9})), fault.ErrMemory},
		{failure(BraggPeaks(background, m, 1e9)), fault.ErrMemory},
		{failure(Sample(background, m, cube(3, 1e5), 1)), fault.ErrMemory},
		{failure(Sample(background, m, cube(3, 1e40, true), 1)), fault.ErrMemory},
		{failure(Sample(cancelled, m, cube(3, 10), 1)), context.Canceled},
	} {
		if !errors.Is(c.got, c.want) {
			t.Errorf("case %d: got %v, want %v", i, c.got, c.want)
		}
	}
}

func failure(_ any, err error) error { return err }
