package modes

import (
	"context"
	"math"

	"hyperlat/core/internal/parallel"
)

// bessel is a kind of Bessel function, named by what it adds to the order.
type bessel float64

const (
	cylindrical bessel = 0   // Jₙ
	spherical   bessel = 0.5 // jₙ
)

// first returns the functions of orders 0 and 1 at x > 0.
func (b bessel) first(x float64) (f0, f1 float64) {
	if b == cylindrical {
		return math.J0(x), math.J1(x)
	}
	sin, cos := math.Sincos(x)
	return sin / x, (sin/x - cos) / x
}

// pair returns the functions of orders n and n + 1 at x > n, where the upward
// recurrence is stable.
func (b bessel) pair(n int, x float64) (f, next float64) {
	f, next = b.first(x)
	step := 2 / x
	for i := 1; i <= n; i++ {
		f, next = next, (float64(i)+float64(b))*step*next-f
	}
	return f, next
}

// negligible returns the order beyond which the functions at x are below 1e-15.
func negligible(x float64) int { return int(x + 11*math.Cbrt(x) + 8) }

// fill writes the functions of orders 0, 1, … at x > 0: upwards as far as x,
// and from there by the continued fraction for the ratio of neighbours.
func (b bessel) fill(dst []float64, x float64) {
	turn, step := min(int(x), len(dst)-1), 2/x
	f, next := b.first(x)
	for n := 0; n <= turn; n++ {
		dst[n] = f
		f, next = next, (float64(n+1)+float64(b))*step*next-f
	}
	ratio := 0.0
	for n := max(len(dst), negligible(x)); n > turn && turn+1 < len(dst); n-- {
		if ratio = 1 / ((float64(n)+float64(b))*step - ratio); n < len(dst) {
			dst[n] = ratio
		}
	}
	for n := turn + 1; n < len(dst); n++ {
		dst[n] *= dst[n-1]
	}
}

// zeros returns the zeros below limit of each order that has any.
func (b bessel) zeros(ctx context.Context, limit float64) ([][]float64, error) {
	zeros := make([][]float64, int(limit)+1)
	return zeros, parallel.For(ctx, len(zeros), func(_, n int) error {
		// The function is positive up to n + 1.8, and its zeros are over 3 apart.
		for x, left := float64(n)+1, 1.0; x < limit; x += 3 {
			right, _ := b.pair(n, x+3)
			if (left > 0) != (right > 0) {
				if z := b.zero(n, x, x+3, left > 0); z < limit {
					zeros[n] = append(zeros[n], z)
				}
			}
			left = right
		}
		return nil
	})
}

// zero finds the one zero in [lo, hi] by Newton's method, kept in its bracket.
func (b bessel) zero(n int, lo, hi float64, falling bool) float64 {
	x := (lo + hi) / 2
	for range 100 {
		f, next := b.pair(n, x)
		if (f > 0) == falling {
			lo = x
		} else {
			hi = x
		}
		step := -f / (float64(n)/x*f - next)
		if x += step; math.Abs(step) < 1e-8 {
			break
		}
		if !(x > lo && x < hi) {
			x = (lo + hi) / 2
		}
	}
	return x
}

// byOrder calls body, in parallel, with the positions of the modes of each
// order, which is the first entry of their index.
func byOrder(ctx context.Context, modes []mode, body func(order int, members []int) error) error {
	var members [][]int
	for j, m := range modes {
		for len(members) <= m.index[0] {
			members = append(members, nil)
		}
		members[m.index[0]] = append(members[m.index[0]], j)
	}
	return parallel.For(ctx, len(members), func(_, order int) error { return body(order, members[order]) })
}

// radialTurns returns ψ/2π, where the distance from the centre is radius·cos ψ.
// A Bessel function of that distance is, to rounding, a trigonometric
// polynomial in ψ.
func radialTurns(squared, radius float64) float64 {
	return math.Acos(min(math.Sqrt(squared)/radius, 1)) / (2 * math.Pi)
}
