package summary

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sync"

	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/nearest"
	"hyperlat/core/internal/parallel"
	"hyperlat/core/internal/special"
	"hyperlat/core/pattern"
)

// G estimates the distribution function of d, the distance from a typical point
// to its nearest neighbour. A point whose d exceeds b, its distance to the
// boundary, may have a nearer neighbour outside. The corrections are
//
//	"km" (default)  1 − Π (1 − 1/#{j: min(dⱼ, bⱼ) ≥ dᵢ}), over dᵢ ≤ min(r, bᵢ)
//	"border"        #{i: dᵢ ≤ r < bᵢ} / #{i: r < bᵢ}
//	"none"          #{i: dᵢ ≤ r} / N
//
// The first is the Kaplan–Meier estimator, which never decreases. On a torus
// all three are the last.
func G(ctx context.Context, p *pattern.Pattern, opt Options) (*Curve, error) {
	c, err := newCurve(p, "G", opt.R, func(int) float64 { return 2 })
	if err != nil {
		return nil, err
	}
	if err := fault.First(c.choose(p, opt.Correction, "km", "border", "none"), opt.withoutBetween("G")); err != nil {
		return nil, err
	}
	bins := newBins(p, c.R)
	limit := c.reach() + 3*bins.slack
	found, err := nearest.Distances(ctx, pairSet(p), nil, limit)
	if err != nil {
		return nil, err
	}
	if err := c.distribute(ctx, p, bins, p.Coords(), found); err != nil {
		return nil, err
	}
	return c, c.checkInterior(len(opt.R) > 0, "no point")
}

// distribute fills c with the distribution function of the distances found from
// the places, whose coordinates are rows.
func (c *Curve) distribute(ctx context.Context, p *pattern.Pattern, bins *bins, places, found []float64) (err error) {
	// Kaplan and Meier need the boundary only where it is nearer than the neighbour.
	limit := func(int) float64 { return c.reach() + 3*bins.slack }
	if c.Correction == "km" {
		limit = func(i int) float64 { return min(found[i], c.reach()+3*bins.slack) }
	}
	var b []float64
	if c.Correction == "none" || c.Correction == "periodic" {
		b = slices.Repeat([]float64{math.Inf(1)}, len(found))
	} else if b, err = clearances(ctx, p, places, limit); err != nil {
		return err
	}
	for k, r := range c.R {
		c.Poisson[k] = -math.Expm1(-p.Intensity() * special.BallVolume(c.Dim, r))
	}
	if c.Correction == "km" {
		c.Value, err = kaplanMeier(ctx, bins, found, b)
	} else {
		c.Value = reducedSample(bins, found, b)
	}
	return err
}

func reducedSample(bins *bins, found, b []float64) []float64 {
	n := len(bins.edges) - 1
	changes, leaving := make([]int, n+1), make([]int, n+1)
	for i, distance := range found {
		end := bins.first(b[i])
		leaving[end]++
		if k := bins.first(distance); k < end {
			changes[k]++
			changes[end]--
		}
	}
	value, hits, centres := make([]float64, n), 0, len(found)
	for k := range value {
		hits, centres = hits+changes[k], centres-leaving[k]
		value[k] = float64(hits) / float64(centres)
	}
	return value
}

// kaplanMeier sorts only the places that the boundary hides. Between two of them the
// factors 1 − 1/(number at risk) cancel, so the neighbours seen there need only be counted.
func kaplanMeier(ctx context.Context, radii *bins, found, b []float64) ([]float64, error) {
	edges := radii.edges[:len(radii.edges)-1]
	// In a tie the neighbour is seen before the boundary.
	hiddenAt := func(i int) float64 { return b[i] + 2*radii.slack }
	size := len(found)/parallel.Threads(ctx) + 1
	parts := make([][]float64, parallel.Threads(ctx))
	err := parallel.Chunks(ctx, len(found), size, func(_, lo, hi int) error {
		var hidden []float64
		for i := lo; i < hi; i++ {
			if found[i] > hiddenAt(i) && hiddenAt(i) <= edges[len(edges)-1] {
				hidden = append(hidden, hiddenAt(i))
			}
		}
		slices.SortFunc(hidden, parallel.Interruptible(ctx, cmp.Compare[float64]))
		parts[lo/size] = hidden
		return ctx.Err()
	})
	if err != nil {
		return nil, err
	}
	hidden := merged(parts)
	ends := slices.Compact(merged([][]float64{hidden, edges}))
	steps, seen := binsUpTo(ends, 2), make([]int, len(ends)+1)
	var mu sync.Mutex
	// Each part has counts of its own, so there are only as many as fill about as much memory as the distances.
	err = parallel.Chunks(ctx, len(found), max(size, len(ends)), func(_, lo, hi int) error {
		counts := make([]int, len(seen))
		for i := lo; i < hi; i++ {
			if found[i] <= hiddenAt(i) {
				counts[steps.first(found[i])]++
			}
		}
		mu.Lock()
		defer mu.Unlock()
		for k, count := range counts {
			seen[k] += count
		}
		return nil
	})
	value, survival, atRisk := make([]float64, 0, len(edges)), 1.0, len(found)
	for k, end := range ends {
		if seen[k] > 0 { // Once the boundary has hidden all the others, the estimate stays level.
			survival *= 1 - float64(seen[k])/float64(atRisk)
		}
		for atRisk -= seen[k]; len(hidden) > 0 && hidden[0] == end; hidden = hidden[1:] {
			atRisk--
		}
		for len(value) < len(edges) && edges[len(value)] == end {
			value = append(value, 1-survival)
		}
	}
	return value, err
}

// merged returns the values of one or more sorted lists, in order.
func merged(lists [][]float64) []float64 {
	if len(lists) == 1 {
		return lists[0]
	}
	a, b := merged(lists[:len(lists)/2]), merged(lists[len(lists)/2:])
	all := make([]float64, 0, len(a)+len(b))
	for len(a) > 0 && len(b) > 0 {
		if b[0] < a[0] {
			a, b = b, a
		}
		all, a = append(all, a[0]), a[1:]
	}
	return append(append(all, a...), b...)
}
