package model

import (
	"math"
	"testing"

	"hyperlat/core/internal/radial"
	"hyperlat/core/internal/special"
	"hyperlat/core/internal/testkit"
	"hyperlat/core/pattern"
)

func TestCorrelatedUniformSamplesMatchTheory(t *testing.T) {
	testkit.Slow(t)
	r := []float64{0.4, 0.8, 1.1, 1.7}
	checkK(t, UniformLattice{Dim: 1, A: 1.6, Range: 3, Gamma: 1, Intensity: 2}, cube(1, 200), 300, r)
	checkK(t, UniformLattice{Dim: 2, A: 1.3, Range: 2.5, Lattice: "hexagonal"}, cube(2, 15), 300, r)
	checkK(t, UniformLattice{Dim: 3, A: 1, Range: 1.5}, cube(3, 7), 150, r)
	m, step := UniformLattice{Dim: 2, A: 1, Range: 2.5}, 2*math.Pi/24
	// The last two are Bragg vectors, where a peak of the weight 10⁻³ would show.
	checkS(t, m, cube(2, 24, true), 1500, []float64{step, 0, 7 * step, 3 * step, 23 * step, 0, 24 * step, 0, 24 * step, 24 * step})
	checkMeans(t, "the variance in a disc", m, cube(2, 24, true), 4000, testkit.Must(NumberVariance(background, m, []float64{3})), func(p *pattern.Pattern) []float64 {
		excess := -special.BallVolume(2, 3)
		for x := p.Coords(); len(x) > 0; x = x[2:] {
			if math.Hypot(x[0]-12, x[1]-12) < 3 {
				excess++
			}
		}
		return []float64{excess * excess}
	})
}

func TestCorrelatedUniformTheoryHangsTogether(t *testing.T) {
	testkit.Slow(t)
	r := []float64{0.3, 0.95, 1.6}
	for _, m := range []UniformLattice{{Dim: 1, A: 1.4}, {Dim: 2, A: 0.8, Lattice: "hexagonal"}, {Dim: 3, A: 1}, {Dim: 3, A: 1.2, Lattice: "bcc"}} {
		// A correlation of 10⁻⁶ takes the path of any other, and has the exact theory of none.
		faint := m
		faint.Range = 0.09
		if u, _ := faint.resolve(); !u.dependent() {
			t.Fatal("the faint correlation is taken for none")
		}
		allClose(t, "K", testkit.Must(KFunction(background, faint, r)), testkit.Must(KFunction(background, m, r)), 3e-4, 0)
		allClose(t, "g", testkit.Must(PairCorrelation(background, faint, r)), testkit.Must(PairCorrelation(background, m, r)), 1e-3, 0)
	}
	m := UniformLattice{Dim: 2, A: 1, Range: 2.5}
	circle := radial.Gauss(400).Integral(0, 1, func(u float64) float64 {
		return testkit.Must(PairCorrelationAt(background, m, []float64{1.2 * math.Cos(u*math.Pi/4), 1.2 * math.Sin(u*math.Pi/4)}))[0]
	})
	allClose(t, "the mean of g", testkit.Must(PairCorrelation(background, m, []float64{1.2})), []float64{circle}, 1e-3, 0)
	// Without Bragg peaks the variance over R tends to Λ, and does not oscillate.
	testkit.Close(t, "Λ", testkit.Must(LambdaMetric(background, m)), testkit.Must(NumberVariance(background, m, []float64{200}))[0]/200, 1e-3)
	if !testkit.Must(IsCloaked(m)) {
		t.Error("the lattice with a = 1 is not cloaked")
	}
	if _, err := NewTiles(m, cube(2, 10), TileOptions{}); err == nil {
		t.Error("correlated displacements were drawn in tiles")
	}
}
