package region

import (
	"context"
	"math"
	"slices"

	"hyperlat/core/internal/fault"
	"hyperlat/core/window"
)

// Grain returns the sides of a mask's voxels, and nil for other windows.
func Grain(w window.Window) []float64 { return slices.Clone(shapeOf(w).Grain()) }

// InscribedBox returns a large axis-aligned box inside w. A box is returned as
// it is, periodic axes included; all other results are not periodic. For a
// ball, a cylinder or a cell the box is the largest. For a polygon or a mask it
// is the largest on a grid, grown until each face meets the boundary.
func InscribedBox(ctx context.Context, w window.Window) (window.Window, error) {
	lower, upper := w.Bounds()
	d := len(lower)
	shrink := []float64{1, 1, 1}
	switch Kind(w) {
	case "box":
		return w, nil
	case "ball":
		shrink = slices.Repeat([]float64{math.Sqrt(1 / float64(d))}, d)
	case "cylinder":
		shrink[0], shrink[1] = math.Sqrt2/2, math.Sqrt2/2
	case "cell":
		shrink = cellShrink(FrameOf(w), lower, upper)
	default:
		return searchBox(ctx, w)
	}
	for a := range d {
		cut := (upper[a] - lower[a]) * (1 - shrink[a]) / 2
		lower[a], upper[a] = lower[a]+cut, upper[a]-cut
	}
	return window.NewBox(lower, upper)
}

// cellShrink returns the shares s of the bounding box's sides that maximise Πs
// while each fractional coordinate spans at most 1: Σₐ spans[i][a]·sₐ ≤ 1.
func cellShrink(f *Frame, lower, upper []float64) []float64 {
	d := len(lower)
	var spans [3][3]float64
	for a := range d {
		x := slices.Clone(f.Origin)
		x[a] += upper[a] - lower[a]
		for i := range d {
			spans[i][a] = math.Abs(f.Fraction(i, x))
		}
	}
	// At the optimum 1/sₐ = Σᵢ λᵢ spans[i][a]; each multiplier grows with its constraint's load.
	s, multipliers, worst := make([]float64, d), [3]float64{1, 1, 1}, 0.0
	for range 500 {
		for a := range s {
			s[a] = 1 / (multipliers[0]*spans[0][a] + multipliers[1]*spans[1][a] + multipliers[2]*spans[2][a])
		}
		worst = 0
		for i := range d {
			load := 0.0
			for a := range s {
				load += spans[i][a] * s[a]
			}
			multipliers[i], worst = multipliers[i]*load, max(worst, load)
		}
	}
	for a := range s {
		s[a] /= worst
	}
	return s
}

// searchBox finds the largest block of grid cells inside w, and grows it.
func searchBox(ctx context.Context, w window.Window) (window.Window, error) {
	grid, err := searchGrid(ctx, w)
	if err != nil {
		return nil, err
	}
	block := grid.LargestBlock(grid.Inside)
	if block.Cells() == 0 {
		return nil, errNoBox(w)
	}
	lower, upper := w.Bounds()
	lo, hi := grid.Corners(block)
	d := len(lower)
	for a := range d {
		for side, face := range []*float64{&lo[a], &hi[a]} {
			good, bad := *face, [2]float64{lower[a], upper[a]}[side]
			for range 40 {
				if *face = (good + bad) / 2; Holds(w, lo, hi) {
					good = *face
				} else {
					bad = *face
				}
			}
			*face = good
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
	}
	return window.NewBox(lo, hi)
}

func errNoBox(w window.Window) error {
	return fault.Input("the window (%v) is too thin or too ragged to hold a box; crop the pattern to a box yourself", w)
}

// searchGrid returns the grid on which boxes are sought in a polygon or a mask.
func searchGrid(ctx context.Context, w window.Window) (*Grid, error) {
	lower, upper := w.Bounds()
	d, grain := len(lower), Grain(w)
	counts, step := make([]int, d), make([]float64, d)
	for a := range d {
		cells := float64(MostCells(d))
		step[a] = (upper[a] - lower[a]) / cells
		if grain != nil {
			count := math.Round((upper[a] - lower[a]) / grain[a])
			stride := math.Ceil(count / cells)
			step[a], cells = stride*grain[a], math.Floor(count/stride)
		}
		counts[a] = int(cells)
	}
	return newGrid(ctx, w, counts, step)
}
