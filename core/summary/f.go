package summary

import (
	"context"

	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/nearest"
	"hyperlat/core/internal/region"
	"hyperlat/core/internal/rng"
	"hyperlat/core/pattern"
	"hyperlat/core/window"
)

// F estimates the empty-space function: the distribution function of d, the
// distance from a fixed place to the nearest point. The places are an evenly
// spread sequence in the window: 4N of them, but from 2¹⁴ to 2¹⁸. The
// corrections are those of G, with these places for the points.
//
// The default distances reach 1.5 mean spacings, and 2 on a line.
func F(ctx context.Context, p *pattern.Pattern, opt Options) (*Curve, error) {
	c, err := newCurve(p, "F", opt.R, func(d int) float64 { return []float64{2, 1.5, 1.5}[d-1] })
	if err != nil {
		return nil, err
	}
	if err := fault.First(c.choose(p, opt.Correction, "km", "border", "none"), opt.withoutBetween("F")); err != nil {
		return nil, err
	}
	bins := newBins(p, c.R)
	limit := c.reach() + 3*bins.slack
	places := testPlaces(p.Window(), min(max(4*c.N, 1<<14), 1<<18))
	if len(places) == 0 {
		return nil, fault.Input("the window (%v) fills too little of its bounding box for F; rotate it, or crop the pattern to a part of it", p.Window())
	}
	found, err := nearest.Distances(ctx, pairSet(p), places, limit)
	if err != nil {
		return nil, err
	}
	if err := c.distribute(ctx, p, bins, places, found); err != nil {
		return nil, err
	}
	return c, c.checkInterior(len(opt.R) > 0, "no place")
}

// testPlaces returns about n places spread evenly over w. On a line the probes
// would beat against a lattice whose count is a Fibonacci number, so there each
// of n equal intervals has a place of its own.
func testPlaces(w window.Window, n int) []float64 {
	if w.Dim() > 1 {
		return region.Probes(w, n)
	}
	lower, upper := w.Bounds()
	places, fixed := make([]float64, 0, n), rng.New(0)
	for i := range n {
		x := lower[0] + (float64(i)+fixed.Open())/float64(n)*(upper[0]-lower[0])
		if w.Contains([]float64{x}) {
			places = append(places, x)
		}
	}
	return places
}
