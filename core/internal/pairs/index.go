package pairs

import (
	"context"
	"slices"

	"hyperlat/core/internal/memory"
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

// newIndex sorts points, which lie within b. Their ids are their rows unless given.
func newIndex(ctx context.Context, c cells, coords []float64, b box, ids []int32, keepIDs bool) (*index, error) {
	d, n := c.dim, len(coords)/c.dim
	x := &index{}
	if n == 0 {
		return x, nil
	}
	for a := range d {
		x.axes[a] = memory.Large[float64](n + lanes)[:n]
	}
	if keepIDs {
		x.ids = make([]int32, n)
	}

	// A counting sort by column. It is stable, so the parts change no result.
	numbering := newNumbering(c, coords, b)
	size := max(n/parallel.Threads(ctx)+1, partSize, 4*len(numbering.keys))
	slots, next := make([]int32, n), make([][]int32, (n+size-1)/size)
	err := parallel.Chunks(ctx, n, size, func(_, lo, hi int) error {
		numbering.assign(slots[lo:hi], coords[lo*d:])
		counts := make([]int32, len(numbering.keys))
		for _, slot := range slots[lo:hi] {
			counts[slot]++
		}
		next[lo/size] = counts
		return nil
	})
	if err != nil {
		return nil, err
	}
	end := 0
	for slot, key := range numbering.keys {
		start := end
		for _, counts := range next {
			counts[slot], end = int32(end), end+int(counts[slot])
		}
		if end > start {
			x.columns = append(x.columns, column{key: key, start: start, end: end})
		}
	}
	err = parallel.Chunks(ctx, n, size, func(_, lo, hi int) error {
		x.scatter(coords[lo*d:hi*d], slots[lo:hi], next[lo/size])
		if keepIDs {
			for i := lo; i < hi; i++ {
				if x.ids[slots[i]] = int32(i); ids != nil {
					x.ids[slots[i]] = ids[i]
				}
			}
		}
		return nil
	})
	if err != nil {
		return nil, err
	}

	sorters := make([]sorter, parallel.Threads(ctx))
	return x, parallel.Chunks(ctx, len(x.columns), max(1, len(x.columns)*8192/n), func(worker, lo, hi int) error {
		for i := lo; i < hi; i++ {
			sorters[worker].sort(x, d, &x.columns[i])
		}
		return nil
	})
}

// scatter moves each point to the next free place of its slot, and replaces
// the slot by that place.
func (x *index) scatter(coords []float64, slots, next []int32) {
	for i, slot := range slots {
		slots[i] = next[slot]
		next[slot]++
	}
	// An axis at a time keeps the lines being filled few enough for the cache.
	d := len(coords) / len(slots)
	for a, axis := range x.axes[:d] {
		for i, place := range slots {
			axis[place] = coords[i*d+a]
		}
	}
}

// numbering gives each column a slot, in the order of their keys: all columns
// of a box if they are few, and otherwise the occupied ones.
type numbering struct {
	cells
	keys           []int64
	u0, v0, across int64 // Across is 0 if only occupied columns have slots.
}

func newNumbering(c cells, coords []float64, b box) *numbering {
	n, m := len(coords)/c.dim, &numbering{cells: c}
	m.u0, m.v0 = c.of(b.lower[:])
	u1, v1 := c.of(b.upper[:])
	if count := (u1 - m.u0 + 1) * (v1 - m.v0 + 1); count <= int64(n)+1024 {
		m.across, m.keys = v1-m.v0+1, make([]int64, count)
		for slot := range count {
			m.keys[slot] = key(m.u0+slot/m.across, m.v0+slot%m.across)
		}
		return m
	}
	m.keys = make([]int64, n)
	for i := range m.keys {
		m.keys[i] = key(c.of(coords[i*c.dim:]))
	}
	slices.Sort(m.keys)
	m.keys = slices.Compact(m.keys)
	return m
}

// assign finds the slots of the first rows of coords.
func (m *numbering) assign(slots []int32, coords []float64) {
	switch {
	case m.across == 0:
		for i := range slots {
			slot, _ := slices.BinarySearch(m.keys, key(m.of(coords[i*m.dim:])))
			slots[i] = int32(slot)
		}
	case m.dim == 2:
		for i := range slots {
			slots[i] = int32(m.along(0, coords[2*i]) - m.u0)
		}
	case m.dim == 3:
		for i := range slots {
			slots[i] = int32((m.along(0, coords[3*i])-m.u0)*m.across + m.along(1, coords[3*i+1]) - m.v0)
		}
	}
}
