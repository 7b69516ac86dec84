package model

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"hyperlat/core/internal/radial"
	"hyperlat/core/internal/testkit"
	"hyperlat/core/pattern"
)

func TestLambdaOfTheUniformLattice(t *testing.T) {
	testkit.Slow(t)
	// An independent SciPy computation of equation 11 of Klatt, Kim and Torquato.
	for a, want := range map[float64]float64{0: 0.45765, 0.5: 0.61594, 1: 1.04281, 1.5: 1.57353, 10: 10.4281} {
		testkit.Close(t, fmt.Sprint("Λ in the plane at a = ", a), testkit.Must(LambdaMetric(background, UniformLattice{Dim: 2, A: a, Intensity: 3})), want, 5e-5)
	}
	// Their equation 12.
	for _, a := range []float64{0.001, 0.3, 1, 1.2, 2, 7.5} {
		f := a - math.Floor(a)
		testkit.Close(t, fmt.Sprint("Λ on the line at a = ", a), testkit.Must(LambdaMetric(background, UniformLattice{Dim: 1, A: a})), a/3+f*f*(1-f)*(1-f)/(6*a*a), 1e-8)
	}
}

func TestLambdaIsTheLimitOfTheNumberVariance(t *testing.T) {
	testkit.Slow(t)
	// Over radii near 12, the next term is under 1% of Λ.
	r := floats.Span(make([]float64, 41), 10, 14)
	for _, m := range []Model{
		GaussianLattice{Dim: 1, Sigma: 0.5, Range: 3}, GaussianLattice{Dim: 2, Sigma: 0.32, Range: 2.5, Lattice: "hexagonal"}, GaussianLattice{Dim: 3, Sigma: 0.32, Range: 2.5},
		GaussianLattice{Dim: 2, Sigma: 0.3, Range: 1, Correlation: "power-law", Gamma: 6}, GaussianLattice{Dim: 2, Covariance: [][]float64{{0.2, 0.05}, {0.05, 0.1}}, Range: 1},
		UniformLattice{Dim: 3, A: 1}, UniformLattice{Dim: 2, A: 0.6, Lattice: "hexagonal"}, ParetoLattice{Dim: 1, Alpha: 3, Scale: 0.5},
	} {
		d, mean := testkit.Must(Describe(m)).Dim, 0.0
		for i, v := range testkit.Must(NumberVariance(background, m, r)) {
			mean += v / math.Pow(r[i], float64(d-1)) * (1 - math.Cos(2*math.Pi*float64(i)/40)) / 40
		}
		testkit.Close(t, fmt.Sprintf("Λ of %+v", m), testkit.Must(LambdaMetric(background, m)), mean, 0.01*mean)
	}
	// On the line Λ = E|p − p′| + 2 Σ φ(q)²/q² over q ≠ 0, and E|u| = 2Γ(1 − 1/α)/π at unit scale.
	want := 2 * math.Gamma(1-1/1.2) / math.Pi * 0.3 * math.Pow(2, 1/1.2)
	for q := 2 * math.Pi; q < 100; q += 2 * math.Pi {
		want += 4 * math.Exp(-2*math.Pow(0.3*q, 1.2)) / (q * q)
	}
	testkit.Close(t, "Λ of a stable lattice", testkit.Must(LambdaMetric(background, StableLattice{Dim: 1, Alpha: 1.2, Scale: 0.3})), want, 1e-8)
	for _, m := range []Model{FejerLattice{Dim: 2}, StableLattice{Dim: 2, Alpha: 0.5, Scale: 1}, Poisson{2, 1}, Thinned{UniformLattice{Dim: 1, A: 1}, 0.9}} {
		testkit.Close(t, fmt.Sprintf("Λ of %+v", m), testkit.Must(LambdaMetric(background, m)), math.Inf(1), 0)
	}
}

func TestTau(t *testing.T) {
	for d := 1; d <= 3; d++ {
		for _, a := range []float64{1, 2, 10} {
			for _, size := range []float64{0, a, 1e5} {
				testkit.Close(t, fmt.Sprint("τ at d, a, L = ", d, a, size), testkit.Must(TauMetric(background, UniformLattice{Dim: d, A: a}, size)), math.Pow(2/(3*a), float64(d)), 1e-13)
			}
		}
		testkit.Close(t, "τ with peaks", testkit.Must(TauMetric(background, UniformLattice{Dim: d, A: 1.5}, 0)), math.Inf(1), 0)
		testkit.Close(t, "τ of Fejér's lattice", testkit.Must(TauMetric(background, FejerLattice{Dim: d}, 0)), math.Pow(5*math.Pi, -float64(d)), 1e-12)
	}
	// The closed form against a quadrature whose panels end at the kinks.
	m := UniformLattice{Dim: 2, A: 1.25, Intensity: 4}
	rule, want := radial.Gauss(2), 0.0
	for i := range 28 * 28 {
		x, y := float64(i/28-14)/8, float64(i%28-14)/8
		want += 4 * rule.Integral(x, x+0.125, func(x float64) float64 {
			return rule.Integral(y, y+0.125, func(y float64) float64 {
				return math.Pow(testkit.Must(PairCorrelationAt(background, m, []float64{x, y}))[0]-1, 2)
			})
		})
	}
	testkit.Close(t, "τ(1.75)", testkit.Must(TauMetric(background, m, 1.75)), want, 1e-11)
	// By Parseval's identity, τ grows by Σ weight² for each cell.
	for _, m := range []Model{GaussianLattice{Dim: 2, Sigma: 0.2}, StableLattice{Dim: 1, Alpha: 1.9, Scale: 0.1}} {
		peaks, d := testkit.Must(BraggPeaks(background, m, 60)), float64(testkit.Must(Describe(m)).Dim)
		growth := (testkit.Must(TauMetric(background, m, 4)) - testkit.Must(TauMetric(background, m, 3))) / (math.Pow(8, d) - math.Pow(6, d))
		testkit.Close(t, fmt.Sprintf("growth of τ for %+v", m), growth, floats.Dot(peaks.Weight, peaks.Weight), 1e-4)
	}
}

