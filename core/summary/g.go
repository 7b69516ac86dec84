package summary

import (
	"cmp"
	"context"
	"math"
	"slices"

	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/nearest"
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
	found, err := neighbors(ctx, p, limit)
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
func (c *Curve) distribute(ctx context.Context, p *pattern.Pattern, bins *bins, places []float64, found []nearest.Neighbor) (err error) {
	b := slices.Repeat([]float64{math.Inf(1)}, len(found))
	if c.Correction != "none" {
		b, err = clearances(ctx, p, places, func(int) float64 { return c.reach() + 3*bins.slack })
	}
	if err != nil {
		return err
	}
	for k, r := range c.R {
		c.Poisson[k] = -math.Expm1(-p.Intensity() * special.BallVolume(c.Dim, r))
	}
	if c.Correction == "km" {
		c.Value = kaplanMeier(c.R, bins.slack, found, b)
	} else {
		c.Value = reducedSample(bins, found, b)
	}
	return nil
}

// neighbors returns each point's nearest neighbour, if that is nearer than limit.
func neighbors(ctx context.Context, p *pattern.Pattern, limit float64) ([]nearest.Neighbor, error) {
	tree, err := nearest.New(ctx, pairSet(p))
	if err != nil {
		return nil, err
	}
	return tree.Neighbors(ctx, limit)
}

func reducedSample(bins *bins, found []nearest.Neighbor, b []float64) []float64 {
	n := len(bins.edges) - 1
	changes, leaving := make([]int, n+1), make([]int, n+1)
	for i, neighbor := range found {
		end := bins.first(b[i])
		leaving[end]++
		if k := bins.first(neighbor.Distance); k < end {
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

func kaplanMeier(r []float64, slack float64, found []nearest.Neighbor, b []float64) []float64 {
	type observation struct {
		at   float64
		seen bool
	}
	observations := make([]observation, len(found))
	for i, neighbor := range found {
		// In a tie the neighbour is seen before the boundary.
		observations[i] = observation{min(neighbor.Distance, b[i]+2*slack), neighbor.Distance <= b[i]+2*slack}
	}
	slices.SortFunc(observations, func(a, b observation) int { return cmp.Compare(a.at, b.at) })
	value, survival := make([]float64, len(r)), 1.0
	for k := range r {
		for ; len(observations) > 0 && observations[0].at <= r[k]+slack; observations = observations[1:] {
			if observations[0].seen {
				survival *= 1 - 1/float64(len(observations))
			}
		}
		// Once the boundary has hidden all the others, the estimate stays level.
		value[k] = 1 - survival
	}
	return value
}
