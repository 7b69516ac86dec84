package pairs

import (
	"context"
	"math"
	"sort"

	"hyperlat/core/internal/simd"
)

// worker walks over one task's points, a block at a time. It copies the
// block's candidates into a tile and scans that once for each of its points.
type worker struct {
	tile tile
	hits hits
	*search
	scan          kernel
	gather        gatherer
	probe         probe
	block         block
	filled, found int
	// from holds the block's points: the search's points or its images.
	from       *index
	neighbours []neighbour
	batch      Batch
}

// neighbour is a column near the one being walked. Only its points within
// depth of the block along the last axis can pair; those before lo are passed.
type neighbour struct {
	lo, end int
	depth   float64
}

func (w *worker) start(q *search) {
	w.search, w.filled, w.found = q, 0, 0
	w.scan, w.gather = kernels[simd.Active].scan[q.dim-1][q.mode], kernels[simd.Active].gather[q.dim-1]
	// The excess keeps every hit, however the two sums of squares are rounded.
	w.block = block{blockLimit: q.reach * q.reach * (1 + 1e-14)}
	w.probe = probe{probeLimit: q.reach * q.reach}
	for a, side := range q.sides {
		if w.probe[probeSides+a] = math.Abs(side); side > 0 {
			w.probe[probeSlopes+a] = 1
		}
	}
}

// walk scans for the pairs of a task's points, and calls take after each scan
// of point i of w.from. Take must leave at most tileSize hits.
func (w *worker) walk(ctx context.Context, task int, take func(i int)) error {
	lo, hi := task*w.taskSize, (task+1)*w.taskSize
	for _, w.from = range []*index{w.points, w.images} {
		columns := w.from.columns
		first := sort.Search(len(columns), func(c int) bool { return columns[c].end > lo })
		for c := first; c < len(columns) && columns[c].start < hi; c++ {
			if err := w.walkColumn(ctx, &columns[c], max(lo, columns[c].start), min(hi, columns[c].end), take); err != nil {
				return err
			}
		}
		lo, hi = lo-w.from.len(), hi-w.from.len()
	}
	return nil
}

func (w *worker) walkColumn(ctx context.Context, c *column, start, end int, take func(i int)) error {
	own := w.from.axes[w.dim-1]
	w.findNeighbours(c, start > c.start, own[start])
	for lo, hi := start, start; lo < end; lo = hi {
		if err := ctx.Err(); err != nil {
			return err
		}
		for hi = min(lo+w.blockSize, end); own[hi-1]-own[lo] > 2*w.reach; {
			hi--
		}
		// Among the points themselves, a pair belongs to its earlier point. The
		// first neighbour is then the column itself, and the tile starts with the block.
		triangle := w.from == w.points
		if triangle {
			w.neighbours[0].lo = lo
		}
		for a := range w.dim {
			w.block[a], w.block[blockUpper+a] = span(w.from.axes[a][lo:hi])
		}
		for k := range w.neighbours {
			n := &w.neighbours[k]
			w.block[blockBelow], w.block[blockAbove] = own[lo]-n.depth, own[hi-1]+n.depth
			for j := n.lo; j < n.end; {
				if j = w.fill(n, j); w.filled >= tileSize-lanes {
					w.scanBlock(lo, hi, triangle, take)
					if err := ctx.Err(); err != nil {
						return err
					}
					triangle = false
				}
			}
		}
		w.scanBlock(lo, hi, triangle, take)
	}
	return nil
}

// findNeighbours lists the columns of points within reach of c. If the walk
// starts part of the way up c, at height z, they are wound forward to there.
func (w *worker) findNeighbours(c *column, seek bool, z float64) {
	// The second slack covers the rounding of these bounds themselves.
	reach := w.reach + w.slack + 1e-150
	u0, v0 := w.of([]float64{c.lower[0] - reach, c.lower[1] - reach})
	u1, v1 := w.of([]float64{c.upper[0] + reach, c.upper[1] + reach})
	w.neighbours = w.neighbours[:0]
	columns := w.points.columns
	for u := u0; u <= u1; u++ {
		first := key(u, v0)
		if w.from == w.points {
			first = max(first, c.key)
		}
		columns = columns[sort.Search(len(columns), func(k int) bool { return columns[k].key >= first }):]
		for k := 0; k < len(columns) && columns[k].key <= key(u, v1); k++ {
			other, left := &columns[k], reach*reach
			for a := range w.dim - 1 {
				if gap := max(other.lower[a]-c.upper[a], c.lower[a]-other.upper[a]); gap > 0 {
					left -= gap * gap
				}
			}
			if left < 0 {
				continue
			}
			n := neighbour{lo: other.start, end: other.end, depth: math.Sqrt(left)}
			if seek {
				n.lo += sort.SearchFloat64s(w.points.axes[w.dim-1][n.lo:n.end], z-n.depth)
			}
			w.neighbours = append(w.neighbours, n)
		}
	}
}

// fill adds a neighbour's candidates from position j on to the tile, as far as
// they fit, and returns where it stopped.
func (w *worker) fill(n *neighbour, j int) int {
	var kept, under int
	if room := tileSize - lanes - w.filled; w.gather == nil {
		kept, under, j = w.gatherPlain(j, n.end, room)
	} else {
		kept, under, j = w.gather(&w.tile[0][w.filled], &w.points.axes, j, n.end, room, &w.block)
	}
	w.filled += kept
	n.lo += under
	return j
}

// scanBlock scans the tile for each point from lo to hi, and empties it.
func (w *worker) scanBlock(lo, hi int, triangle bool, take func(i int)) {
	*(*[8]float64)(w.tile[0][w.filled:]) = farAway
	for i, skip := lo, 0; i < hi && skip < w.filled; i++ {
		if triangle {
			// The block's points leave the tile by moving away, so that loads stay aligned.
			w.tile[0][i-lo], skip = inf, (i-lo)&^(lanes-1)
		}
		for a := range w.dim {
			w.probe[a] = w.from.axes[a][i]
		}
		if w.scan == nil {
			w.scanPlain(skip)
		} else {
			w.found += w.scan(&w.hits[0][w.found], &w.tile[0][skip], w.filled-skip, &w.probe)
		}
		take(i)
	}
	w.filled = 0
}
