package modes

import (
	"context"
	"math"
)

// disc has the modes Jₙ(z r/R) exp(inφ) / Jₙ₊₁(z), for the zeros z of Jₙ. With a
// height it is a cylinder, and they are multiplied by √2 sin(π m u) along the
// axis. A mode's index is n, the zero's number, and m. The angles are φ, ψ, πu.
type disc struct {
	center         []float64
	radius, height float64
	zeros          [][]float64
}

func (d *disc) list(ctx context.Context, kmax float64) (modes []mode, err error) {
	across := kmax
	if d.height > 0 {
		along := math.Pi / d.height
		if along >= kmax {
			return nil, nil
		}
		across = math.Sqrt((kmax - along) * (kmax + along))
	}
	if err := CheckCount(math.Pow(across*d.radius, 2)/8, kmax); err != nil {
		return nil, err
	}
	if d.zeros, err = cylindrical.zeros(ctx, across*d.radius); err != nil {
		return nil, err
	}
	for n, zeros := range d.zeros {
		for i, z := range zeros {
			if d.height == 0 {
				if n > 0 {
					modes = append(modes, mode{z / d.radius, false, [3]int{n, i, 0}})
				}
				continue
			}
			for m := 1; ; m++ {
				k := math.Hypot(z/d.radius, math.Pi*float64(m)/d.height)
				if k >= kmax {
					break
				}
				if n > 0 || m%2 == 0 {
					modes = append(modes, mode{k, n == 0, [3]int{n, i, m}})
				}
			}
		}
	}
	return modes, nil
}

func (d *disc) degrees(modes []mode) []int {
	n, z, along := 0, 0.0, 0
	for _, m := range modes {
		n, z, along = max(n, m.index[0]), max(z, d.zeros[m.index[0]][m.index[1]]), max(along, m.index[2])
	}
	return []int{n, negligible(z), along}[:len(d.center)]
}

func (d *disc) turns(dst, x []float64) {
	dx, dy := x[0]-d.center[0], x[1]-d.center[1]
	dst[0], dst[1] = math.Atan2(dy, dx)/(2*math.Pi), radialTurns(dx*dx+dy*dy, d.radius)
	if d.height > 0 {
		dst[2] = ((x[2]-d.center[2])/d.height + 0.5) / 2
	}
}

func (d *disc) combine(ctx context.Context, dst []complex128, modes []mode, h harmonics) error {
	return byOrder(ctx, modes, func(n int, members []int) error {
		series := make([][]float64, len(d.zeros[n]))
		for _, j := range members {
			i, m := modes[j].index[1], modes[j].index[2]
			if series[i] == nil {
				series[i] = discSeries(n, d.zeros[n][i])
			}
			var re, im float64
			for half, c := range series[i] {
				q := 2*half + n%2
				v := h.at(n, q, m) + h.at(n, -q, m)
				if m > 0 {
					v = (v - h.at(n, q, -m) - h.at(n, -q, -m)) * (1 / math.Sqrt2)
				}
				re, im = re+c*real(v), im+c*imag(v)
			}
			dst[j] = complex(re, im)
		}
		return nil
	})
}

// discSeries returns the c with Jₙ(z cos ψ)/Jₙ₊₁(z) = Σ c·2 cos qψ, over the
// q ≥ 0 of n's parity. By the addition theorem, exp(iqψ) has the coefficient
// Jₐ(z/2)·Jᵦ(z/2) in Jₙ(z cos ψ), where a = (n + q)/2 and b = (n − q)/2.
func discSeries(n int, z float64) []float64 {
	degree := negligible(z)
	table := make([]float64, (n+degree)/2+1)
	cylindrical.fill(table, z/2)
	_, norm := cylindrical.pair(n, z)
	series := make([]float64, 0, degree/2+1)
	for q := n % 2; q <= degree; q += 2 {
		b := (n - q) / 2
		c := table[(n+q)/2] * table[max(b, -b)] / norm
		if b < 0 && b%2 != 0 {
			c = -c
		}
		if q == 0 {
			c /= 2
		}
		series = append(series, c)
	}
	return series
}
