package model

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/stat"

	"hyperlat/core/internal/testkit"
	"hyperlat/core/pattern"
	"hyperlat/core/window"
)

// independentModels has one lattice for each law.
func independentModels(d int) []Model {
	return []Model{
		UniformLattice{Dim: d, A: 0.7}, UniformLattice{Dim: d, A: 1}, UniformLattice{Dim: d, A: 1.2},
		StableLattice{Dim: d, Alpha: 1, Scale: 0.15}, StableLattice{Dim: d, Alpha: 0.6, Scale: 0.2}, StableLattice{Dim: d, Alpha: 1.5, Scale: 0.2},
		ParetoLattice{Dim: d, Alpha: 0.8, Scale: 0.3}, ParetoLattice{Dim: d, Alpha: 3, Scale: 0.3}, FejerLattice{Dim: d},
	}
}

// modes returns a few wave vectors that the torus of the given side allows.
func modes(d int, side float64) (k []float64) {
	for _, mode := range [][]float64{{1, 0, 0}, {3, 2, 1}, {side - 1, 1, 0}, {side + 5, 7, 2}} {
		k = append(k, multiplied(mode[:d], 2*math.Pi/side)...)
	}
	return k
}

func TestIndependentSamplesHaveTheModelS(t *testing.T) {
	for d, side := range map[int]float64{1: 50, 2: 12, 3: 8} {
		for _, m := range independentModels(d) {
			checkS(t, m, cube(d, side, true), 300, modes(d, side))
		}
	}
}

func TestIndependentSamplesHaveTheModelK(t *testing.T) {
	for d, side := range map[int]float64{1: 60.3, 2: 10.3, 3: 5.3} {
		for _, m := range independentModels(d) {
			checkK(t, m, cube(d, side), 200, []float64{0.55, 0.95, 1.3, 2.2})
		}
	}
}

func TestOtherLatticesHaveTheModelK(t *testing.T) {
	testkit.Slow(t)
	skew := [][]float64{{2, 0.4}, {5.1, 2.5}}
	for _, m := range []Model{
		UniformLattice{Dim: 2, A: 0.6, Lattice: "hexagonal"}, UniformLattice{Dim: 3, A: 0.6, Lattice: "fcc"}, UniformLattice{Dim: 2, A: 1, Basis: skew, Intensity: 1},
		StableLattice{Dim: 3, Alpha: 1, Scale: 0.2, Lattice: "bcc"}, FejerLattice{Dim: 2, Lattice: "hexagonal"},
		GaussianLattice{Dim: 3, Sigma: 0.2, Range: 2, Lattice: "fcc"}, GaussianLattice{Dim: 2, Sigma: 0.3, Range: 3, Basis: skew, Intensity: 1},
		GaussianLattice{Dim: 2, Covariance: [][]float64{{0.09, 0.03}, {0.03, 0.02}}, Range: 2},
		GaussianLattice{Dim: 3, Covariance: [][]float64{{0.09, 0.03, 0}, {0.03, 0.02, 0.01}, {0, 0.01, 0.05}}},
		GaussianLattice{Dim: 2, Sigma: 0.4, Range: 2, Correlation: "matern"}, GaussianLattice{Dim: 2, Sigma: 0.4, Range: 2, Correlation: "power-law", Gamma: 1},
	} {
		d := testkit.Must(Describe(m)).Dim
		checkK(t, m, cube(d, map[int]float64{2: 10.3, 3: 5.3}[d]), 200, []float64{0.75, 0.95, 1.3, 2.2})
	}
}

// In a window far smaller than the jumps, most points come from outside. Drawing
// them as a Poisson process would get the mean right, but not the variance.
func TestHeavyTailsKeepTheCountsMeanAndVariance(t *testing.T) {
	testkit.Slow(t)
	for _, m := range []Model{StableLattice{Dim: 1, Alpha: 1, Scale: 2}, StableLattice{Dim: 1, Alpha: 0.3, Scale: 0.5}, ParetoLattice{Dim: 1, Alpha: 0.7, Scale: 2}, FejerLattice{Dim: 1}} {
		const r = 4.2
		want := []float64{2 * r, testkit.Must(NumberVariance(background, m, []float64{r}))[0]}
		checkMeans(t, "count and its variance", m, cube(1, 2*r), 20000, want, func(p *pattern.Pattern) []float64 {
			n := float64(p.Len())
			return []float64{n, (n - 2*r) * (n - 2*r)}
		})
	}
}

func TestHeavyTailsDoNotThinTheEdge(t *testing.T) {
	for _, w := range []window.Window{cube(2, 12), cube(2, 12, true, false)} {
		for _, m := range []Model{StableLattice{Dim: 2, Alpha: 0.5, Scale: 1}, StableLattice{Dim: 2, Alpha: 0.01, Scale: 1}, ParetoLattice{Dim: 2, Alpha: 1, Scale: 1, Lattice: "hexagonal"},
			FejerLattice{Dim: 2}, Perturbed{Model: UniformLattice{Dim: 2, A: 1}, Law: "stable", Alpha: 0.4, Scale: 1}} {
			checkMeans(t, "count in the edge strips", m, w, 400, []float64{6, 6, 144}, func(p *pattern.Pattern) []float64 {
				counts := []float64{0, 0, float64(p.Len())}
				for i := 1; i < 2*p.Len(); i += 2 {
					if y := p.Coords()[i]; y < 0.5 || y > 11.5 {
						counts[int(y/6)]++
					}
				}
				return counts
			})
		}
	}
}

func TestNumberVarianceMatchesCounts(t *testing.T) {
	testkit.Slow(t)
	const n, r = 2000, 1.7
	for d := 2; d <= 3; d++ {
		w := testkit.Must(window.NewBall(make([]float64, d), r))
		for _, m := range []Model{UniformLattice{Dim: d, A: 0.5}, UniformLattice{Dim: d, A: 2}, StableLattice{Dim: d, Alpha: 1, Scale: 0.2}, FejerLattice{Dim: d},
			GaussianLattice{Dim: d, Sigma: 0.3, Range: 2}, Thinned{GaussianLattice{Dim: d, Sigma: 0.1}, 0.8}} {
			sampler, counts := testkit.Must(NewSampler(background, m, w)), make([]float64, n)
			for i := range counts {
				counts[i] = float64(testkit.Must(sampler.Sample(background, 1, i)).Len())
			}
			mean := stat.Mean(counts, nil)
			for i, c := range counts {
				counts[i] = (c - mean) * (c - mean) * n / (n - 1)
			}
			testkit.Mean(t, fmt.Sprintf("squared deviations of %+v", m), counts, testkit.Must(NumberVariance(background, m, []float64{r}))[0])
		}
	}
}
