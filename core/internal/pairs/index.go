package pairs

import (
	"cmp"
	"context"
	"math"
	"slices"

	"hyperlat/core/internal/parallel"
)

// cells divides the leading axes into columns.
type cells struct {
	dim    int
	origin [3]float64
	scale  float64
}

// along returns the cell of coordinate v on axis a. It never decreases with v.
func (c *cells) along(a int, v float64) int64 {
	// The offset covers the images and the neighbourhoods below the origin.
	return max(0, min(1<<30, int64((v-c.origin[a])*c.scale+64)))
}

// of returns the cell of a point; axes that it lacks have cell 0.
func (c *cells) of(x []float64) (u, v int64) {
	if c.dim > 1 {
		u = c.along(0, x[0])
	}
	if c.dim > 2 {
		v = c.along(1, x[1])
	}
	return u, v
}

func key(u, v int64) int64 { return u<<32 | v }

// column is an occupied cell: its points, and their bounds on the leading axes.
type column struct {
	key          int64
	start, end   int
	lower, upper [2]float64
}

// index holds points sorted by column, then along the last axis.
type index struct {
	axes    [3][]float64
	ids     []int32 // Each point's row in the set, if asked for.
	columns []column
}

func (x *index) len() int { return len(x.axes[0]) }

// newIndex sorts points. Their ids are their rows unless given.
func newIndex(ctx context.Context, c cells, coords []float64, ids []int32, keepIDs bool) (*index, error) {
	d, n := c.dim, len(coords)/c.dim
	x := &index{}
	if n == 0 {
		return x, nil
	}
	for a := range d {
		x.axes[a] = make([]float64, n)
	}
	if keepIDs {
		x.ids = make([]int32, n)
	}
	slots, keys := numberColumns(c, coords)
	next := make([]int32, len(keys))
	for _, slot := range slots {
		next[slot]++
	}
	start := 0
	for slot, count := range next {
		if count > 0 {
			x.columns = append(x.columns, column{key: keys[slot], start: start, end: start + int(count)})
		}
		next[slot] = int32(start)
		start += int(count)
	}
	for i, slot := range slots {
		j := next[slot]
		next[slot]++
		for a, v := range coords[i*d:][:d] {
			x.axes[a][j] = v
		}
		if keepIDs {
			if x.ids[j] = int32(i); ids != nil {
				x.ids[j] = ids[i]
			}
		}
	}
	sorters := make([]sorter, parallel.Threads(ctx))
	return x, parallel.Chunks(ctx, len(x.columns), max(1, len(x.columns)*8192/n), func(worker, lo, hi int) error {
		for i := lo; i < hi; i++ {
			sorters[worker].sort(x, d, &x.columns[i])
		}
		return nil
	})
}

// numberColumns gives each point a slot, and each slot its key, in increasing order.
func numberColumns(c cells, coords []float64) (slots []int32, keys []int64) {
	d, n := c.dim, len(coords)/c.dim
	slots = make([]int32, n)
	lower, upper := Set{Coords: coords, Dim: d}.bounds()
	u0, v0 := c.of(lower[:])
	u1, v1 := c.of(upper[:])
	across := v1 - v0 + 1
	if count := (u1 - u0 + 1) * across; count <= int64(n)+1024 {
		for i := range slots {
			u, v := c.of(coords[i*d:])
			slots[i] = int32((u-u0)*across + v - v0)
		}
		keys = make([]int64, count)
		for slot := range count {
			keys[slot] = key(u0+slot/across, v0+slot%across)
		}
		return slots, keys
	}
	keys = make([]int64, n)
	for i := range keys {
		keys[i] = key(c.of(coords[i*d:]))
	}
	slices.Sort(keys)
	keys = slices.Compact(keys)
	for i := range slots {
		slot, _ := slices.BinarySearch(keys, key(c.of(coords[i*d:])))
		slots[i] = int32(slot)
	}
	return slots, keys
}

// sorter is the scratch space for sorting columns.
type sorter struct {
	order  []entry
	next   []int32
	values []float64
	_      [64]byte // Keeps neighbouring workers off this cache line.
}

type entry struct {
	z    float64
	from int32
}

// sort orders a column along the last axis and finds its bounds.
func (s *sorter) sort(x *index, d int, c *column) {
	z := x.axes[d-1][c.start:c.end]
	order := s.rank(z)
	for i, e := range order {
		z[i] = e.z
	}
	for a := range d - 1 {
		values := x.axes[a][c.start:c.end]
		s.values = append(s.values[:0], values...)
		for i, e := range order {
			values[i] = s.values[e.from]
		}
		c.lower[a], c.upper[a] = span(values)
	}
	if x.ids != nil {
		ids := x.ids[c.start:c.end]
		s.next = append(s.next[:0], ids...)
		for i, e := range order {
			ids[i] = s.next[e.from]
		}
	}
}

func span(values []float64) (lower, upper float64) {
	lower, upper = values[0], values[0]
	for _, v := range values {
		if v < lower {
			lower = v
		} else if v > upper {
			upper = v
		}
	}
	return lower, upper
}

// rank sorts z by a bucket sort, or by comparisons where buckets are crowded.
func (s *sorter) rank(z []float64) []entry {
	n := len(z)
	s.order, s.next = slices.Grow(s.order[:0], n)[:n], slices.Grow(s.next[:0], 2*n+1)[:2*n+1]
	order, next := s.order, s.next
	lower, upper := span(z)
	scale := float64(2*n-1) / (upper - lower)
	if math.IsInf(scale, 0) {
		scale = 0
	}
	clear(next)
	for _, v := range z {
		next[int((v-lower)*scale)+1]++
	}
	crowd, total := int32(0), int32(0)
	for b, count := range next {
		crowd, total = max(crowd, count), total+count
		next[b] = total
	}
	for i, v := range z {
		b := int((v - lower) * scale)
		order[next[b]] = entry{v, int32(i)}
		next[b]++
	}
	if crowd > 48 {
		slices.SortFunc(order, func(a, b entry) int { return cmp.Or(cmp.Compare(a.z, b.z), cmp.Compare(a.from, b.from)) })
		return order
	}
	for i := 1; i < n; i++ {
		for j := i; j > 0 && order[j-1].z > order[j].z; j-- {
			order[j-1], order[j] = order[j], order[j-1]
		}
	}
	return order
}
