package radial

import (
	"context"
	"math"

	"hyperlat/core/internal/fault"
)

var cubeRule = Gauss(8)

// CubeExcess returns ∫ (g(x) − 1)² dx over [−size, size]ᵈ, for an even function g
// of vectors whose finest detail is about scale wide. The rule is refined until
// two sizes agree to 10⁻⁶, or to 10⁻³ when it has become large.
func CubeExcess(ctx context.Context, d int, size, scale float64, g Curve) (float64, error) {
	const budget = 1 << 23
	previous := math.NaN()
	nodes := func(panels float64) float64 { return math.Pow(2*panels*float64(len(cubeRule.X)), float64(d)) / 2 }
	next := func(panels float64) float64 { return math.Ceil(1.4 * panels) }
	for panels := math.Ceil(size / scale); nodes(panels) <= budget; panels = next(panels) {
		n := int(panels) * len(cubeRule.X)
		var x, weights []float64
		sum, total := 0.0, int(nodes(panels))
		for i := range total {
			weight, rest := 2.0, i
			// The last coordinate covers the half cube below 0 alone.
			for range d {
				j := rest % (2 * n)
				rest /= 2 * n
				x = append(x, size*((float64(j/len(cubeRule.X))+cubeRule.X[j%len(cubeRule.X)])/panels-1))
				weight *= cubeRule.W[j%len(cubeRule.X)] * size / panels
			}
			if weights = append(weights, weight); len(weights) == 1<<16 || i == total-1 {
				y, err := g(ctx, x)
				if err != nil {
					return 0, err
				}
				for j, v := range y {
					sum += weights[j] * (v - 1) * (v - 1)
				}
				x, weights = x[:0], weights[:0]
			}
		}
		if change := math.Abs(sum - previous); change <= 1e-6*sum || change <= 1e-3*sum && nodes(next(panels)) > budget/16 {
			return sum, nil
		}
		previous = sum
	}
	return 0, fault.Unsupported("the model's pair correlation function has too much detail to integrate over a cube that reaches %.4g mean spacings; give a smaller size", size)
}
