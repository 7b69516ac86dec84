package pattern

import (
	"fmt"
	"math"
	"math/bits"
	"slices"

	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/memory"
	"hyperlat/core/window"
)

// FromData is New for measured points, the rows of coords, with the care that
// they need. If w is nil, the window is window.Bounding. If crop is set, points
// outside w are left out, where they would be an error. Each of these, and
// points that coincide, gives the pattern a warning.
func FromData(coords []float64, dim int, w window.Window, crop bool) (*Pattern, error) {
	if err := fault.Dim(dim); err != nil {
		return nil, err
	}
	if w != nil && w.Dim() != dim {
		return nil, fault.Input("the points have %d coordinates but the window has %d dimensions; make them equal", dim, w.Dim())
	}
	if err := fault.First(checkFinite(coords, dim), memory.Check(float64(len(coords))*(16+32/float64(dim)), "checking the points")); err != nil {
		return nil, err
	}
	var warnings []string
	if w == nil {
		var err error
		if w, err = window.Bounding(coords, dim); err != nil {
			return nil, err
		}
		warnings = append(warnings, fmt.Sprintf("no window was given, so the points' bounding box is used, slightly widened (%v); if they were observed in a region of another shape, give it, or the results are biased", w))
	}
	if n := len(coords) / dim; crop {
		coords = inside(coords, w, w.Wrap)
		if left := n - len(coords)/dim; left == n && n > 0 {
			return nil, fault.Input("all %d points lie outside the window (%v); check its units and the order of the columns", n, w)
		} else if left > 0 {
			warnings = append(warnings, fmt.Sprintf("%d of %d points lie outside the window and were cropped", left, n))
		}
	}
	p, err := New(coords, w)
	if err != nil {
		return nil, err
	}
	if count, first := duplicates(p.coords, dim); count > 0 {
		warnings = append(warnings, fmt.Sprintf("%d of %d points are duplicates of an earlier point, the first being %v; they are kept, and count as pairs at distance 0", count, p.Len(), first))
	}
	p.warnings = warnings
	return p, nil
}

// duplicates counts the points that equal an earlier one. It deals them by their
// hashes into groups, so that each group's hash table fits in the cache.
func duplicates(coords []float64, dim int) (count int, first []float64) {
	n := len(coords) / dim
	width := bits.Len(uint(n))
	groups, index := uint64(1)<<max(width-15, 0), uint64(1)<<width-1
	point := func(i uint64) []float64 { return coords[int(i)*dim:][:dim] }
	ends := make([]int, groups+1)
	for i := range uint64(n) {
		ends[hash(point(i))>>width&(groups-1)+1]++
	}
	for g := range groups {
		ends[g+1] += ends[g]
	}
	entries := make([]uint64, n) // a hash, with the point's number from 1 as its low bits
	for i := range uint64(n) {
		h := hash(point(i))
		g := h >> width & (groups - 1)
		entries[ends[g]] = h&^index | (i + 1)
		ends[g]++
	}
	var table []uint64
	start, earliest := 0, index
	for _, end := range ends[:groups] {
		size := bits.Len(uint(end-start)) + 1
		table = append(table[:0], make([]uint64, 1<<size)...)
		for _, e := range entries[start:end] {
			slot := int(e &^ index >> (64 - size))
			for table[slot] != 0 && (table[slot]^e > index || !slices.Equal(point(e&index-1), point(table[slot]&index-1))) {
				slot = (slot + 1) & (len(table) - 1)
			}
			if table[slot] == 0 {
				table[slot] = e
			} else if count++; e&index <= earliest {
				earliest, first = e&index, point(e&index-1)
			}
		}
		start = end
	}
	return count, first
}

func hash(x []float64) (h uint64) {
	for _, v := range x {
		if v != 0 { // −0 equals 0
			h ^= math.Float64bits(v)
		}
		h = (h ^ h>>32) * 0x9e3779b97f4a7c15
		h = (h ^ h>>29) * 0xbf58476d1ce4e5b9
	}
	return h
}
