package modes

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"hyperlat/core/internal/region"
	"hyperlat/core/window"
)

// Resolves reports whether each mode of a window has one angle to a unit vector. Sines hold
// a wave and its mirror image, so the vector must be along one of them or across them all.
func Resolves(w window.Window, direction []float64) bool {
	frame := region.FrameOf(w)
	for a, edge := range frame.Edges {
		// Directions that were typed to seven digits are exact.
		if cos := math.Abs(floats.Dot(edge, direction)) / frame.Length(a); !frame.Periodic[a] && min(cos, 1-cos) > 1e-6 {
			return false
		}
	}
	return frame.Filled
}

// Sines returns the sine of the angle between each mode and a unit vector that the window Resolves.
func (b *Basis) Sines(direction []float64) []float64 {
	steps, sines := b.family.(*box).step, make([]float64, len(b.modes))
	for j, m := range b.modes {
		along := 0.0
		for a := range direction {
			along += float64(m.index[a]) * floats.Dot(steps[a][:len(direction)], direction)
		}
		sines[j] = math.Sqrt(max(1-along*along/(m.k*m.k), 0))
	}
	return sines
}
