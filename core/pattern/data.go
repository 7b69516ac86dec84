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

// duplicates counts the points that equal an earlier one, with a hash table.
func duplicates(coords []float64, dim int) (count int, first []float64) {
	size := bits.Len(uint(len(coords)/dim)) + 1
	table := make([]int, 1<<size) // the end in coords of a point, or 0
	for end := dim; end <= len(coords); end += dim {
		x := coords[end-dim : end]
		var hash uint64
		for _, v := range x {
			if v != 0 { // −0 equals 0
				hash ^= math.Float64bits(v)
			}
			hash = (hash ^ hash>>32) * 0x9e3779b97f4a7c15
			hash = (hash ^ hash>>29) * 0xbf58476d1ce4e5b9
		}
		slot := int(hash >> (64 - size))
		for table[slot] != 0 && !slices.Equal(x, coords[table[slot]-dim:table[slot]]) {
			slot = (slot + 1) & (len(table) - 1)
		}
		if table[slot] == 0 {
			table[slot] = end
		} else if count++; count == 1 {
			first = x
		}
	}
	return count, first
}
