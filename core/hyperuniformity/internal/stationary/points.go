package stationary

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"hyperlat/core/internal/caption"
	"hyperlat/core/internal/chunk"
	"hyperlat/core/internal/evenness"
	"hyperlat/core/internal/parallel"
	"hyperlat/core/internal/region"
)

// trendSlabs is the number of slabs in which a trend is described. The test does not depend on it.
const trendSlabs = 10

// AskPoints asks how one of the samples is not stationary.
func AskPoints(sets []*chunk.Set) chunk.Answer[Fault] {
	lumps, profiles := make([]chunk.Answer[string], len(sets)), make([]chunk.Answer[[]evenness.Profile], len(sets))
	for i, set := range sets {
		if set.N >= 2 { // Else all but one were beyond the box in a thin polygon.
			lumps[i], profiles[i] = evenness.AskFault(set), evenness.AskProfiles(set, trendSlabs)
		}
	}
	return func(ctx context.Context) (Fault, error) {
		faults := make([]Fault, len(sets))
		err := parallel.Replicates(ctx, "stationarity", len(sets), func(ctx context.Context, _, i int) (err error) {
			if lumps[i] == nil {
				return nil
			}
			if faults[i].Uneven, err = lumps[i](ctx); err != nil {
				return err
			}
			axes, err := profiles[i](ctx)
			for a, axis := range axes {
				if axis.PValue >= evenness.TrendLevel/float64(len(axes)*len(sets)) {
					continue
				}
				text, spread := describeTrend(axis)
				if region.FrameOf(sets[i].Window).Periodic[a] && !gross(spread, float64(sets[i].N)/trendSlabs) {
					continue
				}
				faults[i].Trend, faults[i].Degree = cmp.Or(faults[i].Trend, text), max(faults[i].Degree, 1)
				if math.Abs(axis.Bulge) > clearBulge {
					faults[i].Degree = 2
				}
			}
			return err
		})
		return first("sample", faults), err
	}
}

// clearBulge is the size of a bulge, in standard errors, that a straight trend does not describe.
const clearBulge = 3

// describeTrend also returns the spread of the slabs' densities over their mean.
func describeTrend(axis evenness.Profile) (text string, spread float64) {
	density := func(slab int) float64 { return float64(axis.Counts[slab]) / axis.Expected[slab] }
	low, high := -1, -1
	for slab, expected := range axis.Expected {
		if expected < 1 { // The window hardly reaches this slab.
			continue
		}
		if low < 0 || density(slab) < density(low) {
			low = slab
		}
		if high < 0 || density(slab) > density(high) {
			high = slab
		}
	}
	text = fmt.Sprintf("the density changes along %s (%s)", axis.Axis, caption.P(axis.PValue, false))
	if low >= 0 {
		spread = density(high) - density(low)
		text += fmt.Sprintf(": it is %.3g times the mean from %.4g to %.4g, and %.3g times from %.4g to %.4g",
			density(high), axis.Edges[high], axis.Edges[high+1], density(low), axis.Edges[low], axis.Edges[low+1])
	}
	return fmt.Sprintf("%s; check the window, or crop to a stretch of %s over which the counts are level", text, axis.Axis), spread
}
