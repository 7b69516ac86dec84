package modes

import (
	"context"
	"math"

	"hyperlat/core/internal/fft"
)

// ball has the modes jₗ(z r/R) Pₗᵐ(cos ϑ) exp(imφ), for l ≥ 1 and the zeros z of
// jₗ. A mode's index is l, the zero's number, and m. The angles are φ, ϑ, ψ.
type ball struct {
	center []float64
	radius float64
	zeros  [][]float64
}

func (b *ball) list(ctx context.Context, kmax float64) (modes []mode, err error) {
	if b.zeros, err = spherical.zeros(ctx, kmax*b.radius); err != nil {
		return nil, err
	}
	for l := 1; l < len(b.zeros); l++ {
		for i, z := range b.zeros[l] {
			for m := 0; m <= l; m++ {
				modes = append(modes, mode{z / b.radius, m == 0, [3]int{l, i, m}})
			}
		}
	}
	return modes, nil
}

func (b *ball) degrees(modes []mode) []int {
	l, z := 0, 0.0
	for _, m := range modes {
		l, z = max(l, m.index[0]), max(z, b.zeros[m.index[0]][m.index[1]])
	}
	return []int{l, l, negligible(z)}
}

func (b *ball) turns(dst, x []float64) {
	dx, dy, dz := x[0]-b.center[0], x[1]-b.center[1], x[2]-b.center[2]
	across := dx*dx + dy*dy
	dst[0], dst[1] = math.Atan2(dy, dx)/(2*math.Pi), math.Atan2(math.Sqrt(across), dz)/(2*math.Pi)
	dst[2] = radialTurns(across+dz*dz, b.radius)
}

func (b *ball) combine(ctx context.Context, dst []complex128, modes []mode, h harmonics) error {
	degree := h.Modes[2]
	radialPlan, err := fft.New(fft.NextFast(2*degree + 1))
	if err != nil {
		return err
	}
	polarPlan, err := fft.New(fft.NextFast(2*h.Modes[1] + 1))
	if err != nil {
		return err
	}
	// Both series hold only the harmonics of l's parity.
	return byOrder(ctx, modes, func(l int, members []int) (err error) {
		radial, shells := make([][]complex128, len(b.zeros[l])), make([][]complex128, l+1)
		for _, j := range members {
			i, m := modes[j].index[1], modes[j].index[2]
			if radial[i] == nil {
				if radial[i], err = series(ctx, radialPlan, degree, ballRadial(l, b.zeros[l][i])); err != nil {
					return err
				}
			}
			if shells[m] == nil {
				polar, err := series(ctx, polarPlan, h.Modes[1], func(angle float64) float64 { return Legendre(l, m, angle) })
				if err != nil {
					return err
				}
				shells[m] = make([]complex128, 2*degree+1)
				for p := -l; p <= l; p += 2 {
					for q := (degree+l)%2 - degree; q <= degree; q += 2 {
						shells[m][degree+q] += polar[h.Modes[1]+p] * h.at(m, p, q)
					}
				}
			}
			dst[j] = 0
			for q := (degree + l) % 2; q <= 2*degree; q += 2 {
				dst[j] += radial[i][q] * shells[m][q]
			}
		}
		return nil
	})
}

// series returns the coefficients, from −degree to degree, of a trigonometric
// polynomial. The plan's length is fft.NextFast(2·degree + 1).
func series(ctx context.Context, plan *fft.Plan, degree int, f func(angle float64) float64) ([]complex128, error) {
	n := fft.NextFast(2*degree + 1)
	values := make([]complex128, n)
	for i := range values {
		values[i] = complex(f(2*math.Pi*float64(i)/float64(n))/float64(n), 0)
	}
	err := plan.Forward(ctx, values)
	return append(values[n-degree:], values[:degree+1]...), err
}

// ballRadial returns jₗ(z cos ψ) as a function of ψ, with mean square 1 in the ball.
func ballRadial(l int, z float64) func(angle float64) float64 {
	_, edge := spherical.pair(l, z)
	table := make([]float64, l+1)
	return func(angle float64) float64 {
		x := z * math.Cos(angle) // never exactly 0
		spherical.fill(table, math.Abs(x))
		if x < 0 && l%2 == 1 {
			table[l] = -table[l]
		}
		return table[l] / (edge * math.Sqrt(1.5))
	}
}

// Legendre returns Pₗᵐ(cos ϑ) with mean square 1 on the sphere, continued
// beyond ϑ = π as a trigonometric polynomial.
func Legendre(l, m int, angle float64) float64 {
	sin, cos := math.Sincos(angle)
	p := 1.0
	for i := 1; i <= m; i++ {
		p *= math.Sqrt(1+0.5/float64(i)) * sin
	}
	previous := 0.0 // over its factor in the recurrence
	for i := m + 1; i <= l; i++ {
		a := math.Sqrt(float64(4*i*i-1) / float64(i*i-m*m))
		p, previous = a*(cos*p-previous), p/a
	}
	return p
}
