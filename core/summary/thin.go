package summary

import (
	"context"
	"fmt"
	"slices"
	"sort"

	"gonum.org/v1/gonum/floats"

	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/pairs"
	"hyperlat/core/internal/parallel"
	"hyperlat/core/internal/region"
	"hyperlat/core/window"
)

// warnIfThin says if the curve goes beyond the distances that w holds in every direction.
func (c *Curve) warnIfThin(w window.Window) {
	if thin := region.Reach(w); c.reach() > thin*(1+1e-12) {
		c.Warnings = append(c.Warnings, fmt.Sprintf("beyond r = %.4g the window holds pairs in some directions only, so %s is corrected there by the mean set covariance, which assumes that the pattern is isotropic",
			thin, c.Name))
	}
}

// translationOrMeanSums is translationSums as far as the window holds pairs in
// every direction, and goes on with meanCovarianceSums.
func translationOrMeanSums(ctx context.Context, p pairing, r []float64) ([]float64, error) {
	thin := region.Reach(p.Window())
	near := sort.SearchFloat64s(r, thin*(1+1e-12))
	if near == len(r) {
		return translationSums(ctx, p, r)
	}
	// A pair that just spans the window has an infinite translation weight, so it counts as far.
	last := thin - 4*slack(p.Pattern, thin)
	near = sort.SearchFloat64s(r, last)
	sums, err := translationSums(ctx, p, append(slices.Clone(r[:near]), last))
	if err != nil {
		return nil, err
	}
	far, err := meanCovarianceSums(ctx, p, last, r[near:])
	floats.AddConst(sums[near], far)
	return append(sums[:near], far...), err
}

// covarianceKnots is the number of steps over which 1/c̄ is taken as straight. It
// nearly is: in a thin window it grows as a first or second power of the distance.
const covarianceKnots = 512

// meanCovarianceSums returns the sums of |W|/c̄ over the pairs further apart than
// from, or over all if that is 0.
func meanCovarianceSums(ctx context.Context, p pairing, from float64, r []float64) ([]float64, error) {
	w, bins := p.Window(), newBins(p.Pattern, r)
	reach := r[len(r)-1] + 2*bins.slack
	meanOverlap, err := region.RadialCovariogram(ctx, w, reach)
	if err != nil {
		return nil, err
	}
	weights := edges(from, reach, covarianceKnots)
	err = parallel.For(ctx, len(weights), func(_, k int) error {
		overlap := meanOverlap(weights[k])
		if !(overlap > 0) {
			return fault.Input("no two places in the window (%v) are %.6g apart, so K is unknown from there on; ask for less", w, weights[k])
		}
		weights[k] = w.Volume() / overlap
		return nil
	})
	if err != nil {
		return nil, err
	}
	least, scale := -1.0, covarianceKnots/(reach-from)
	if from > 0 {
		least = from + slack(p.Pattern, from)
	}
	return cumulate(ctx, p, r, func(sums []float64, b *pairs.Batch) {
		for j, distance := range b.Distance {
			if distance > least {
				t := (distance - from) * scale
				k := min(int(t), covarianceKnots-1)
				sums[bins.first(distance)] += p.weight(b, j) * (weights[k] + (t-float64(k))*(weights[k+1]-weights[k]))
			}
		}
	})
}