func TestBraggPeaksVanishAndReturn(t *testing.T) {
	for d, side := range map[int]float64{1: 100, 2: 10, 3: 5} {
		for a, cloaked := range map[float64]bool{0.5: false, 1: true, 1.2: false, 2: true} {
			m := UniformLattice{Dim: d, A: a}
			peaks := testkit.Must(BraggPeaks(background, m, 20))
			if testkit.Must(IsCloaked(m)) != cloaked || (slices.Max(peaks.Weight) == 0) != cloaked {
				t.Errorf("%+v: cloaked should be %v; the weights are %v", m, cloaked, peaks.Weight)
			}
			weight, q := math.Pow(math.Sin(math.Pi*a)/(math.Pi*a), 2), peaks.K[:d]
			testkit.Close(t, "the first weight", peaks.Weight[0], weight, 1e-15)
			checkMeans(t, "the first peak", m, cube(d, side, true), 200, []float64{1 - weight + weight*math.Pow(side, float64(d))},
				func(p *pattern.Pattern) []float64 { return scattering(p, q) })
		}
	}
	perfect := GaussianLattice{Dim: 2, Intensity: 4}
	for want, models := range map[bool][]Model{
		true: {FejerLattice{Dim: 3, Lattice: "fcc"}, UniformLattice{Dim: 2, A: 1, Lattice: "hexagonal"}, Thinned{UniformLattice{Dim: 2, A: 1}, 0.5},
			Perturbed{Model: perfect, Law: "uniform", Scale: 0.5}},
		false: {perfect, GaussianLattice{Dim: 1, Sigma: 50}, Perturbed{Model: perfect, Law: "uniform", Scale: 0.6}},
	} {
		for _, m := range models {
			if testkit.Must(IsCloaked(m)) != want {
				t.Errorf("%+v: cloaked should be %v", m, want)
			}
		}
	}
}

// The mean product of the counts in disjoint small boxes is gₙ, averaged over the
// boxes, times their volumes.
func TestNPointCorrelationsMatchSimulation(t *testing.T) {
	const width = 0.2
	for _, c := range []struct {
		a       float64
		corners []float64
	}{
		{1, []float64{0, 0.6, 1.4}}, {1, []float64{0, 0.4, 2.2}}, {1, []float64{0, 0.4, 3, 3.4}}, {1, []float64{0, 0.4, 3.4, 3.8}},
		{2, []float64{0, 0.2, 0.6}}, {0.6, []float64{0, 0.8, 2.2}},
	} {
		m, n := UniformLattice{Dim: 1, A: c.a}, len(c.corners)
		var x []float64
		for code := range 1 << (3 * n) {
			// Eight midpoints along each axis leave an error far below the simulation's.
			for j, corner := range c.corners {
				x = append(x, corner+width*(float64(code>>(3*j)&7)+0.5)/8)
			}
		}
		g := testkit.Must(NPointCorrelation(background, m, n, x))
		checkMeans(t, fmt.Sprint("g at ", c.corners), m, cube(1, 200, true), 400, []float64{floats.Sum(g) / float64(len(g))}, func(p *pattern.Pattern) []float64 {
			counts, sum := make([]float64, 1000), 0.0
			for _, v := range p.Coords() {
				counts[int(v/width)%1000]++
			}
			for i := range counts {
				product := 1.0
				for _, corner := range c.corners {
					product *= counts[(i+int(math.Round(corner/width)))%1000] / width
				}
				sum += product
			}
			return []float64{sum / 1000}
		})
	}
}

// At a = 1, gₙ is the chance that a shifted lattice has the points in different cells.
func TestNPointCorrelationsInThePlane(t *testing.T) {
	m, x := UniformLattice{Dim: 2, A: 1, Intensity: 4}, []float64{0, 0, 0.15, 0.3, 0.4, 0.05, 1.1, 0.2, 1.25, 0.45}
	for n := 1; n <= 5; n++ {
		apart := 0.0
		for shift := range 100 {
			cells := map[[2]float64]bool{}
			for point := range slices.Chunk(x[:2*n], 2) {
				cells[[2]float64{math.Floor(2*point[0] + float64(shift/10)/10 + 0.05), math.Floor(2*point[1] + float64(shift%10)/10 + 0.05)}] = true
			}
			if len(cells) == n {
				apart += 0.01
			}
		}
		allClose(t, fmt.Sprint("g of order ", n), testkit.Must(NPointCorrelation(background, m, n, x[:2*n])), []float64{apart}, 1e-12, 0)
	}
	other := UniformLattice{Dim: 2, A: 1.3, Lattice: "hexagonal"}
	allClose(t, "g₂", testkit.Must(NPointCorrelation(background, other, 2, x[:4])), testkit.Must(PairCorrelationAt(background, other, x[2:4])), 1e-12, 0)
}
