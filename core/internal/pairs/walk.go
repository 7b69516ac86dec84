package pairs

import (
	"context"
	"math"
	"sort"
)

// worker walks over one task's points, a block at a time. It copies the
// block's candidates into a tile and scans that once for each of its points.
type worker struct {
	tile tile
	hits hits
	*search
	scan          kernel
	probe         probe
	filled, found int
	// from holds the block's points: the search's points or its images.
	from       *index
	neighbours []neighbour
	batch      Batch
}

// neighbour is a column near the one being walked. Its points from lo to hi
// are within depth of the block along the last axis.
type neighbour struct {
	lo, hi, end int
	depth       float64
}

func (w *worker) start(q *search) {
	w.search, w.filled, w.found = q, 0, 0
	w.scan = scanner(q.dim, q.mode)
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
	own, z := w.from.axes[w.dim-1], w.points.axes[w.dim-1]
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
		for k := range w.neighbours {
			n := &w.neighbours[k]
			below, above := own[lo]-n.depth, own[hi-1]+n.depth
			n.lo = advance(z[:n.end], n.lo, below)
			n.hi = advance(z[:n.end], max(n.lo, n.hi), above)
			for j := n.lo; j < n.hi; {
				j = w.fill(j, n.hi)
				if w.filled == tileSize {
					w.scanBlock(lo, hi, triangle, take)
					triangle = false
				}
			}
		}
		w.scanBlock(lo, hi, triangle, take)
	}
	return nil
}

// advance returns the first position from i on at which sorted z reaches limit.
func advance(z []float64, i int, limit float64) int {
	// Counting within groups avoids a mispredicted branch at the end of each run.
	for ; i+16 <= len(z); i += 16 {
		if g := (*[16]float64)(z[i:]); g[15] >= limit {
			k := 4 * (less(g[3], limit) + less(g[7], limit) + less(g[11], limit))
			return i + k + less(g[k&15], limit) + less(g[(k+1)&15], limit) + less(g[(k+2)&15], limit)
		}
	}
	for i < len(z) && z[i] < limit {
		i++
	}
	return i
}

func less(a, b float64) int {
	if a < b {
		return 1
	}
	return 0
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

// fill copies the points from lo to hi into the tile, as far as they fit, and
// returns where it stopped.
func (w *worker) fill(lo, hi int) int {
	hi = min(hi, lo+tileSize-w.filled)
	for a := range w.dim {
		copy(w.tile[a][w.filled:], w.points.axes[a][lo:hi])
	}
	if w.mode == label {
		for j := lo; j < hi; j++ {
			w.tile[3][w.filled+j-lo] = float64(j)
		}
	}
	w.filled += hi - lo
	return hi
}

// scanBlock scans the tile for each point from lo to hi, and empties it.
func (w *worker) scanBlock(lo, hi int, triangle bool, take func(i int)) {
	*(*[8]float64)(w.tile[0][w.filled:]) = farAway
	for i, skip := lo, 0; i < hi; i++ {
		if triangle {
			skip++
		}
		if skip >= w.filled {
			break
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
