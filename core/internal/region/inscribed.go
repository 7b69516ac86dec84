package region

import (
	"context"
	"math"
	"slices"

	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/parallel"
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
	lower, upper := w.Bounds()
	d, grain := len(lower), Grain(w)
	n, step := [3]int{1, 1, 1}, make([]float64, d)
	for a := range d {
		cells := []float64{1 << 20, 512, 64}[d-1]
		if step[a] = (upper[a] - lower[a]) / cells; grain != nil {
			count := math.Round((upper[a] - lower[a]) / grain[a])
			stride := math.Ceil(count / cells)
			step[a], cells = stride*grain[a], math.Floor(count/stride)
		}
		n[3-d+a] = int(cells)
	}
	corner := func(dst []float64, at [3]int, inset float64) {
		for a := range dst {
			dst[a] = lower[a] + (float64(at[3-d+a])+inset)*step[a]
		}
	}
	// The inset keeps a cell that only touches the boundary.
	const inset = 1e-6
	inside := make([]bool, n[0]*n[1]*n[2])
	err := parallel.Chunks(ctx, len(inside), 256, func(_, from, to int) error {
		lo, hi := make([]float64, d), make([]float64, d)
		for i := from; i < to; i++ {
			at := [3]int{i / n[2] / n[1], i / n[2] % n[1], i % n[2]}
			corner(lo, at, inset)
			corner(hi, at, 1-inset)
			inside[i] = Holds(w, lo, hi)
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	from, to := largestBlock(inside, n)
	if from == to {
		return nil, fault.Input("the window (%v) is too thin or too ragged to hold a box; crop the pattern to a box yourself", w)
	}
	lo, hi := make([]float64, d), make([]float64, d)
	corner(lo, from, inset)
	corner(hi, to, -inset)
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

// largestBlock returns the corners of the largest block that is all true. For
// each range of planes it finds the largest rectangle under each row's histogram.
func largestBlock(inside []bool, n [3]int) (from, to [3]int) {
	best, size := 0, n[1]*n[2]
	heights, stack := make([]int, n[2]+1), []int(nil)
	for x0 := range n[0] {
		common := slices.Clone(inside[x0*size:][:size])
		for x1 := x0; x1 < n[0]; x1++ {
			clear(heights)
			for y := range n[1] {
				for z := range n[2] {
					i := y*n[2] + z
					heights[z]++
					if common[i] = common[i] && inside[x1*size+i]; !common[i] {
						heights[z] = 0
					}
				}
				stack = append(stack[:0], -1)
				for z, height := range heights {
					for len(stack) > 1 && heights[stack[len(stack)-1]] >= height {
						tall, left := heights[stack[len(stack)-1]], stack[len(stack)-2]+1
						if volume := (x1 - x0 + 1) * tall * (z - left); volume > best {
							best, from, to = volume, [3]int{x0, y + 1 - tall, left}, [3]int{x1 + 1, y + 1, z}
						}
						stack = stack[:len(stack)-1]
					}
					stack = append(stack, z)
				}
			}
		}
	}
	return from, to
}
