package window

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"
	"sync"

	"gonum.org/v1/gonum/floats"

	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/geometry"
	"hyperlat/core/internal/parallel"
)

// This file holds what the kinds of window share. Their methods beyond the
// Window interface are those of package internal/geometry, which describes them.

// aperiodic is embedded by windows that never repeat.
type aperiodic struct{}

func (aperiodic) Periods() [][]float64 { return nil }
func (aperiodic) Wrap([]float64)       {}

// searched is a MaxRadius that has no formula, and is found on first use.
type searched struct {
	search func(ctx context.Context) (float64, error)
	once   sync.Once
	found  float64
}

// find makes the search. After an error the window must not be used.
func (s *searched) find(ctx context.Context) (err error) {
	s.once.Do(func() { s.found, err = s.search(ctx) })
	return err
}

func (s *searched) value() float64 {
	_ = s.find(parallel.WithThreads(context.Background(), 1)) // Nothing cancels it.
	return s.found
}

// boundingFrame returns the bounding box of w as a frame, with no periodic axis.
func boundingFrame(w Window, part geometry.Part) geometry.Frame {
	lower, upper := w.Bounds()
	f := geometry.Frame{Origin: lower, Periodic: make([]bool, len(lower)), Part: part}
	for a := range lower {
		f.Edges = append(f.Edges, make([]float64, len(lower)))
		f.Edges[a][a] = upper[a] - lower[a]
	}
	return f
}

// convexHolds is Holds for a convex window, which holds a box if it holds its corners.
func convexHolds(w Window, lower, upper []float64) bool {
	x := make([]float64, len(lower))
	for corner := range 1 << len(x) {
		for a := range x {
			x[a] = [2]float64{lower[a], upper[a]}[corner>>a&1]
		}
		if !w.Contains(x) {
			return false
		}
	}
	return true
}

func finite(name string, values []float64) error {
	if i := slices.IndexFunc(values, func(v float64) bool { return !fault.Finite(v) }); i >= 0 {
		return fault.Input("there is a %g in %s; give finite numbers", values[i], name)
	}
	return nil
}

// Estimators multiply two lengths, or two volumes, from a tiny part of a window up.
// Beyond this size, either way, those would overflow or lose digits unnoticed.
const extreme = 1e130

// measurable refuses a window whose size is lost to overflow or rounding.
func measurable(w Window) error {
	lower, upper := w.Bounds()
	for a := range lower {
		if side := upper[a] - lower[a]; !(side <= extreme && side >= 1/extreme) {
			return fault.Input("the window runs from %g to %g along %c, which float64 cannot resolve; change the unit or the origin", lower[a], upper[a], "xyz"[a])
		}
	}
	if volume := w.Volume(); !(volume <= extreme && volume >= 1/extreme) {
		return fault.Input("the window's volume is %g, which float64 cannot work with; give a window that has some, or change the unit", volume)
	}
	return nil
}

// rounding returns how far rounding may move a point between two corners.
func rounding(lower, upper []float64) (slack float64) {
	for a := range lower {
		slack = max(slack, math.Abs(lower[a]), math.Abs(upper[a]))
	}
	return 0x1p-49 * slack
}

func norm(x []float64) float64 {
	sum := 0.0
	for _, v := range x {
		sum += v * v
	}
	return math.Sqrt(sum)
}

func cloneRows(rows [][]float64) (clone [][]float64) {
	for _, row := range rows {
		clone = append(clone, slices.Clone(row))
	}
	return clone
}

// periodicFlags returns a flag for each of d axes, from one flag for all or one for each.
func periodicFlags(kind string, d int, flags []bool) ([]bool, error) {
	switch len(flags) {
	case d:
		return slices.Clone(flags), nil
	case 1:
		return slices.Repeat(flags, d), nil
	}
	return nil, fault.Input("the %s has %d axes but %d periodic flags; give one flag, or one for each axis", kind, d, len(flags))
}

// marked returns the names, a letter each, of the axes that the flags mark.
func marked(names string, flags []bool) (axes []string) {
	for a, flag := range flags {
		if flag {
			axes = append(axes, names[a:a+1])
		}
	}
	return axes
}

// position formats a coordinate with 6 digits, or as many as resolve a
// thousandth of the window's size.
func position(v, size float64) string {
	digits := min(max(math.Floor(math.Log10(math.Abs(v)/size))+5, 6), 17)
	return fmt.Sprintf("%.*g", int(digits), v)
}

// place formats a point of a window of the given size.
func place(x []float64, size float64) string {
	var parts []string
	for _, v := range x {
		parts = append(parts, position(v, size))
	}
	return "(" + strings.Join(parts, ", ") + ")"
}

// tuple formats a vector of lengths.
func tuple(x []float64) string { return place(x, math.Inf(1)) }

// directionMean returns the mean of an even function over the sphere |h| = r, by
// the midpoint rule in the azimuth and the height. The function may vanish outside a
// band of the sphere, whose half-width is thin.
func directionMean(d int, r, thin float64, f func(h []float64) float64) float64 {
	if d == 1 {
		return f([]float64{r})
	}
	// 16 nodes or more across the half-width leave an error of about 0.1%.
	azimuths, heights := 720*int(min(math.Ceil(r/thin/14), 16)), 1
	if d == 3 {
		azimuths = 64 * int(min(math.Ceil(r/thin/1.25), 12))
		heights = azimuths
	}
	levels, weights := make([]float64, heights), make([]float64, heights)
	for j := range levels {
		levels[j], weights[j] = (2*float64(j)+1)/float64(heights)-1, 1
		if d == 3 && r > thin { // A band through the poles needs even steps in latitude, not in z.
			levels[j], weights[j] = math.Sincos(levels[j] * math.Pi / 2)
		}
	}
	h, sum := make([]float64, 3), 0.0
	for i := range azimuths {
		sin, cos := math.Sincos(math.Pi * (float64(i) + 0.5) / float64(azimuths))
		for j, z := range levels {
			across := r * math.Sqrt(1-z*z)
			h[0], h[1], h[2] = across*cos, across*sin, r*z
			sum += weights[j] * f(h[:d])
		}
	}
	return sum / (float64(azimuths) * floats.Sum(weights))
}
