package modes

import (
	"context"
	"math"

	"gonum.org/v1/gonum/mat"

	"hyperlat/core/internal/region"
)

// box has the products, over the axes, of exp(2πi m u) where periodic and
// √2 sin(π m u) elsewhere, u being the fractional coordinate. A mode's index is m.
type box struct {
	frame    *region.Frame
	sine     [3]bool
	step     [3][3]float64 // the wave vector of m = 1 along each axis
	withMean bool
}

func newBox(frame *region.Frame, periodic []bool, withMean bool) *box {
	b, d := &box{frame: frame, withMean: withMean}, len(frame.Edges)
	directions := mat.NewDense(d, d, nil)
	for a, edge := range frame.Edges {
		for c, v := range edge {
			directions.Set(a, c, v/frame.Length(a))
		}
	}
	var inverse mat.Dense
	_ = inverse.Inverse(directions) // The window has checked its basis.
	for a := range d {
		b.sine[a] = !periodic[a]
		for c := range d {
			b.step[a][c] = 2 * math.Pi * b.share(a) * inverse.At(c, a) / frame.Length(a)
		}
	}
	return b
}

// share returns the part of a turn that the window spans along an axis.
func (b *box) share(axis int) float64 {
	if b.sine[axis] {
		return 0.5
	}
	return 1
}

func (b *box) list(ctx context.Context, kmax float64) (modes []mode, err error) {
	var lo, hi [3]int
	size := 1.0
	for a := range b.frame.Edges {
		reach := math.Floor(kmax * b.frame.Length(a) / (2 * math.Pi * b.share(a)))
		if size *= reach + 1; reach == 0 && b.sine[a] {
			return nil, nil
		}
		if lo[a], hi[a] = -int(reach), int(reach); b.sine[a] {
			lo[a] = 1
		}
	}
	if err := CheckCount(size, kmax); err != nil {
		return nil, err
	}
	for i := lo[0]; i <= hi[0]; i++ {
		for j := lo[1]; j <= hi[1]; j++ {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			for l := lo[2]; l <= hi[2]; l++ {
				if m, ok := b.mode([3]int{i, j, l}); ok && m.k < kmax {
					modes = append(modes, m)
				}
			}
		}
	}
	return modes, nil
}

// mode returns the mode of an index, and whether it has mean zero and is the
// one of its conjugate pair that is listed.
func (b *box) mode(index [3]int) (mode, bool) {
	var k [3]float64
	leading, even := 0, false
	for a, m := range index {
		for c := range k {
			k[c] += float64(m) * b.step[a][c]
		}
		if b.sine[a] {
			even = even || m%2 == 0
		} else if leading == 0 {
			leading = m
		}
	}
	return mode{math.Hypot(math.Hypot(k[0], k[1]), k[2]), leading == 0, index}, leading > 0 || leading == 0 && (even || b.withMean)
}

func (b *box) degrees(modes []mode) []int {
	degrees := make([]int, len(b.frame.Edges))
	for _, m := range modes {
		for a := range degrees {
			degrees[a] = max(degrees[a], m.index[a], -m.index[a])
		}
	}
	return degrees
}

func (b *box) turns(dst, x []float64) {
	for a := range dst {
		dst[a] = b.share(a) * b.frame.Fraction(a, x)
	}
}

func (b *box) combine(ctx context.Context, dst []complex128, modes []mode, h harmonics) error {
	for j, m := range modes {
		dst[j] = b.sum(h, m.index, 0)
	}
	return ctx.Err()
}

// sum turns the exponentials into sines, from an axis on.
func (b *box) sum(h harmonics, index [3]int, axis int) complex128 {
	for ; axis < 3; axis++ {
		if b.sine[axis] {
			mirrored := index
			mirrored[axis] = -index[axis]
			return (b.sum(h, index, axis+1) - b.sum(h, mirrored, axis+1)) * (1 / math.Sqrt2)
		}
	}
	return h.at(index[0], index[1], index[2])
}
