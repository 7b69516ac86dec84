package ginibre

import (
	"context"
	"fmt"
	"math"
	"math/cmplx"

	"hyperlat/core/internal/fault"
)

// roots returns the roots of Σ c[j] zʲ/√j!, by Aberth's method.
func roots(ctx context.Context, c []complex128) ([]complex128, error) {
	n := len(c) - 1
	z, active, sqrt := make([]complex128, n), make([]int, n), make([]float64, n+1)
	for i := range z {
		// A sunflower has the roots' density.
		z[i], active[i] = cmplx.Rect(math.Sqrt(float64(i)+0.5), 2*math.Pi*math.Phi*float64(i)), i
		sqrt[i+1] = math.Sqrt(float64(i + 1))
	}
	for sweep := 0; len(active) > 0; sweep++ {
		if sweep == 1000 {
			return nil, fmt.Errorf("%w: %d of %d eigenvalues did not converge; please report it", fault.ErrInternal, len(active), n)
		}
		left := active[:0]
		for k, i := range active {
			if k%256 == 0 && ctx.Err() != nil {
				return nil, ctx.Err()
			}
			var repulsion complex128
			for j, other := range z {
				if h := z[i] - other; j != i {
					repulsion += scaled(1/abs2(h), h)
				}
			}
			newton := newtonStep(c, sqrt, z[i])
			z[i] -= newton / (1 - newton*cmplx.Conj(repulsion))
			// Convergence is cubic, so a step this short ends at the rounding.
			if !(abs2(newton) < 1e-14) {
				left = append(left, i)
			}
		}
		active = left
	}
	return z, nil
}

// newtonStep returns P(z)/P′(z). It sums outwards from the largest of the zʲ/√j!,
// taken as 1, as far as they matter.
func newtonStep(c []complex128, sqrt []float64, z complex128) complex128 {
	const negligible = 1e-44
	peak := len(c) - 1
	if abs2(z) < float64(peak) {
		peak = int(abs2(z))
	}
	var value, moment complex128
	for j, weight := peak, complex(1, 0); j < len(c) && (j < 2 || abs2(weight) > negligible); j++ {
		value, moment = value+c[j]*weight, moment+scaled(float64(j), c[j]*weight)
		weight = scaled(1/sqrt[min(j+1, len(c)-1)], weight*z)
	}
	inverse := 1 / z
	for j, weight := peak-1, complex(1, 0); j >= 0 && abs2(weight) > negligible; j-- {
		weight = scaled(sqrt[j+1], weight*inverse)
		value, moment = value+c[j]*weight, moment+scaled(float64(j), c[j]*weight)
	}
	return z * value / moment
}
