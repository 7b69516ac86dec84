package window

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/geometry"
)

// This file holds what the kinds of window share. Their methods beyond the
// Window interface are those of package internal/geometry, which describes them.

// aperiodic is embedded by windows that never repeat.
type aperiodic struct{}

func (aperiodic) Periods() [][]float64 { return nil }
func (aperiodic) Wrap([]float64)       {}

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

// measurable refuses a window whose size is lost to overflow or rounding.
func measurable(w Window) error {
	lower, upper := w.Bounds()
	for a := range lower {
		if side := upper[a] - lower[a]; !fault.Finite(side*side) || side*side == 0 {
			return fault.Input("the window runs from %g to %g along %c, which float64 cannot resolve; change the unit or the origin", lower[a], upper[a], "xyz"[a])
		}
	}
	return fault.Positive("the window's volume", w.Volume())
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

func tuple(x []float64) string {
	var parts []string
	for _, v := range x {
		parts = append(parts, fmt.Sprintf("%.6g", v))
	}
	return "(" + strings.Join(parts, ", ") + ")"
}

// directionMean returns the mean of an even function over the sphere |h| = r,
// by the midpoint rule in the azimuth and in z.
func directionMean(d int, r float64, f func(h []float64) float64) float64 {
	if d == 1 {
		return f([]float64{r})
	}
	azimuths, heights := 720, 1
	if d == 3 {
		azimuths, heights = 64, 64
	}
	h, sum := make([]float64, 3), 0.0
	for i := range azimuths {
		sin, cos := math.Sincos(math.Pi * (float64(i) + 0.5) / float64(azimuths))
		for j := range heights {
			z := (2*float64(j)+1)/float64(heights) - 1
			across := r * math.Sqrt(1-z*z)
			h[0], h[1], h[2] = across*cos, across*sin, r*z
			sum += f(h[:d])
		}
	}
	return sum / float64(azimuths*heights)
}
