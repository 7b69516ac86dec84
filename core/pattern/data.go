package pattern

import (
	"context"
	"fmt"
	"slices"

	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/memory"
	"hyperlat/core/internal/region"
	"hyperlat/core/window"
)

// FromData is New for measured points, the rows of coords, with the care that
// they need. If w is nil, the window is window.Bounding. If crop is set, points
// outside w are left out, where they would be an error. Each of these, and
// points that coincide, gives the pattern a warning.
func FromData(ctx context.Context, coords []float64, dim int, w window.Window, crop bool) (*Pattern, error) {
	return FromMarkedData(ctx, coords, dim, w, crop, Marks{})
}

// FromMarkedData is FromData for points with labels or weights, which a crop keeps with their points.
func FromMarkedData(ctx context.Context, coords []float64, dim int, w window.Window, crop bool, marks Marks) (*Pattern, error) {
	if err := fault.Dim(dim); err != nil {
		return nil, err
	}
	if w != nil && w.Dim() != dim {
		return nil, fault.Input("the points have %d coordinates but the window has %d dimensions; make them equal", dim, w.Dim())
	}
	if err := memory.Check(float64(len(coords))*(16+32/float64(dim)), "checking the points"); err != nil {
		return nil, err
	}
	if w == nil || crop { // Otherwise the check against the window finds such points.
		if err := checkFinite(coords, dim); err != nil {
			return nil, err
		}
	}
	if err := marks.check(len(coords) / dim); err != nil {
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
		if len(w.Periods()) > 0 {
			coords = slices.Clone(coords)
			for x := range slices.Chunk(coords, dim) {
				w.Wrap(x)
			}
		}
		kept, err := inside(ctx, coords, w)
		if err != nil {
			return nil, err
		}
		coords, marks = rows(coords, dim, kept), marks.where(kept)
		if left := n - len(coords)/dim; left == n && n > 0 {
			return nil, fault.Input("all %d points lie outside the window (%v); check its units and the order of the columns", n, w)
		} else if left > 0 {
			warnings = append(warnings, fmt.Sprintf("%d of %d points lie outside the window and were cropped", left, n))
		}
	}
	p := &Pattern{coords: coords, window: w}
	held, err := region.BoxHoldsMany(ctx, w, coords)
	if err == nil && !held {
		p, err = NewContext(ctx, coords, w)
	}
	if err != nil {
		return nil, err
	}
	count, first, err := duplicates(ctx, p.coords, dim)
	if err != nil {
		return nil, err
	}
	across, firstAcross, err := faceDuplicates(ctx, p)
	switch {
	case err != nil:
		return nil, err
	case across > 0:
		warnings = append(warnings, fmt.Sprintf("%d of %d points are duplicates of an earlier point, %d of them on a periodic face, which is one with the opposite face, the first being %v; they are kept, and count as pairs at distance 0, so remove those on one of the two faces", count+across, p.Len(), across, firstAcross))
	case count > 0:
		warnings = append(warnings, fmt.Sprintf("%d of %d points are duplicates of an earlier point, the first being %v; they are kept, and count as pairs at distance 0", count, p.Len(), first))
	}
	marks.Labels = marks.Labels.merged()
	p.warnings, p.marks = warnings, marks
	return p, nil
}
