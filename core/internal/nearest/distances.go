package nearest

import (
	"context"
	"math"

	"hyperlat/core/internal/memory"
	"hyperlat/core/internal/pairs"
	"hyperlat/core/internal/parallel"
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

// grid holds points in the order of their cubic cells. Missing axes come first, with one cell each.
type grid struct {
	dim          int
	lower, upper vector
	side, scale  float64
	n            [3]int
	// starts[c] is the first point of cell c.
	starts []int32
	points []point
	shifts []vector
}

const (
	// perCell is the mean number of points in a cell. Fewer mean more cells to visit,
	// and more mean more points to try; the time is flat from 1.5 to 3.
	perCell = 2
	// mostCrowding is the most points that a point may share its cell with, on average.
	mostCrowding = 24
)

// lift returns a point of fewer dimensions with its coordinates on the last axes.
func lift(x []float64) vector {
	switch len(x) {
	case 1:
		return vector{0, 0, x[0]}
	case 2:
		return vector{0, x[0], x[1]}
	}
	return vector(x)
}

func (g *grid) cellAlong(a int, v float64) int {
	return min(max(int((v-g.lower[a])*g.scale), 0), g.n[a]-1)
}

func (g *grid) cellOf(x *vector) int {
	return (g.cellAlong(0, x[0])*g.n[1]+g.cellAlong(1, x[1]))*g.n[2] + g.cellAlong(2, x[2])
}

// newGrid returns nil for points that are too crowded, or that fill no box.
func newGrid(ctx context.Context, s pairs.Set) (*grid, error) {
	d, n := s.Dim, len(s.Coords)/s.Dim
	lower, upper, err := s.Bounds(ctx)
	if err != nil {
		return nil, err
	}
	g := &grid{dim: d, lower: lift(lower), upper: lift(upper), n: [3]int{1, 1, 1}}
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
	if err := memory.Check(44*float64(n)+4*cells, "the search for nearest neighbours"); err != nil {
		return nil, err
	}
	for _, shift := range s.Shifts()[1:] {
		g.shifts = append(g.shifts, lift(shift[:d]))
	}
	return g.sort(ctx, s.Coords, int(cells))
}

// sort fills the grid, or returns nil if it would be crowded.
func (g *grid) sort(ctx context.Context, coords []float64, cells int) (*grid, error) {
	const chunk = 1 << 14
	d, n := g.dim, len(coords)/g.dim
	places := memory.Large[int32](n)
	err := parallel.Chunks(ctx, n, chunk, func(_, lo, hi int) error {
		for i := lo; i < hi; i++ {
			x := lift(coords[i*d:][:d])
			places[i] = int32(g.cellOf(&x))
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	crowding := 0.0
	// One thread counts while another makes room for the points.
	err = parallel.For(ctx, 2, func(_, job int) error {
		if job == 1 {
			g.points = memory.Large[point](n)
			return nil
		}
		next := make([]int32, cells+2)
		for _, cell := range places {
			next[cell+2]++
		}
		for c := 2; c < len(next); c++ {
			crowding += float64(next[c]) * float64(next[c])
			next[c] += next[c-1]
		}
		for i, cell := range places {
			places[i] = next[cell+1]
			next[cell+1]++
		}
		g.starts = next[:cells+1]
		return nil
	})
	if err != nil || crowding > mostCrowding*float64(n) {
		return nil, err
	}
	return g, parallel.Chunks(ctx, n, chunk, func(_, lo, hi int) error {
		for i := lo; i < hi; i++ {
			g.points[places[i]] = point{lift(coords[i*d:][:d]), i}
		}
		return nil
	})
}

func (g *grid) distances(ctx context.Context, places []float64, limit float64) ([]float64, error) {
	n := len(g.points)
	if places != nil {
		n = len(places) / g.dim
	}
	found := memory.Large[float64](n)
	return found, parallel.Chunks(ctx, n, 1024, func(_, lo, hi int) error {
		var squares [1024]float64
		for i := lo; i < hi; i++ {
			if places == nil {
				squares[i-lo] = g.nearest(&g.points[i].x, i, limit*limit)
			} else {
				x := lift(places[i*g.dim:][:g.dim])
				squares[i-lo] = g.nearest(&x, -1, limit*limit)
			}
		}
		// These writes are scattered, and wait less for memory when they come together.
		for i := lo; i < hi; i++ {
			to, distance := i, math.Sqrt(squares[i-lo])
			if places == nil {
				to = g.points[i].id
			}
			if squares[i-lo] == limit*limit {
				distance = math.Inf(1)
			}
			found[to] = distance
		}
		return nil
	})
}

// nearest returns the squared distance from x to the nearest point but number own, if that is below best.
func (g *grid) nearest(x *vector, own int, best float64) float64 {
	best = g.search(x, own, best)
	if g.shifts == nil {
		return best
	}
	for _, shift := range g.shifts {
		moved, box := plus(*x, shift), node{lower: g.lower, upper: g.upper}
		if box.squared(&moved) < best {
			best = g.search(&moved, own, best)
		}
	}
	return best
}

// search tries the three cells about x along the last axis, and then all that could hold a nearer point.
func (g *grid) search(x *vector, own int, best float64) float64 {
	i0, j0, k0 := g.cellAlong(0, x[0]), g.cellAlong(1, x[1]), g.cellAlong(2, x[2])
	best = g.scan((i0*g.n[1]+j0)*g.n[2], max(k0-1, 0), min(k0+1, g.n[2]-1), x, own, best)
	// Reach grows until it has found a point, so that a lone one costs no more than it must.
	for reach := g.side; ; reach *= 2 {
		// The excess covers the rounding of the cells' bounds.
		r := min(reach, math.Sqrt(best)) * (1 + 1e-9)
		from, to := g.cellAlong(2, x[2]-r), g.cellAlong(2, x[2]+r)
		jFrom, jTo := g.cellAlong(1, x[1]-r), g.cellAlong(1, x[1]+r)
		for i, iTo := g.cellAlong(0, x[0]-r), g.cellAlong(0, x[0]+r); i <= iTo; i++ {
			for j := jFrom; j <= jTo; j++ {
				if i != i0 || j != j0 || from < k0-1 || to > k0+1 {
					best = g.scan((i*g.n[1]+j)*g.n[2], from, to, x, own, best)
				}
			}
		}
		if best <= reach*reach {
			return best
		}
	}
}

// scan tries the cells from one to another of the row that starts at the given cell.
func (g *grid) scan(row, from, to int, x *vector, own int, best float64) float64 {
	// Squares that are not negative have the order of their bits, which compare without a branch.
	least, first := math.Float64bits(best), int(g.starts[row+from])
	points := g.points[first:g.starts[row+to+1]]
	for i := range points {
		bits := math.Float64bits(points[i].squared(x))
		if i == own-first {
			bits = least
		}
		least = min(least, bits)
	}
	return math.Float64frombits(least)
}
