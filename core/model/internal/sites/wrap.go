package sites

import (
	"math"

	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/linear"
	"hyperlat/core/internal/rng"
	"hyperlat/core/window"
)

// OpenAxes marks the axes of w along which no period moves.
func OpenAxes(w window.Window) (open [3]bool) {
	for b := range w.Dim() {
		open[b] = true
		for _, period := range w.Periods() {
			open[b] = open[b] && period[b] == 0
		}
	}
	return open
}

// CheckPeriods refuses a window whose periods and open axes do not span its space.
func CheckPeriods(w window.Window) error {
	axes := len(w.Periods())
	for _, open := range OpenAxes(w) {
		axes += bit(open)
	}
	if axes < w.Dim() {
		return fault.Unsupported("models are sampled in a partly periodic cell only if its periods lie along a coordinate axis or plane, and the window is a %v; turn the cell and its points", w)
	}
	return nil
}

// Admit wraps a displaced point x along the periods of w, and reports whether it
// is then in w. It takes w's bounds and open axes.
func Admit(s *rng.Source, w window.Window, lower, upper []float64, open [3]bool, x []float64) bool {
	periodic, lost := false, false
	for b, v := range x {
		if !open[b] {
			periodic, lost = true, lost || !(math.Abs(v-lower[b]) < 0x1p26*(upper[b]-lower[b]))
		}
	}
	if lost {
		// After so long a jump rounding hides the position on the torus, which is uniform.
		y := linear.VectorOf(lower)
		for _, period := range w.Periods() {
			y = y.Plus(s.Float64(), linear.VectorOf(period))
		}
		for b := range x {
			if !open[b] {
				x[b] = y[b]
			}
		}
	}
	if periodic {
		w.Wrap(x)
	}
	return w.Contains(x)
}
