package raster

import (
	"context"
	"math"
	"slices"

	"hyperlat/core/internal/special"
)

// Texture describes a field by the equal balls, on a level background, that have its
// variance, its skewness and its surface. For a picture of balls that do not touch, it
// finds those balls. It does not depend on which phase is which.
type Texture struct {
	// Grain is the mean spacing of those balls, and at least a voxel.
	Grain float64
	// Level is about the spectral density at k = 0 that they have if placed at random.
	Level float64
	// Noise is about what cutting them into whole voxels adds to the spectral density.
	// It is 0 for a field of many values, whose voxels may be partly filled.
	Noise float64
}

// mostPhases is the most values that a field of sharp phases is taken to have.
const mostPhases = 8

var (
	// crossings is the number of crossings of a line of unit length, for a unit of surface
	// in a unit of volume, averaged over directions.
	crossings = [3]float64{1, 2 / math.Pi, 0.5}
	// faceNoise is the variance of the number of voxels in a ball that is placed at random,
	// over the number of their free faces, averaged over radii. In the plane it is 0.4576 R
	// over 8 R, and in space 0.8375 R² over 6π R², from the lattice sums of |q|^(−d−1).
	faceNoise = [3]float64{1.0 / 12, 0.0572, 0.0444}
)

// Texture returns the size of the field's grains. All is 0 for a constant field.
func (g *Grid) Texture(ctx context.Context) (t Texture, err error) {
	var (
		second, third         float64
		steps, squares, pairs [3]float64
		phases                []float64
	)
	d, buffer := g.Dim(), make([]float64, longestStretch)
	// compare adds the steps along an axis between the voxels from first on and those so far off.
	compare := func(a int, here []float64, first, off int) {
		if len(here) == 0 {
			return
		}
		before := buffer[:len(here)]
		g.Less(g.Mean, before, first+off)
		var step, square, count float64
		for i, v := range here {
			if g.Mask == nil || g.Mask[first+i] && g.Mask[first+i+off] {
				v -= before[i]
				step, square, count = step+math.Abs(v), square+v*v, count+1
			}
		}
		steps[a], squares[a], pairs[a] = steps[a]+step, squares[a]+square, pairs[a]+count
	}
	err = g.Walk(ctx, func(at [3]int, start int, values []float64) {
		var sum2, sum3 float64
		for _, v := range values {
			sum2, sum3 = sum2+v*v, sum3+v*v*v
		}
		second, third = second+sum2, third+sum3
		for i := 0; g.Flags == nil && i < len(values) && len(phases) <= mostPhases; i++ {
			if g.Inside(start+i) && !slices.Contains(phases, values[i]) {
				phases = append(phases, values[i])
			}
		}
		for a := range d {
			// The voxels that open the axis have a neighbour before them only if it wraps around.
			opening := 0
			if at[a] == 0 && a < d-1 {
				opening = len(values)
			} else if at[a] == 0 {
				opening = 1
			}
			if g.Periodic[a] {
				compare(a, values[:opening], start, (g.Shape[a]-1)*g.Stride(a))
			}
			compare(a, values[opening:], start+opening, -g.Stride(a))
		}
	})
	var variation, faces float64
	for a := range d {
		variation += steps[a] / max(pairs[a], 1) / g.Spacing[a] / float64(d)
		faces += squares[a] / max(pairs[a], 1)
	}
	if err != nil || variation == 0 {
		return t, err
	}
	// Two levels with the shares φ and 1 − φ have the skewness (1 − 2φ)/√(φ(1 − φ)).
	variance := second / float64(g.Count)
	skewness := math.Abs(third) / float64(g.Count) / math.Pow(variance, 1.5)
	root := math.Hypot(skewness, 2)
	share, contrast := 2/(root*(root+skewness)), math.Sqrt(variance)*root
	surface := variation / contrast / crossings[d-1]
	ball := special.BallVolume(d, float64(d)*share/surface)
	t = Texture{Grain: max(special.Spacing(d, share/ball), slices.Max(g.Spacing)), Level: variance * ball}
	if len(phases) <= mostPhases {
		t.Noise = faceNoise[d-1] * faces * g.Voxel()
	}
	return t, nil
}
