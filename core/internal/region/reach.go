package region

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"hyperlat/core/internal/linear"
	"hyperlat/core/window"
)

// A window supports three distances. Its MaxRadius is the least, and sets all
// defaults. Up to Reach, every direction is seen. Up to IsotropicReach, some are.

// mostTurns bounds how many periods along one basis vector a search for images goes.
const mostTurns = 8

// HalfPeriod returns half the length of the shortest translation under which w
// repeats, or +Inf. Below it no point is near two images of another. For a basis
// so slanted that this is over 8 times the distance between two faces, it
// returns that.
func HalfPeriod(w window.Window) float64 {
	var periods []linear.Vector
	for _, period := range w.Periods() {
		periods = append(periods, linear.VectorOf(period))
	}
	linear.Reduce(periods)
	half := math.Inf(1)
	for _, period := range periods {
		half = min(half, period.Norm()/2)
	}
	f := FrameOf(w)
	for a, periodic := range f.Periodic {
		if periodic {
			half = min(half, mostTurns*f.Thickness(a))
		}
	}
	return half
}

// Thickness returns the distance between the faces across an axis.
func (f *Frame) Thickness(axis int) float64 {
	return 1 / linear.MatrixOf(f.Edges).Dual()[axis].Norm()
}

// Turns returns, for each period of w, how many of it may lie between a place in
// w and an image of another that is within HalfPeriod.
func Turns(w window.Window) (turns []int) {
	f, half := FrameOf(w), HalfPeriod(w)
	for a, periodic := range f.Periodic {
		if periodic {
			turns = append(turns, 1+int(half/f.Thickness(a)))
		}
	}
	return turns
}

// Reach returns the distance below which w overlaps its copy shifted any way, and
// no point is near two images of another. It is w.MaxRadius, or in a tilted cell more.
func Reach(w window.Window) float64 {
	if Kind(w) != "cell" {
		return w.MaxRadius()
	}
	f, reach := FrameOf(w), HalfPeriod(w)
	for a, periodic := range f.Periodic {
		if !periodic {
			reach = min(reach, f.Thickness(a))
		}
	}
	return max(reach, w.MaxRadius())
}

// IsotropicReach returns the distance up to which the mean set covariance corrects
// for the edge of w. Where w is thin, that is more than Reach: half the diagonal
// of its bounds, or half its shortest period.
func IsotropicReach(w window.Window) float64 {
	lower, upper := w.Bounds()
	far := min(floats.Distance(lower, upper, 2)/2, HalfPeriod(w))
	if kind := Kind(w); kind == "polygon" || kind == "mask" {
		// Their mean is a sum over directions, of which too few would lie in the window.
		far = min(far, []float64{1, 200, 32}[w.Dim()-1]*w.MaxRadius())
	}
	return max(far, Reach(w))
}
