package pairs

import (
	"cmp"
	"math"
	"slices"
)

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
