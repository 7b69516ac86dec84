package pattern

import (
	"context"
	"math"
	"math/bits"
	"slices"

	"hyperlat/core/internal/memory"
	"hyperlat/core/internal/parallel"
)

// dealt holds points dealt into groups by their hashes, so that each group's
// hash table fits in the cache.
type dealt struct {
	coords []float64
	dim    int
	// An entry is a hash, with the point's number from 1 as its low width bits.
	entries []uint64
	width   int
	groups  int
	// Each run of points is dealt in place. Its group g is from starts[run][g] to starts[run][g+1].
	starts [][]int
}

// duplicates counts the points that equal an earlier one, and returns the first of them.
func duplicates(ctx context.Context, coords []float64, dim int) (count int, first []float64, err error) {
	n := len(coords) / dim
	width, run := bits.Len(uint(n)), max(1<<16, n/256)
	d := &dealt{coords, dim, memory.Large[uint64](n), width, 1 << max(width-14, 0), make([][]int, (n+run-1)/run)}
	scratch := make([][]uint64, parallel.Threads(ctx))
	err = parallel.Chunks(ctx, n, run, func(worker, lo, hi int) error {
		scratch[worker] = slices.Grow(scratch[worker][:0], hi-lo)
		d.starts[lo/run] = d.deal(lo, scratch[worker][:hi-lo])
		return nil
	})
	if err != nil {
		return 0, nil, err
	}
	counts, earliest := make([]int, d.groups), make([]int, d.groups)
	err = parallel.For(ctx, d.groups, func(worker, g int) error {
		counts[g], earliest[g] = d.search(g, &scratch[worker])
		return nil
	})
	for _, c := range counts {
		count += c
	}
	if err != nil || count == 0 {
		return 0, nil, err
	}
	return count, d.point(slices.Min(earliest)), nil
}

func (d *dealt) point(i int) []float64 { return d.coords[i*d.dim:][:d.dim] }

// deal sorts the entries of len(hashes) points from lo on by group, and returns where each group starts.
func (d *dealt) deal(lo int, hashes []uint64) []int {
	width, last := uint(d.width)&63, uint64(d.groups-1)
	next := make([]int, d.groups+2)
	for i := range hashes {
		h := hash(d.point(lo+i)) >> width
		hashes[i] = h<<width | uint64(lo+i+1)
		next[h&last+2]++
	}
	next[0] = lo
	for g := range d.groups {
		next[g+1] += next[g]
	}
	for _, e := range hashes {
		place := &next[e>>width&last+1]
		d.entries[*place] = e
		*place++
	}
	return next
}

// search counts the duplicates in group g, and finds the number of the first.
func (d *dealt) search(g int, scratch *[]uint64) (count, earliest int) {
	members := 0
	for _, starts := range d.starts {
		members += starts[g+1] - starts[g]
	}
	// A roomy table saves mispredicted probes, unless duplicates have made the group large.
	size := bits.Len(uint(members)) + 1
	if size < 16 {
		size++
	}
	table := append((*scratch)[:0], make([]uint64, 1<<size)...)
	*scratch, earliest = table, math.MaxInt
	low := uint64(1)<<d.width - 1
	for _, starts := range d.starts {
		for _, e := range d.entries[starts[g]:starts[g+1]] {
			slot, i := int(e&^low>>(64-size)), int(e&low)-1
			for table[slot] != 0 && (table[slot]^e > low || !slices.Equal(d.point(i), d.point(int(table[slot]&low)-1))) {
				slot = (slot + 1) & (len(table) - 1)
			}
			if table[slot] == 0 {
				table[slot] = e
			} else {
				count, earliest = count+1, min(earliest, i)
			}
		}
	}
	return count, earliest
}

func hash(x []float64) (h uint64) {
	for _, v := range x {
		hi, lo := bits.Mul64(h^math.Float64bits(v+0), 0x9e3779b97f4a7c15) // −0 + 0 is 0.
		h = hi ^ lo
	}
	return (h ^ h>>32) * 0xbf58476d1ce4e5b9
}
