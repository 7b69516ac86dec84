package nearest

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"hyperlat/core/internal/memory"
	"hyperlat/core/internal/pairs"
	"hyperlat/core/internal/parallel"
)

// grid holds points in the order of their cubic cells. Missing axes come first, with one cell each.
type grid struct {
	dim          int
	lower, upper vector
	side, scale  float64
	n            [3]int
	// columns holds the three coordinates and the row in the set. Each ends in overhang far points.
	columns [4][]float64
	// cells holds the cell of each point.
	cells []int32
	// starts[margin+c] is the first point of cell c. So many empty cells lie before and after the others.
	starts []int32
	margin int
	// Cell c and those that touch it are among the three from starts[c+row] on, for the rows in rows.
	rows   []int
	shifts []vector
}

const (
	// perCell is the mean number of points in a cell. With more, three cells often overflow
	// a step of the vector kernels; with fewer, the nearest point is often beyond them.
	perCell = 1.25
	// mostCrowding is the most points that a point may share its cell with, on average.
	mostCrowding = 24
	// overhang is the step of the vector kernels, which may read so far beyond the last point.
	overhang = 8
	// A band is 1<<bandShift consecutive cells, whose points fit in the second cache.
	bandShift = 12
)

// lift returns a point of fewer dimensions with its coordinates on the last axes.
// Unlike an array, they stay in registers.
func lift(row []float64) (x, y, z float64) {
	switch len(row) {
	case 1:
		return 0, 0, row[0]
	case 2:
		return 0, row[0], row[1]
	}
	return row[0], row[1], row[2]
}

func lifted(row []float64) vector {
	x, y, z := lift(row)
	return vector{x, y, z}
}

func (g *grid) len() int { return len(g.columns[3]) - overhang }

func (g *grid) cellAlong(a int, v float64) int {
	return min(max(int((v-g.lower[a])*g.scale), 0), g.n[a]-1)
}

// locate finds the cells of the first rows of coords.
func (g *grid) locate(cells []int32, coords []float64) {
	for i := range cells {
		x, y, z := lift(coords[i*g.dim:][:g.dim])
		cells[i] = int32((g.cellAlong(0, x)*g.n[1]+g.cellAlong(1, y))*g.n[2] + g.cellAlong(2, z))
	}
}

// newGrid returns nil for points that are too crowded, or that fill no box.
func newGrid(ctx context.Context, s pairs.Set) (*grid, error) {
	d, n := s.Dim, len(s.Coords)/s.Dim
	lower, upper, err := s.Bounds(ctx)
	if err != nil {
		return nil, err
	}
	g := &grid{dim: d, lower: lifted(lower), upper: lifted(upper), n: [3]int{1, 1, 1}}
	g.side = math.Pow(perCell/float64(n), 1/float64(d))
	for a := range d {
		g.side *= math.Pow(upper[a]-lower[a], 1/float64(d))
	}
	g.scale = 1 / g.side
	cells := 1.0
	for a := 3 - d; a < 3; a++ {
		along := math.Floor((g.upper[a]-g.lower[a])*g.scale) + 1
		g.n[a], cells = int(along), cells*along
	}
	if !(cells <= 4*float64(n) && cells < math.MaxInt32 && n < math.MaxInt32) {
		return nil, nil
	}
	g.findRows()
	if err := memory.Check(48*float64(n)+4*(cells+2*float64(g.margin)), "the search for nearest neighbours"); err != nil {
		return nil, err
	}
	for _, shift := range s.Shifts()[1:] {
		g.shifts = append(g.shifts, lifted(shift[:d]))
	}
	return g.sort(ctx, s.Coords, int(cells))
}

// findRows sets rows and margin. At a face some rows belong to far cells, which does no harm.
func (g *grid) findRows() {
	g.rows, g.margin = []int{0}, 1
	for a, stride := range []int{g.n[1] * g.n[2], g.n[2]} {
		if g.n[a] == 1 {
			continue
		}
		for _, row := range g.rows {
			g.rows = append(g.rows, row+stride, row+2*stride)
		}
		g.margin += stride
	}
}

