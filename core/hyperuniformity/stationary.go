package hyperuniformity

import (
	"context"
	"fmt"

	"hyperlat/core/internal/parallel"
	"hyperlat/core/pattern"
	"hyperlat/core/summary"
)

// trendLevel is the level of the test for a trend, over all axes and samples together.
const trendLevel = 0.01

// unevenness says how one of the samples is not stationary and what to crop, or is empty.
func unevenness(ctx context.Context, patterns []*pattern.Pattern) (string, error) {
	faults := make([]string, len(patterns))
	err := parallel.Replicates(ctx, "stationarity", len(patterns), func(ctx context.Context, _, i int) error {
		if patterns[i].Len() < 2 { // All but one were beyond the box in a thin polygon.
			return nil
		}
		counts, err := summary.AxisCounts(ctx, patterns[i], summary.AxisCountsOptions{})
		if err != nil {
			return err
		}
		faults[i] = counts.Uneven
		for _, axis := range counts.Axes {
			if faults[i] == "" && axis.PValue < trendLevel/float64(len(counts.Axes)*len(patterns)) {
				faults[i] = describeTrend(axis)
			}
		}
		return nil
	})
	for i, fault := range faults {
		if fault != "" && len(patterns) > 1 {
			return fmt.Sprintf("in %s, %s", sampleName(i, patterns), fault), err
		}
		if fault != "" {
			return fault, err
		}
	}
	return "", err
}

func describeTrend(axis summary.Profile) string {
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
	text := fmt.Sprintf("the density changes along %s (p %s)", axis.Axis, formatP(axis.PValue, false))
	if low >= 0 {
		text += fmt.Sprintf(": it is %.3g times the mean from %.4g to %.4g, and %.3g times from %.4g to %.4g",
			density(high), axis.Edges[high], axis.Edges[high+1], density(low), axis.Edges[low], axis.Edges[low+1])
	}
	return fmt.Sprintf("%s; check the window, or crop to a stretch of %s over which the counts are level", text, axis.Axis)
}
