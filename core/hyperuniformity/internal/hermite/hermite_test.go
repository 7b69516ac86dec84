package hermite

import (
	"context"
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"hyperlat/core/internal/rng"
	"hyperlat/core/internal/testkit"
)

var ctx = context.Background()

// psi is a Hermite function of order up to 3, from its polynomial.
func psi(n int, x float64) float64 {
	polynomial := []float64{1, 2 * x, 4*x*x - 2, 8*x*x*x - 12*x}[n]
	return polynomial * math.Exp(-x*x/2) / math.Sqrt([]float64{1, 2, 8, 48}[n]*math.SqrtPi)
}

func TestEnergiesMatchADirectSum(t *testing.T) {
	for d := 1; d <= 3; d++ {
		tapers, coords := Tapers{Dim: d, Order: 3, Shape: [3]float64{1.5, 0.8, 1}}, make([]float64, d*(chunk+block+7))
		rng.New(1).Normals(coords)
		const width = 0.3
		want, count := 0.0, 0
		for i := range 1 << (2 * d) {
			if i&0b010101 == 0 {
				continue
			}
			sum := 0.0
			for at := 0; at < len(coords); at += d {
				product := 1.0
				for a := range d {
					product *= psi(i>>(2*a)&3, coords[at+a]/(width*tapers.Shape[a]))
				}
				sum += product
			}
			want, count = want+sum*sum, count+1
		}
		testkit.Close(t, "energy", testkit.Must(tapers.Energies(ctx, coords, []float64{width}))[0], want, 1e-9*want)
		testkit.Close(t, "count", float64(tapers.Count()), float64(count), 0)
	}
}

func draws(tapers Tapers, widths []float64, alpha float64, n int) [][]float64 {
	limit, energies := testkit.Must(tapers.Limit(ctx, widths, alpha)), table(len(widths), n)
	for i := range n {
		for j, e := range testkit.Must(limit.Draw(ctx, rng.New(2, uint64(i)))) {
			energies[j][i] = e
		}
	}
	return energies
}

// White noise makes the energy χ², with a degree of freedom for each taper. For
// α = 2 its mean is Σ (nₐ + ½)/(s Shapeₐ)², over the tapers and the axes.
func TestLimitMoments(t *testing.T) {
	widths := []float64{0.4, 1}
	for _, tapers := range []Tapers{{1, 63, [3]float64{1}}, {2, 9, [3]float64{2, 0.8}}, {3, 3, [3]float64{1, 3, 0.7}}} {
		count, square, n := float64(tapers.Count()), 0.0, tapers.Order+1
		for i := range power(n, tapers.Dim) {
			if orders := [3]int{i % n, i / n % n, i / n / n}; (orders[0]|orders[1]|orders[2])&1 == 1 {
				for a := range tapers.Dim {
					square += (float64(orders[a]) + 0.5) / (tapers.Shape[a] * tapers.Shape[a])
				}
			}
		}
		white, rising := draws(tapers, widths, 0, 600), draws(tapers, widths, 2, 600)
		for j, width := range widths {
			testkit.Mean(t, "white energy", white[j], count)
			floats.AddConst(-count, white[j])
			floats.Mul(white[j], white[j])
			testkit.Mean(t, "its squared deviation", white[j], 2*count)
			testkit.Mean(t, "energy at α = 2", rising[j], square/(width*width))
		}
	}
}

// The overlap of ψ₁ at two widths in the ratio q is (2q/(1 + q²))^(3/2), and the
// correlation of the energies is its square.
func TestLimitCorrelation(t *testing.T) {
	const q, n = 2.5, 20000
	e := draws(Tapers{1, 1, [3]float64{1}}, []float64{1, q}, 0, n)
	floats.Mul(e[0], e[1])
	testkit.Mean(t, "product of energies", e[0], 1+2*math.Pow(2*q/(1+q*q), 3))
}
