// Package raster computes on the voxels of a field: its Fourier transform, the size
// of its grains, and its sums over slices and blocks.
package raster

import (
	"context"
	"slices"

	"hyperlat/core/internal/memory"
	"hyperlat/core/window"
)

// Grid is a row-major array of voxels in one to three dimensions. Nothing changes it.
type Grid struct {
	Shape           []int
	Spacing, Origin []float64
	Periodic        []bool
	// One of Values and Flags is nil. Mask is nil if every voxel counts.
	Values      []float64
	Flags, Mask []bool
	// Mean is that of the Count voxels in the mask.
	Mean  float64
	Count int
}

// Field is what package field offers.
type Field interface {
	Shape() []int
	Spacing() []float64
	Origin() []float64
	Periodic() []bool
	Values() []float64
	Flags() []bool
	Mask() []bool
	Mean() float64
	Len() int
}

// Of returns a field's voxels, without a copy.
func Of(f Field) *Grid {
	return &Grid{f.Shape(), f.Spacing(), f.Origin(), f.Periodic(), f.Values(), f.Flags(), f.Mask(), f.Mean(), f.Len()}
}

// Dim returns the number of axes.
func (g *Grid) Dim() int { return len(g.Shape) }

// Size returns the number of voxels, in the mask or not.
func (g *Grid) Size() int { return g.Stride(-1) }

// Stride returns the step in the array from a voxel to the next along an axis.
func (g *Grid) Stride(axis int) int {
	stride := 1
	for _, n := range g.Shape[axis+1:] {
		stride *= n
	}
	return stride
}

// Voxel returns the volume of a voxel.
func (g *Grid) Voxel() float64 {
	volume := 1.0
	for _, side := range g.Spacing {
		volume *= side
	}
	return volume
}

// Volume returns that of the voxels in the mask.
func (g *Grid) Volume() float64 { return float64(g.Count) * g.Voxel() }

// Sides returns the length along each axis.
func (g *Grid) Sides() (sides []float64) {
	for a, n := range g.Shape {
		sides = append(sides, float64(n)*g.Spacing[a])
	}
	return sides
}

// Box returns the window of all voxels, in the mask or not.
func (g *Grid) Box() (window.Window, error) {
	upper := g.Sides()
	for a, origin := range g.Origin {
		upper[a] += origin
	}
	return window.NewBox(g.Origin, upper, g.Periodic...)
}

// Inside reports whether a voxel is in the mask.
func (g *Grid) Inside(i int) bool { return g.Mask == nil || g.Mask[i] }

// Bit returns 1 for true and 0 for false, without a branch.
func Bit(flag bool) (bit uint8) {
	if flag {
		bit = 1
	}
	return bit
}

// Less writes the voxels from start on, less offset, and 0 outside the mask.
func (g *Grid) Less(offset float64, dst []float64, start int) {
	if g.Flags != nil {
		levels := [2]float64{-offset, 1 - offset}
		for i, flag := range g.Flags[start:][:len(dst)] {
			dst[i] = levels[Bit(flag)&1]
		}
	} else {
		for i, v := range g.Values[start:][:len(dst)] {
			dst[i] = v - offset
		}
	}
	if g.Mask != nil {
		for i, inside := range g.Mask[start:][:len(dst)] {
			if !inside {
				dst[i] = 0
			}
		}
	}
}

// longestStretch keeps a stretch of a row in the cache.
const longestStretch = 4096

// Walk calls visit, in order, on stretches of the rows along the last axis. It gives the
// place and the index of the first voxel, and the values less the mean.
func (g *Grid) Walk(ctx context.Context, visit func(at [3]int, start int, values []float64)) error {
	last := g.Dim() - 1
	n, buffer := g.Shape[last], make([]float64, longestStretch)
	for start, size := 0, g.Size(); start < size; {
		if err := ctx.Err(); err != nil {
			return err
		}
		var at [3]int
		for a, rest := last, start; a >= 0; a-- {
			at[a], rest = rest%g.Shape[a], rest/g.Shape[a]
		}
		values := buffer[:min(longestStretch, n-at[last])]
		g.Less(g.Mean, values, start)
		visit(at, start, values)
		start += len(values)
	}
	return nil
}

// Crop returns a copy of the voxels from one place up to another, which are all in the mask.
// Its Mean stays that of the whole.
func (g *Grid) Crop(ctx context.Context, from, to [3]int) (*Grid, error) {
	part := &Grid{Spacing: g.Spacing, Periodic: make([]bool, g.Dim()), Mean: g.Mean}
	for a := range g.Shape {
		part.Shape, part.Origin = append(part.Shape, to[a]-from[a]), append(part.Origin, g.Origin[a]+float64(from[a])*g.Spacing[a])
	}
	part.Count = part.Size()
	bytes := float64(part.Count)
	if g.Flags == nil {
		bytes *= 8
	}
	if err := memory.Check(bytes, "a box in the mask"); err != nil {
		return nil, err
	}
	if g.Flags != nil {
		part.Flags = make([]bool, 0, part.Count)
	} else {
		part.Values = make([]float64, 0, part.Count)
	}
	last := g.Dim() - 1
	n := part.Shape[last]
	for row := 0; row < part.Count/n && ctx.Err() == nil; row++ {
		start := from[last]
		for a, rest := last-1, row; a >= 0; a-- {
			start, rest = start+(from[a]+rest%part.Shape[a])*g.Stride(a), rest/part.Shape[a]
		}
		if g.Flags != nil {
			part.Flags = append(part.Flags, g.Flags[start:][:n]...)
		} else {
			part.Values = append(part.Values, g.Values[start:][:n]...)
		}
	}
	return part, ctx.Err()
}

// Averaged returns the means over all axes but the kept ones. Its mask
// has the places that are in the grid's all the way through.
func (g *Grid) Averaged(ctx context.Context, kept []int) (*Grid, error) {
	flat := &Grid{}
	for _, a := range kept {
		flat.Shape, flat.Spacing = append(flat.Shape, g.Shape[a]), append(flat.Spacing, g.Spacing[a])
		flat.Origin, flat.Periodic = append(flat.Origin, g.Origin[a]), append(flat.Periodic, g.Periodic[a])
	}
	if err := memory.Check(9*float64(flat.Size()), "the means across the field"); err != nil {
		return nil, err
	}
	var strides [3]int
	for i, a := range kept {
		strides[a] = flat.Stride(i)
	}
	flat.Values, flat.Mask = make([]float64, flat.Size()), slices.Repeat([]bool{true}, flat.Size())
	share := float64(flat.Size()) / float64(g.Size())
	err := g.Walk(ctx, func(at [3]int, start int, values []float64) {
		to := at[0]*strides[0] + at[1]*strides[1] + at[2]*strides[2]
		for i, v := range values {
			flat.Values[to] += share * v
			flat.Mask[to] = flat.Mask[to] && g.Inside(start+i)
			to += strides[g.Dim()-1]
		}
	})
	for i, inside := range flat.Mask {
		flat.Values[i] += g.Mean
		if inside {
			flat.Mean, flat.Count = flat.Mean+flat.Values[i], flat.Count+1
		}
	}
	flat.Mean /= float64(max(flat.Count, 1))
	if flat.Count == flat.Size() {
		flat.Mask = nil
	}
	return flat, err
}