// sort fills the grid, or returns nil if it would be crowded. Points go to their band
// first and then to their cell, since going there at once would miss the cache each time.
func (g *grid) sort(ctx context.Context, coords []float64, count int) (*grid, error) {
	n := len(coords) / g.dim
	cells, ends, err := g.sortIntoBands(ctx, coords, count)
	if err != nil {
		return nil, err
	}
	crowding, scratch := make([]float64, len(ends)-1), make([][]float64, parallel.Threads(ctx))
	err = parallel.For(ctx, len(crowding), func(worker, band int) error {
		lo, hi, first := ends[band], ends[band+1], band<<bandShift
		starts := g.starts[g.margin+first:][:min(1<<bandShift, count-first)]
		crowding[band] = rank(cells[lo:hi], g.cells, starts, int32(lo))
		if crowding[band] > mostCrowding*float64(n) {
			return nil
		}
		for _, column := range g.columns[3-g.dim:] {
			scratch[worker] = append(scratch[worker][:0], column[lo:hi]...)
			values := scratch[worker]
			for i, place := range cells[lo:hi] {
				column[place] = values[i]
			}
		}
		return nil
	})
	if err != nil || floats.Sum(crowding) > mostCrowding*float64(n) {
		return nil, err
	}
	for c := g.margin + count; c < len(g.starts); c++ {
		g.starts[c] = int32(n)
	}
	return g, nil
}

// rank replaces the cells of a band's points by their places, which begin at first, and fills in
// the band's starts and its part of sorted. It returns the sum of the squares of the cells' counts.
func rank(cells, sorted, starts []int32, first int32) (crowding float64) {
	const mask = 1<<bandShift - 1
	var next [1 << bandShift]int32
	for _, cell := range cells {
		next[cell&mask]++
	}
	for c := range starts {
		count := next[c&mask]
		starts[c], next[c&mask] = first, first
		first, crowding = first+count, crowding+float64(count)*float64(count)
	}
	for i, cell := range cells {
		place := next[cell&mask]
		cells[i], sorted[place], next[cell&mask] = place, cell, place+1
	}
	return crowding
}

// sortIntoBands makes room for the grid and fills its columns. It returns the cell of each point
// in them, and the bounds of the bands.
func (g *grid) sortIntoBands(ctx context.Context, coords []float64, count int) (cells []int32, ends []int, err error) {
	d, n, bands := g.dim, len(coords)/g.dim, (count-1)>>bandShift+1
	size := max(1<<16, 16*bands) // So the counts of all parts take less memory than the points.
	given, next := memory.Large[int32](n), make([][]int32, (n+size-1)/size)
	// Memory that is used again has to be cleared, so it is made beside the counting.
	makers := []func(){
		func() { cells = memory.Large[int32](n) },
		func() { g.starts = memory.Large[int32](count + 2*g.margin + 1) },
	}
	for a := range g.columns {
		makers = append(makers, func() {
			g.columns[a] = memory.Large[float64](n + overhang)
			copy(g.columns[a][n:], slices.Repeat([]float64{math.Inf(1)}, overhang))
		})
	}
	err = parallel.For(ctx, len(makers)+len(next), func(_, job int) error {
		part := job - len(makers)
		if part < 0 {
			makers[job]()
			return nil
		}
		counts := make([]int32, bands)
		lo, hi := part*size, min(n, (part+1)*size)
		g.locate(given[lo:hi], coords[lo*d:])
		for _, cell := range given[lo:hi] {
			counts[cell>>bandShift]++
		}
		next[part] = counts
		return nil
	})
	if err != nil {
		return nil, nil, err
	}
	ends = make([]int, bands+1)
	for band := range bands {
		at := int32(ends[band])
		for _, counts := range next {
			counts[band], at = at, at+counts[band]
		}
		ends[band+1] = int(at)
	}
	g.cells = given // Its memory is free again once the points are in their bands.
	return cells, ends, parallel.Chunks(ctx, n, size, func(_, lo, hi int) error {
		places, free := given[lo:hi], next[lo/size]
		for i, cell := range places {
			places[i] = free[cell>>bandShift]
			free[cell>>bandShift]++
			cells[places[i]] = cell
		}
		// A column at a time keeps the lines being filled few enough for the cache.
		for a, column := range g.columns[3-d : 3] {
			for i, place := range places {
				column[place] = coords[(lo+i)*d+a]
			}
		}
		for i, place := range places {
			g.columns[3][place] = float64(lo + i)
		}
		return nil
	})
}
