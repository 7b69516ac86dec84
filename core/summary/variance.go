package summary

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/floats"

	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/ignored"
	"hyperlat/core/internal/memory"
	"hyperlat/core/internal/nearest"
	"hyperlat/core/internal/parallel"
	"hyperlat/core/internal/region"
	"hyperlat/core/internal/special"
	"hyperlat/core/pattern"
)

// NumberVariance estimates σ²(r), the variance of the count n in a ball B of
// radius r, as the mean of (n − |B|·N/|W|)² over the balls that lie inside the
// window. Its one correction is "border". The centres are a fixed, evenly spread
// sequence: 4N of them, but from 2¹⁴ to 2¹⁸, and down to 2¹² for balls of
// thousands of points.
//
// Because the intensity is estimated, a Poisson pattern gives on average
// 1 − |B|/|W| times its true variance; hyperuniform ones lose far less.
//
// StdErr comes from the scatter between blocks of the window, a few radii wide.
//
// If the pattern has weights, n is their sum in the ball, N their total, and the
// value for a Poisson process |B| Σw²/|W|.
func NumberVariance(ctx context.Context, p *pattern.Pattern, opt Options) (*Curve, error) {
	return numberVariance(ctx, p, opt, 1<<18)
}

// numberVariance is NumberVariance with at most so many balls.
func numberVariance(ctx context.Context, p *pattern.Pattern, opt Options, most float64) (*Curve, error) {
	c, err := newCurve(p, "number variance", opt.R, defaultReach)
	if err != nil {
		return nil, err
	}
	if err := fault.First(c.choose(p, opt.Correction, "border"), opt.withoutBetween("the number variance")); err != nil {
		return nil, err
	}
	count := min(max(4*float64(c.N), 1<<14), most, max(1<<28/(p.Intensity()*special.BallVolume(c.Dim, c.reach())), 1<<12))
	centres := region.Probes(p.Window(), int(count))
	b, err := clearances(ctx, p, centres, func(int) float64 { return 2*c.reach() + p.Spacing() })
	if err != nil {
		return nil, err
	}
	if len(opt.R) == 0 && len(b) > 0 {
		c.R = evenly(min(c.reach(), slices.Max(b)/2))
	}
	for k, r := range c.R {
		c.Poisson[k] = p.Intensity() * special.BallVolume(c.Dim, r)
	}
	if c.Value, c.StdErr, err = meanSquares(ctx, p, centres, b, c.R, c.Poisson); err != nil {
		return nil, err
	}
	share := c.Poisson[len(c.R)-1] / float64(c.N)
	if w := p.Weights(); w != nil {
		c.Weighted, c.Ignored = true, ignored.Of(p, ignored.Labels)
		floats.Scale(floats.Dot(w, w)/float64(c.N), c.Poisson)
	}
	if share > 0.25 {
		c.Warnings = append(c.Warnings, fmt.Sprintf("a ball of radius %.4g fills %.0f%% of the window, so the number variance there rests on hardly more than one count and is biased low", c.reach(), 100*share))
	}
	return c, c.checkInterior(len(opt.R) > 0, "no place")
}

// weightMoments returns Σw/N and Σw³/Σw², which are 1 without weights. The second
// is the slope of the squared weight in a small ball against that weight.
func weightMoments(weights []float64) (mean, slope float64, err error) {
	if weights == nil {
		return 1, 1, nil
	}
	squares := floats.Dot(weights, weights)
	if !(squares > 0 && fault.Finite(squares*float64(len(weights)))) {
		return 0, 0, fault.Input("the squares of the weights sum to %g; give weights that are not all 0, in a unit nearer to their size", squares)
	}
	for _, w := range weights {
		slope += w * (w * w / squares)
	}
	return floats.Sum(weights) / float64(len(weights)), slope, nil
}

