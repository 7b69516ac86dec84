// Package region asks of a window what estimators need and users do not. The
// windows answer through the interfaces of package geometry.
package region

import (
	"context"
	"math"
	"sync/atomic"

	"hyperlat/core/internal/geometry"
	"hyperlat/core/internal/parallel"
	"hyperlat/core/window"
)

// shapeOf cannot fail: package window asserts at compile time that each window is a Shape.
func shapeOf(w window.Window) geometry.Shape { return w.(geometry.Shape) }

// Kind returns w.Spec().Type, without copying the window.
func Kind(w window.Window) string { return shapeOf(w).Kind() }

// BoxHolds reports whether w is a box that holds all rows of coords. It is
// quicker than Contains.
func BoxHolds(w window.Window, coords []float64) bool {
	if Kind(w) != "box" {
		return false
	}
	// Six coordinates are whole points in any dimension.
	var lo, hi [6]float64
	lower, upper := w.Bounds()
	for a := range lo {
		lo[a], hi[a] = lower[a%len(lower)], upper[a%len(upper)]
	}
	for ; len(coords) >= 6; coords = coords[6:] {
		x := (*[6]float64)(coords)
		if !(x[0] >= lo[0] && x[0] <= hi[0] && x[1] >= lo[1] && x[1] <= hi[1] && x[2] >= lo[2] && x[2] <= hi[2] &&
			x[3] >= lo[3] && x[3] <= hi[3] && x[4] >= lo[4] && x[4] <= hi[4] && x[5] >= lo[5] && x[5] <= hi[5]) {
			return false
		}
	}
	for a, v := range coords {
		if !(v >= lo[a] && v <= hi[a]) {
			return false
		}
	}
	return true
}

// BoxHoldsMany is BoxHolds on all threads.
func BoxHoldsMany(ctx context.Context, w window.Window, coords []float64) (bool, error) {
	var strays atomic.Bool
	strays.Store(Kind(w) != "box" || len(coords)%w.Dim() != 0)
	err := parallel.Chunks(ctx, len(coords), 6<<14, func(_, lo, hi int) error {
		if !strays.Load() && !BoxHolds(w, coords[lo:hi]) {
			strays.Store(true)
		}
		return nil
	})
	return !strays.Load(), err
}

// Covariogram returns w.SetCovariance in a form made for many shifts, none
// longer than reach. The window keeps it for later calls.
func Covariogram(ctx context.Context, w window.Window, reach float64) (func(h []float64) float64, error) {
	return shapeOf(w).Covariogram(ctx, reach)
}

// RadialCovariogram is Covariogram for w.MeanSetCovariance.
func RadialCovariogram(ctx context.Context, w window.Window, reach float64) (func(r float64) float64, error) {
	return shapeOf(w).RadialCovariogram(ctx, reach)
}

// Clearance returns min(w.BoundaryDistance(x), limit), faster for a small limit.
func Clearance(w window.Window, x []float64, limit float64) float64 {
	return shapeOf(w).Clearance(x, limit)
}

// Holds reports whether the box between two corners lies in w, without wrapping.
// A box that touches the boundary may be refused.
func Holds(w window.Window, lower, upper []float64) bool { return shapeOf(w).Holds(lower, upper) }

// Frame is a parallelepiped around a window: a cell itself, and otherwise the bounding box.
type Frame struct {
	geometry.Frame
	// Filled says that the window is the whole frame.
	Filled bool
}

// FrameOf returns the frame of w.
func FrameOf(w window.Window) *Frame {
	f := shapeOf(w).Frame()
	return &Frame{Frame: f, Filled: f.Part == nil}
}

// Fraction returns the coordinate of x along an axis, from 0 to 1 in the frame.
func (f *Frame) Fraction(axis int, x []float64) float64 {
	if f.Tilted != nil {
		return f.Tilted.Fraction(axis, x)
	}
	return (x[axis] - f.Origin[axis]) / f.Edges[axis][axis]
}

// Fractions fills dst with the Fraction of as many of the first rows of coords.
func (f *Frame) Fractions(dst []float64, axis int, coords []float64) {
	d := len(f.Edges)
	if f.Tilted != nil {
		for i := range dst {
			dst[i] = f.Tilted.Fraction(axis, coords[i*d:][:d])
		}
		return
	}
	origin, side := f.Origin[axis], f.Edges[axis][axis]
	for i := range dst {
		dst[i] = (coords[i*d+axis] - origin) / side
	}
}

// Slabs is equal slabs across an axis.
type Slabs struct {
	n float64
	// beyond is the slab of a point past the last.
	last, beyond int
}

// Slabs returns n slabs; if n is not whole the last reaches beyond the frame.
func (f *Frame) Slabs(axis int, n float64) Slabs {
	s := Slabs{n: n, last: int(math.Ceil(n)) - 1}
	if !f.Periodic[axis] {
		s.beyond = s.last
	}
	return s
}

// Of returns the slab that holds a Fraction. A point on a cut, to within rounding,
// is in the slab above, whatever the unit and the origin.
func (s Slabs) Of(fraction float64) int {
	i := int(fraction*s.n + 1e-7)
	if i > s.last {
		return s.beyond
	}
	return max(i, 0)
}

// Slab returns which of n Slabs across an axis holds x.
func (f *Frame) Slab(axis int, n float64, x []float64) int {
	return f.Slabs(axis, n).Of(f.Fraction(axis, x))
}

// Length returns the length of the edge along an axis.
func (f *Frame) Length(axis int) (length float64) {
	for _, v := range f.Edges[axis] {
		length = math.Hypot(length, v)
	}
	return length
}

// Share returns the share of the window's volume in which Fraction is below u.
func (f *Frame) Share(axis int, u float64) float64 {
	if f.Filled {
		return u
	}
	return f.Part.Share(axis, f.Origin[axis]+u*f.Edges[axis][axis])
}

// Probes returns n locations spread evenly over w, as rows: those terms of a
// Kronecker sequence in its frame that fall inside. They move and scale with
// the window. There are fewer if w fills under a thousandth of its frame.
func Probes(w window.Window, n int) []float64 {
	f, d := FrameOf(w), w.Dim()
	// The powers of the root of x^(d+1) = x + 1 are badly approximable together.
	root := []float64{math.Phi, 1.324717957244746, 1.2207440846057596}[d-1]
	probes := make([]float64, 0, n*d)
	u, x := []float64{0.5, 0.5, 0.5}, make([]float64, d)
	for tries := 0; len(probes) < n*d && tries < min(1000*n, n+1<<22); tries++ {
		copy(x, f.Origin)
		step := 1.0
		for i, edge := range f.Edges {
			step /= root
			if u[i] += step; u[i] >= 1 {
				u[i]--
			}
			for a, v := range edge {
				x[a] += u[i] * v
			}
		}
		if f.Filled || w.Contains(x) {
			probes = append(probes, x...)
		}
	}
	return probes
}
