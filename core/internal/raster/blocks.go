package raster

import (
	"context"
	"math"

	"hyperlat/core/internal/memory"
	"hyperlat/core/internal/region"
)

// Cell is what a block of voxels holds. Values are less the grid's mean.
type Cell struct {
	Sum, Least, Most float64
	// Inside counts the voxels that are in the mask, of Voxels.
	Inside, Voxels int
}

func (c *Cell) add(v float64) {
	c.Sum, c.Inside = c.Sum+v, c.Inside+1
	// These branches are seldom taken, and so quicker than min and max.
	if v < c.Least {
		c.Least = v
	}
	if v > c.Most {
		c.Most = v
	}
}

// Blocks cuts a grid into cells that are equal to within a voxel.
type Blocks struct {
	region.Grid
	Cells []Cell
	shape []int
}

// Blocks returns so many cells along each axis, or one for each voxel if that is fewer.
func (g *Grid) Blocks(ctx context.Context, counts []int) (*Blocks, error) {
	b, size := &Blocks{shape: g.Shape}, 1
	for a, n := range counts {
		b.Counts = append(b.Counts, max(min(n, g.Shape[a]), 1))
		size *= b.Counts[a]
	}
	if err := memory.Check(49*float64(size), "the sums over blocks of voxels"); err != nil {
		return nil, err
	}
	b.Cells, b.Inside = make([]Cell, size), make([]bool, size)
	for i := range b.Cells {
		b.Cells[i].Least, b.Cells[i].Most = math.Inf(1), math.Inf(-1)
	}
	last := g.Dim() - 1
	edges := make([]int, b.Counts[last]+1)
	for column := range edges {
		edges[column] = b.Edge(last, column)
	}
	err := g.Walk(ctx, func(at [3]int, start int, values []float64) {
		row := 0
		for a := range last {
			row = (row + at[a]*b.Counts[a]/g.Shape[a]) * b.Counts[a+1]
		}
		for i, column := 0, at[last]*b.Counts[last]/g.Shape[last]; i < len(values); column++ {
			c, end := &b.Cells[row+column], min(edges[column+1]-at[last], len(values))
			for c.Voxels += end - i; i < end; i++ {
				if g.Inside(start + i) {
					c.add(values[i])
				}
			}
		}
	})
	for i, c := range b.Cells {
		b.Inside[i] = c.Inside == c.Voxels
	}
	return b, err
}

// Edge returns the first voxel of a cell along an axis.
func (b *Blocks) Edge(axis, cell int) int {
	return (cell*b.shape[axis] + b.Counts[axis] - 1) / b.Counts[axis]
}

// Voxels returns the first voxel of a block of cells, and the one after its last.
func (b *Blocks) Voxels(block region.Block) (from, to [3]int) {
	for a := range b.Counts {
		from[a], to[a] = b.Edge(a, block.From[a]), b.Edge(a, block.To[a])
	}
	return from, to
}

// The search for boxes ends at mostBoxes, or at one under leastBox of the largest
// one's volume, whose longest wave is too short to add anything.
const (
	mostBoxes = 64
	leastBox  = 0.02
)

// Boxes returns blocks of voxels that do not overlap and fill most of the mask, the largest first.
func (g *Grid) Boxes(ctx context.Context) (boxes []region.Block, err error) {
	most := region.MostCells(g.Dim())
	b, err := g.Blocks(ctx, []int{most, most, most}[:g.Dim()])
	if err != nil {
		return nil, err
	}
	for largest := 0; len(boxes) < mostBoxes && ctx.Err() == nil; {
		block := b.LargestBlock(b.Inside)
		largest = max(largest, block.Cells())
		if float64(block.Cells()) <= leastBox*float64(largest) {
			break
		}
		for cell := range b.CellsOf(block) {
			b.Inside[cell] = false
		}
		from, to := b.Voxels(block)
		boxes = append(boxes, region.Block{From: from, To: to})
	}
	return boxes, ctx.Err()
}

// Profiles returns, for each axis, the sums of the values less the mean over the slices across it.
func (g *Grid) Profiles(ctx context.Context) (profiles [][]float64, err error) {
	for _, n := range g.Shape {
		profiles = append(profiles, make([]float64, n))
	}
	last := g.Dim() - 1
	return profiles, g.Walk(ctx, func(at [3]int, _ int, values []float64) {
		sum, along := 0.0, profiles[last][at[last]:]
		for i, v := range values {
			sum, along[i] = sum+v, along[i]+v
		}
		for a := range last {
			profiles[a][at[a]] += sum
		}
	})
}
