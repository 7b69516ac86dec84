package ohser

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"hyperlat/core/internal/autocorr"
	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/memory"
	"hyperlat/core/internal/region"
	"hyperlat/core/pattern"
)

// DefaultVoxel returns 1/8 of the mean spacing or of the window's MaxRadius,
// whichever is less. Where that would make more than 2²⁵ voxels it grows, up to 1/2
// of the spacing or 1/4 of MaxRadius.
func DefaultVoxel(p *pattern.Pattern) float64 {
	frame, volume := region.FrameOf(p.Window()), 1.0
	for a := range p.Dim() {
		volume *= frame.Length(a)
	}
	coarse := math.Pow(volume/(1<<25), 1/float64(p.Dim()))
	spacing, thin := p.Spacing(), p.Window().MaxRadius()
	return min(max(min(spacing, thin)/8, coarse), spacing/2, thin/4)
}

// grid is a pattern's points, sorted into voxels. The voxels fill a box or a
// cell exactly, and line up with those of a mask.
type grid struct {
	frame *region.Frame
	// coords holds the points, and slabs the voxels along each axis, which may end in a part of one.
	coords, slabs []float64
	shape         []int
	steps         [][]float64
	// lines is the number of lines along each leading axis on which a row of
	// voxels is measured against the window.
	lines [2]int
	// Row i has points in the voxels last[starts[i]:starts[i+1]].
	starts []int
	last   []int32
	// weights is nil for unit weights. SortByRow puts it in the order of last.
	weights []float64
	// mean is the mean count, or weight, in a voxel inside the window, of the given volume.
	mean, volume float64
}

func newGrid(p *pattern.Pattern, weights []float64, voxel float64) (*grid, error) {
	w, d := p.Window(), p.Dim()
	g := &grid{frame: region.FrameOf(w), coords: p.Coords(), slabs: make([]float64, d), weights: weights, lines: [2]int{1, 1}, volume: 1}
	grain, slabs, rows := region.Grain(w), g.slabs, 1.0
	for a := range d {
		length, lines := g.frame.Length(a), 16.0/float64(int(1)<<(d-1))
		slabs[a] = math.Ceil(length / voxel * (1 - 1e-9))
		if grain != nil {
			lines = max(math.Floor(voxel/grain[a]*(1+1e-9)), 1)
			slabs[a] = math.Round(length/grain[a]) * math.Ceil(grain[a]/voxel*(1-1e-9)) / lines
		}
		if slabs[a] > 1<<30 {
			return nil, fault.Input("a voxel of %g cuts the window into %.3g slabs; make it larger", voxel, slabs[a])
		}
		if a < d-1 {
			g.lines[a], rows = int(lines), rows*math.Ceil(slabs[a])
		}
		g.shape = append(g.shape, int(math.Ceil(slabs[a])))
		g.steps = append(g.steps, floats.ScaleTo(make([]float64, d), 1/slabs[a], g.frame.Edges[a]))
		if g.volume *= length / slabs[a]; g.frame.Filled && a == d-1 {
			g.volume = w.Volume() / (rows * slabs[a])
		}
	}
	if g.mean = p.Intensity() * g.volume; weights != nil {
		g.mean = floats.Sum(weights) / w.Volume() * g.volume
	}
	return g, nil
}

// voxelOf returns the index along an axis of the voxel that holds point i.
func (g *grid) voxelOf(i, axis int) int {
	d := len(g.shape)
	return g.frame.Slab(axis, g.slabs[axis], g.coords[i*d:][:d])
}

// autocorrelation returns that of the counts less their means, by the cheaper way.
func (g *grid) autocorrelation(ctx context.Context, lags []int) ([]float64, error) {
	if sparse := g.sparse(lags); g.frame.Filled && sparse.Cheaper() {
		return sparse.Lags(ctx)
	}
	if err := g.sortByRow(); err != nil {
		return nil, err
	}
	return autocorr.Lags(ctx, autocorr.Array{Shape: g.shape, Periodic: g.frame.Periodic, Row: g.fluctuation}, lags)
}

func (g *grid) sparse(lags []int) autocorr.Sparse {
	return autocorr.Sparse{Shape: g.shape, Periodic: g.frame.Periodic, Reach: lags,
		Count: len(g.coords) / len(g.shape), Place: g.voxelOf, Weights: g.weights, Mean: g.mean}
}

// sortByRow fills starts and last, and puts the weights in that order.
func (g *grid) sortByRow() error {
	d, rows := len(g.shape), 1.0
	for _, n := range g.shape[:d-1] {
		rows *= float64(n)
	}
	n, weights := len(g.coords)/d, g.weights
	if err := memory.Check(8*rows+4*float64(n)+8*float64(len(weights)), fmt.Sprintf("a grid of %v voxels", g.shape)); err != nil {
		return err
	}
	rowOf := func(i int) (row int) {
		for a := range d - 1 {
			row = row*g.shape[a] + g.voxelOf(i, a)
		}
		return row
	}
	g.starts, g.last, g.weights = make([]int, int(rows)+1), make([]int32, n), slices.Clone(weights)
	for i := range n {
		g.starts[rowOf(i)]++
	}
	for i := range int(rows) {
		g.starts[i+1] += g.starts[i]
	}
	for i := range n {
		start := &g.starts[rowOf(i)]
		*start--
		g.last[*start] = int32(g.voxelOf(i, d-1))
		if weights != nil {
			g.weights[*start] = weights[i]
		}
	}
	return nil
}

// coverage writes, over zeros, the share of each voxel of a row that is in the window.
func (g *grid) coverage(row int, dst []float64) {
	if g.frame.Filled {
		floats.AddConst(1, dst)
		return
	}
	d := len(g.shape)
	index := [2]int{row}
	if d == 3 {
		index = [2]int{row / g.shape[1], row % g.shape[1]}
	}
	at, lines := make([]float64, d-1), g.lines[0]*g.lines[1]
	var ends []float64
	for line := range lines {
		for a, sub := range []int{line / g.lines[1], line % g.lines[1]}[:d-1] {
			at[a] = g.frame.Origin[a] + (float64(index[a])+(float64(sub)+0.5)/float64(g.lines[a]))*g.steps[a][a]
		}
		ends = g.frame.Part.Chords(ends[:0], at)
		for i, end := range ends {
			ends[i] = (end - g.frame.Origin[d-1]) / g.steps[d-1][d-1]
		}
		autocorr.AddChordEnds(dst, ends, 1/float64(lines))
	}
	floats.CumSum(dst, dst)
}

// fluctuation writes, over zeros, the counts in a row less their means.
func (g *grid) fluctuation(row int, dst []float64) {
	g.coverage(row, dst)
	floats.Scale(-g.mean, dst)
	for i := g.starts[row]; i < g.starts[row+1]; i++ {
		if g.weights == nil {
			dst[g.last[i]]++
		} else {
			dst[g.last[i]] += g.weights[i]
		}
	}
}
