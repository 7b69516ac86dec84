package window

import (
	"slices"

	"hyperlat/core/internal/fault"
)

// Bounding returns the bounding box of N points, the rows of coords, with each
// face moved out by 1/(N−1) of the side. For independent uniform points in a
// box that makes the faces unbiased.
func Bounding(coords []float64, dim int) (Window, error) {
	if err := fault.Dim(dim); err != nil {
		return nil, err
	}
	if len(coords)%dim != 0 {
		return nil, fault.Input("%d coordinates do not make points in %d dimensions", len(coords), dim)
	}
	n := len(coords) / dim
	if n < 2 {
		return nil, fault.Input("a bounding box needs at least 2 points, not %d; give the window", n)
	}
	if err := finite("the coordinates", coords); err != nil {
		return nil, err
	}
	lower, upper := extent(coords, dim)
	for a := range dim {
		if lower[a] == upper[a] {
			return nil, fault.Input("all %d points have %c = %g, so their bounding box is flat; leave out that column, or give the window", n, "xyz"[a], lower[a])
		}
		margin := (upper[a] - lower[a]) / float64(n-1)
		lower[a], upper[a] = lower[a]-margin, upper[a]+margin
	}
	return NewBox(lower, upper)
}

// extent returns the corners of the least box around one or more points.
func extent(coords []float64, dim int) (lower, upper []float64) {
	lower, upper = slices.Clone(coords[:dim]), slices.Clone(coords[:dim])
	for i := 0; i < len(coords); i += dim {
		for a, v := range coords[i : i+dim] {
			lower[a], upper[a] = min(lower[a], v), max(upper[a], v)
		}
	}
	return lower, upper
}

// Transform returns the image of w under x ↦ scale·x + shift. Shift may be nil.
func Transform(w Window, scale float64, shift []float64) (Window, error) {
	if w == nil {
		return nil, fault.Input("no window was given")
	}
	d := w.Dim()
	if len(shift) == 0 {
		shift = make([]float64, d)
	}
	if len(shift) != d {
		return nil, fault.Input("the shift has %d coordinates and the window %d dimensions; make them equal", len(shift), d)
	}
	if err := fault.First(fault.Positive("the scale", scale), finite("the shift", shift)); err != nil {
		return nil, err
	}
	s := w.Spec()
	for _, points := range slices.Concat([][]float64{s.Lower, s.Upper, s.Center, s.Vertices, s.Origin}, s.Holes, s.Pieces) {
		for i := range points {
			points[i] = scale*points[i] + shift[i%d]
		}
	}
	for _, lengths := range append(s.Basis, s.Spacing) {
		for i := range lengths {
			lengths[i] *= scale
		}
	}
	s.Radius *= scale
	s.Height *= scale
	return New(s)
}
