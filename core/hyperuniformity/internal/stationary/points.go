// Package stationary says how patterns or fields are not stationary.
package stationary

import (
	"context"
	"fmt"

	"hyperlat/core/internal/caption"
	"hyperlat/core/internal/chunk"
	"hyperlat/core/internal/evenness"
	"hyperlat/core/internal/parallel"
)

// trendSlabs is the number of slabs in which a trend is described. The test does not depend on it.
const trendSlabs = 10

// AskPoints asks how one of the samples is not stationary and what to crop. The answer is empty if none is.
func AskPoints(sets []*chunk.Set) chunk.Answer[string] {
	lumps, profiles := make([]chunk.Answer[string], len(sets)), make([]chunk.Answer[[]evenness.Profile], len(sets))
	for i, set := range sets {
		if set.N >= 2 { // Else all but one were beyond the box in a thin polygon.
			lumps[i], profiles[i] = evenness.AskFault(set), evenness.AskProfiles(set, trendSlabs)
		}
	}
	return func(ctx context.Context) (string, error) {
		faults := make([]string, len(sets))
		err := parallel.Replicates(ctx, "stationarity", len(sets), func(ctx context.Context, _, i int) (err error) {
			if lumps[i] == nil {
				return nil
			}
			if faults[i], err = lumps[i](ctx); err != nil {
				return err
			}
			axes, err := profiles[i](ctx)
			for _, axis := range axes {
				if faults[i] == "" && axis.PValue < evenness.TrendLevel/float64(len(axes)*len(sets)) {
					faults[i] = describeTrend(axis)
				}
			}
			return err
		})
		return firstFault("sample", faults), err
	}
}

// firstFault returns the first that is not empty, and says which of the things has it.
func firstFault(thing string, faults []string) string {
	for i, fault := range faults {
		if fault != "" && len(faults) > 1 {
			return fmt.Sprintf("in %s %d of %d, %s", thing, i+1, len(faults), fault)
		}
		if fault != "" {
			return fault
		}
	}
	return ""
}

func describeTrend(axis evenness.Profile) string {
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
	text := fmt.Sprintf("the density changes along %s (%s)", axis.Axis, caption.P(axis.PValue, false))
	if low >= 0 {
		text += fmt.Sprintf(": it is %.3g times the mean from %.4g to %.4g, and %.3g times from %.4g to %.4g",
			density(high), axis.Edges[high], axis.Edges[high+1], density(low), axis.Edges[low], axis.Edges[low+1])
	}
	return fmt.Sprintf("%s; check the window, or crop to a stretch of %s over which the counts are level", text, axis.Axis)
}
