package nearest

import (
	"context"
	"math"

	"hyperlat/core/internal/kdtree"
	"hyperlat/core/internal/memory"
	"hyperlat/core/internal/pairs"
	"hyperlat/core/internal/parallel"
	"hyperlat/core/internal/simd"
)

// Distances returns the distance from each row of places to the nearest point, or
// without places from each point to the nearest other. It is +Inf from limit on.
//
// Points that are spread evenly are sorted into a grid, which is several times
// quicker to build and to search than the tree that serves all others.
func Distances(ctx context.Context, s pairs.Set, places []float64, limit float64) ([]float64, error) {
	g, err := newGrid(ctx, s)
	if err != nil {
		return nil, err
	}
	// From within a void the search would pass ever more empty cells.
	const mostRings = 8
	if g != nil && (places == nil || limit <= mostRings*g.side) {
		return g.distances(ctx, places, limit)
	}
	tree, err := New(ctx, s)
	if err != nil {
		return nil, err
	}
	var found []Neighbor
	if places == nil {
		found, err = tree.Neighbors(ctx, limit)
	} else {
		found, err = tree.Nearest(ctx, places, limit)
	}
	distances := make([]float64, len(found))
	for i := range found {
		distances[i] = found[i].Distance
	}
	return distances, err
}

// probe is the search from one place. The assembly knows the order of the fields.
type probe struct {
	x vector
	// own is the row of the point that does not count, or −1.
	own  float64
	cell int
	// square is the least squared distance so far.
	square float64
}

// probeBatch probes fit in the nearest cache beside the points that they try.
const probeBatch = 256

// kernels holds the vector twin of aroundPlain at each level. It may try further points.
var kernels [simd.Levels]func(probes *float64, n int, columns *[4][]float64, starts *int32, rows []int)

func (g *grid) distances(ctx context.Context, places []float64, limit float64) ([]float64, error) {
	n := g.len()
	if places != nil {
		n = len(places) / g.dim
	}
	found := memory.Large[float64](n)
	return found, parallel.Chunks(ctx, n, 16*probeBatch, func(_, lo, hi int) error {
		batch := make([]probe, probeBatch)
		for ; lo < hi; lo += probeBatch {
			probes := batch[:min(probeBatch, hi-lo)]
			g.aim(probes, places, lo, limit*limit)
			g.settle(probes)
			for i := range probes {
				to, distance := lo+i, math.Sqrt(probes[i].square)
				if places == nil {
					to = int(probes[i].own)
				}
				if probes[i].square == limit*limit {
					distance = math.Inf(1)
				}
				found[to] = distance
			}
		}
		return nil
	})
}

// aim sets the probes at the rows of places from first on, or without places at those points of the grid.
func (g *grid) aim(probes []probe, places []float64, first int, square float64) {
	if places != nil {
		var cells [probeBatch]int32
		g.locate(cells[:len(probes)], places[first*g.dim:])
		for i := range probes {
			probes[i] = probe{lifted(places[(first+i)*g.dim:][:g.dim]), -1, int(cells[i]), square}
		}
		return
	}
	xs, ys, zs, ids, cells := g.columns[0][first:], g.columns[1][first:], g.columns[2][first:], g.columns[3][first:], g.cells[first:]
	for i := range probes {
		p := &probes[i]
		p.x[0], p.x[1], p.x[2], p.own, p.cell, p.square = xs[i], ys[i], zs[i], ids[i], int(cells[i]), square
	}
}

// settle lowers each probe's square to that of the nearest point.
func (g *grid) settle(probes []probe) {
	if kernel := kernels[simd.Active]; kernel != nil {
		kernel(&probes[0].x[0], len(probes), &g.columns, &g.starts[0], g.rows)
	} else {
		g.aroundPlain(probes)
	}
	// The cells around a place hold all points within a side of it, less the rounding of their bounds.
	certain, box := 0.999*g.side*g.side, kdtree.Node{Lower: g.lower, Upper: g.upper}
	for i := range probes {
		p := &probes[i]
		if p.square > certain {
			g.search(p, &p.x)
		}
		for _, shift := range g.shifts {
			moved := plus(p.x, shift)
			if box.Gap(moved[0], moved[1], moved[2]) < p.square {
				g.search(p, &moved)
			}
		}
	}
}

// aroundPlain tries the points of each probe's cell and of those that touch it.
func (g *grid) aroundPlain(probes []probe) {
	for i := range probes {
		p := &probes[i]
		for _, row := range g.rows {
			g.scan(p, &p.x, g.starts[p.cell+row], g.starts[p.cell+row+3])
		}
	}
}

// search tries all cells that could hold a point nearer to x than the probe's.
func (g *grid) search(p *probe, x *vector) {
	// Reach grows until it has found a point, so that a lone one costs no more than it must.
	for reach := 2 * g.side; ; reach *= 2 {
		// The excess covers the rounding of the cells' bounds.
		r := min(reach, math.Sqrt(p.square)) * (1 + 1e-9)
		from, to := g.cellAlong(2, x[2]-r), g.cellAlong(2, x[2]+r)
		jFrom, jTo := g.cellAlong(1, x[1]-r), g.cellAlong(1, x[1]+r)
		for i, iTo := g.cellAlong(0, x[0]-r), g.cellAlong(0, x[0]+r); i <= iTo; i++ {
			for j := jFrom; j <= jTo; j++ {
				row := g.starts[g.margin+(i*g.n[1]+j)*g.n[2]:]
				g.scan(p, x, row[from], row[to+1])
			}
		}
		if p.square <= reach*reach {
			return
		}
	}
}

// scan tries the points from one up to another.
func (g *grid) scan(p *probe, x *vector, from, to int32) {
	// Squares that are not negative have the order of their bits, which compare without a branch.
	least := math.Float64bits(p.square)
	xs, ys, zs, ids := g.columns[0][from:to], g.columns[1][from:to], g.columns[2][from:to], g.columns[3][from:to]
	for i, id := range ids {
		dx, dy, dz := xs[i]-x[0], ys[i]-x[1], zs[i]-x[2]
		bits := math.Float64bits(dx*dx + dy*dy + dz*dz)
		if id == p.own {
			bits = least
		}
		least = min(least, bits)
	}
	p.square = math.Float64frombits(least)
}