// meanSquares returns the mean square of the count, or the weight, less its mean, in
// the balls of radius r[k] about the centres whose clearance b allows it. Such a
// ball holds mean[k] points on average. The standard errors come second.
func meanSquares(ctx context.Context, p *pattern.Pattern, centres, b, r, mean []float64) (values, stderr []float64, err error) {
	n, d, bins, grid := len(r), p.Dim(), newBins(p, r), newBallGrid(p)
	cells := grid.members(centres)
	partial := make([][]float64, len(cells))
	if err := memory.Check(24*float64(n)*float64(len(partial)), "the number variance at so many distances"); err != nil {
		return nil, nil, err
	}
	weight, slope, err := weightMoments(p.Weights())
	if err != nil {
		return nil, nil, err
	}
	newCounter, err := ballCounters(ctx, p, r, mean[n-1])
	if err != nil {
		return nil, nil, err
	}
	progress := parallel.Track(ctx, "number variance", len(b))
	err = parallel.For(ctx, len(cells), func(_, cell int) error {
		sums, counts := make([]float64, 3*n), make([]float64, n+1) // sums: the squares, their number, the excesses
		count := newCounter()
		for _, i := range cells[cell] {
			end := bins.first(b[i])
			if end == 0 || ctx.Err() != nil {
				continue
			}
			count(counts, centres[int(i)*d:][:d], end)
			for k := range end {
				// The second term has mean 0. For small balls it cancels the luck
				// of how many centres hit a point.
				excess := counts[k] - weight*mean[k]
				sums[k] += excess*excess - slope*max(1-2*mean[k], 0)*excess
				sums[n+k]++
				sums[2*n+k] += excess
			}
		}
		partial[cell] = sums
		progress.Add(len(cells[cell]))
		return ctx.Err()
	})
	if err != nil {
		return nil, nil, err
	}
	total := make([]float64, 3*n)
	for _, sums := range partial {
		floats.Add(total, sums)
	}
	values, stderr = floats.DivTo(make([]float64, n), total[:n], total[n:2*n]), make([]float64, n)
	return values, stderr, parallel.For(ctx, n, func(_, k int) error {
		stderr[k] = grid.stdErr(r[k], func(cell int) (excess, balls float64) {
			return partial[cell][k] - values[k]*partial[cell][n+k], partial[cell][n+k]
		})
		// An error in the intensity adds the mean excess m, squared, in every block alike. That matters for a lattice,
		// whose rows the window cuts. For a normal m, the variance of m² is two thirds of the mean of m⁴.
		m := total[2*n+k] / total[n+k]
		stderr[k] = math.Hypot(stderr[k], math.Sqrt(2./3)*m*m)
		return nil
	})
}

// ballCounter sets counts[k], for k < end, to the number, or the weight, of the points within
// radius k of x. Counts has room for one more than all the radii.
type ballCounter func(counts []float64, x []float64, end int)

// ballCounters returns a maker of counters, one for each thread. The largest
// ball holds about the given number of points.
func ballCounters(ctx context.Context, p *pattern.Pattern, r []float64, largest float64) (func() ballCounter, error) {
	if p.Dim() == 1 && largest > 4*float64(len(r)) {
		shared := intervalCounter(p, r)
		return func() ballCounter { return shared }, nil
	}
	bins := newBins(p, r)
	tree, err := nearest.New(ctx, pairSet(p))
	weights := p.Weights()
	return func() ballCounter {
		var squares []float64
		return func(counts []float64, x []float64, end int) {
			clear(counts)
			if weights != nil {
				tree.EachWithin(x, r[end-1], func(i int, squared float64) { counts[bins.first(math.Sqrt(squared))] += weights[i] })
			} else {
				squares = tree.Within(squares[:0], x, r[end-1])
				for _, squared := range squares {
					counts[bins.first(math.Sqrt(squared))]++
				}
			}
			for k := 1; k < end; k++ {
				counts[k] += counts[k-1]
			}
		}
	}, err
}

// intervalCounter counts on a line by bisection, at a cost that does not grow with r.
func intervalCounter(p *pattern.Pattern, r []float64) ballCounter {
	sorted := slices.Clone(p.Coords())
	below := func(i int) float64 { return float64(i) } // the weight of the first i points
	if weights := p.Weights(); weights == nil {
		slices.Sort(sorted)
	} else {
		order, totals := make([]int, len(sorted)), make([]float64, len(sorted)+1)
		floats.Argsort(sorted, order)
		for i, j := range order {
			totals[i+1] = totals[i] + weights[j]
		}
		below = func(i int) float64 { return totals[i] }
	}
	shifts := []float64{0}
	for _, period := range p.Window().Periods() {
		shifts = append(shifts, period[0], -period[0])
	}
	return func(counts []float64, x []float64, end int) {
		clear(counts)
		for k := range end {
			for _, shift := range shifts {
				if from, to := x[0]+shift-r[k], x[0]+shift+r[k]; to >= sorted[0] && from <= sorted[len(sorted)-1] {
					counts[k] += below(sort.SearchFloat64s(sorted, math.Nextafter(to, math.Inf(1)))) - below(sort.SearchFloat64s(sorted, from))
				}
			}
		}
	}
}
