// Package torus lets a sampler that knows only periodic space serve every
// window. A window's open axes are lengthened by a margin and closed up. The
// pattern on that torus is stationary, so its part in the window has no edge
// effect, and the margin keeps opposite faces independent.
package torus

import (
	"context"
	"math"
	"slices"

	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/linear"
	"hyperlat/core/internal/rng"
	"hyperlat/core/window"
)

// Torus is periodic space around a window. Its coordinates are measured from
// the window's corner.
type Torus struct {
	Dim int
	// Basis holds the periods. Along an open axis a, Basis[a][a] is the only
	// entry of its row and column, and the caller may lengthen it.
	Basis linear.Matrix
	// Open marks the axes along which the window does not repeat.
	Open [3]bool

	origin []float64
	window window.Window
	// wraps says that the torus and the window hold different images of a point.
	wraps bool
}

// Around returns the torus that has w's periods, and leaves a gap of margin
// between opposite faces of w's bounding box elsewhere.
func Around(w window.Window, margin float64) *Torus {
	lower, upper := w.Bounds()
	periods := w.Periods()
	t := &Torus{Dim: w.Dim(), Basis: linear.Identity(), origin: lower, window: w}
	if len(periods) == t.Dim {
		t.Basis = linear.MatrixOf(periods)
		if spec := w.Spec(); spec.Type == "cell" {
			t.origin = spec.Origin
		}
		return t
	}
	// The periods of a cell may be tilted, within the axes that are not open.
	next := 0
	for a := range t.Dim {
		t.Open[a] = !slices.ContainsFunc(periods, func(period []float64) bool { return period[a] != 0 })
		if t.Open[a] {
			t.Basis[a][a] = upper[a] - lower[a] + margin
		} else {
			t.Basis[a], t.wraps = linear.VectorOf(periods[next]), w.Spec().Type == "cell"
			next++
		}
	}
	return t
}

// Volume returns the volume of the torus.
func (t *Torus) Volume() float64 { return math.Abs(t.Basis.Det()) }

// Periods returns the rows of the basis.
func (t *Torus) Periods() [][]float64 {
	rows := make([][]float64, t.Dim)
	for a, row := range t.Basis[:t.Dim] {
		rows[a] = row[:t.Dim]
	}
	return rows
}

// Heights returns the distances between opposite faces.
func (t *Torus) Heights() (h linear.Vector) {
	for a, normal := range t.Basis.Dual() {
		h[a] = 1 / normal.Norm()
	}
	return h
}

// Holds returns an error if a point could be within the hard-core distance of
// two images of another.
func (t *Torus) Holds(distance float64) error {
	heights := t.Heights()
	for _, h := range heights[:t.Dim] {
		if h < 2*distance {
			return fault.Input("the window (%v) repeats after %.4g, less than twice the hard-core distance %.4g; enlarge it, or make it not periodic", t.window, h, distance)
		}
	}
	return nil
}

// Count returns the whole number of points nearest to the given intensity. If
// an axis is open, it is lengthened to make that intensity exact.
func (t *Torus) Count(intensity float64) float64 {
	mean := intensity * t.Volume()
	for a, open := range t.Open {
		if open {
			t.Basis[a][a] *= math.Ceil(mean) / mean
			return math.Ceil(mean)
		}
	}
	return math.Round(mean)
}

// Uniform returns n independent uniform points.
func (t *Torus) Uniform(ctx context.Context, s *rng.Source, n int) ([]float64, error) {
	coords := make([]float64, n*t.Dim)
	for i := range n {
		if i%(1<<16) == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		for a := range t.Dim {
			u := s.Float64()
			for b := range t.Dim {
				coords[i*t.Dim+b] += u * t.Basis[a][b]
			}
		}
	}
	return coords, nil
}

// Crop takes points anywhere in the torus's coordinates to the window's, in
// place, and returns those that fall in the window.
func (t *Torus) Crop(ctx context.Context, coords []float64) ([]float64, error) {
	identity := linear.Identity()
	return t.CropMapped(ctx, coords, &identity, linear.Vector{})
}

// CropMapped is Crop for the points x m + shift.
func (t *Torus) CropMapped(ctx context.Context, coords []float64, m *linear.Matrix, shift linear.Vector) ([]float64, error) {
	// Going through fractions of the periods makes wrapping a matter of rounding down.
	d, dual, kept := t.Dim, t.Basis.Dual(), 0
	f, start, b, o := m.Times(dual.Transposed()), dual.Apply(shift), &t.Basis, linear.VectorOf(t.origin)
	closed := t.Open == [3]bool{}
	fraction := func(u float64) float64 { return u - math.Floor(u) }
	for block := range slices.Chunk(coords, d<<16) {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		for ; len(block) > 0; block = block[d:] {
			out := coords[kept : kept+d]
			switch d {
			case 1:
				out[0] = o[0] + b[0][0]*fraction(start[0]+block[0]*f[0][0])
			case 2:
				x, y := block[0], block[1]
				u, v := fraction(start[0]+x*f[0][0]+y*f[1][0]), fraction(start[1]+x*f[0][1]+y*f[1][1])
				out[0], out[1] = o[0]+(u*b[0][0]+v*b[1][0]), o[1]+(u*b[0][1]+v*b[1][1])
			default:
				x, y, z := block[0], block[1], block[2]
				u := fraction(start[0] + x*f[0][0] + y*f[1][0] + z*f[2][0])
				v := fraction(start[1] + x*f[0][1] + y*f[1][1] + z*f[2][1])
				w := fraction(start[2] + x*f[0][2] + y*f[1][2] + z*f[2][2])
				for a := range 3 {
					out[a] = o[a] + (u*b[0][a] + v*b[1][a] + w*b[2][a])
				}
			}
			if t.wraps {
				t.window.Wrap(out)
			}
			if closed || t.window.Contains(out) {
				kept += d
			}
		}
	}
	return coords[:kept], nil
}
