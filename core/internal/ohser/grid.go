package ohser

import (
	"fmt"
	"math"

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
	shape []int
	steps [][]float64
	// lines is the number of lines along each leading axis on which a row of
	// voxels is measured against the window.
	lines [2]int
	// Row i has points in the voxels last[starts[i]:starts[i+1]].
	starts []int
	last   []int32
	// weights is in the order of last, or nil for unit weights.
	weights []float64
	// mean is the mean count, or weight, in a voxel inside the window, of the given volume.
	mean, volume float64
}

func newGrid(p *pattern.Pattern, weights []float64, voxel float64) (*grid, error) {
	w, d := p.Window(), p.Dim()
	g := &grid{frame: region.FrameOf(w), lines: [2]int{1, 1}, volume: 1}
	grain, slabs, rows := region.Grain(w), make([]float64, d), 1.0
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
	if err := memory.Check(8*rows+4*float64(p.Len())+8*float64(len(weights)), fmt.Sprintf("a grid of %v voxels", g.shape)); err != nil {
		return nil, err
	}
	g.mean = p.Intensity() * g.volume
	if weights != nil {
		g.weights, g.mean = make([]float64, len(weights)), floats.Sum(weights)/w.Volume()*g.volume
	}

	rowOf := func(x []float64) (row int) {
		for a := range d - 1 {
			row = row*g.shape[a] + g.frame.Slab(a, slabs[a], x)
		}
		return row
	}
	g.starts, g.last = make([]int, int(rows)+1), make([]int32, p.Len())
	for i := range g.last {
		g.starts[rowOf(p.Coords()[i*d:][:d])]++
	}
	for i := range int(rows) {
		g.starts[i+1] += g.starts[i]
	}
	for i := range g.last {
		x := p.Coords()[i*d:][:d]
		start := &g.starts[rowOf(x)]
		*start--
		g.last[*start] = int32(g.frame.Slab(d-1, slabs[d-1], x))
		if weights != nil {
			g.weights[*start] = weights[i]
		}
	}
	return g, nil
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
