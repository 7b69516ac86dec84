package summary

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/memory"
	"hyperlat/core/internal/pairs"
	"hyperlat/core/internal/parallel"
	"hyperlat/core/internal/region"
	"hyperlat/core/internal/special"
	"hyperlat/core/pattern"
)

// K estimates Ripley's K function: the mean number of further points within r
// of a typical point, over the intensity. Sums are over the ordered pairs with
// |xᵢ − xⱼ| ≤ r, ties included, and no weight is capped. The corrections are
//
//	"translation" (default)  |W|² / (N(N−1)) · Σ 1/c(xᵢ − xⱼ)
//	"isotropic"              |W| / (N(N−1)) · Σ 1/fᵢⱼ
//	"border"                 |W| / N · Σ 1[bᵢ > r] / #{i: bᵢ > r}
//	"set covariance"         |W|² / (N(N−1)) · Σ 1/c̄(|xᵢ − xⱼ|)
//
// where fᵢⱼ is the share of the sphere about xᵢ through xⱼ that lies in W, and c̄
// the window's MeanSetCovariance. The isotropic correction is for boxes, up to
// half their diagonal. On a torus all give the exact |W| / (N(N−1)) · Σ 1.
//
// A thin window holds no pair that is further apart than its thin side in that
// direction. Beyond that distance the translation correction too weights pairs by
// 1/c̄, which assumes isotropy, and the result says so.
//
// Between two labels the sums are over i of the first and j of the second, N(N−1)
// becomes the product of their numbers, and the border correction's N the number
// of the second. This is spatstat's Kcross.
//
// With Trend or Intensity, which give an intensity λᵢ at each point, the estimate is the
// inhomogeneous K of Baddeley, Møller and Waagepetersen (2000), as in spatstat's Kinhom. Each pair
// has the weight 1/(λᵢλⱼ) in place of |W|²/(N(N−1)), and the border correction divides by Σ 1/λᵢ
// over its centres. The sum is multiplied by (|W| / Σ 1/λᵢ)^NormPower.
func K(ctx context.Context, p *pattern.Pattern, opt Options) (*Curve, error) {
	return kCurve(ctx, p, "K", opt)
}

// L estimates (K/ν)^(1/d), with ν the volume of the unit ball; for a Poisson
// process it is r. Its options are those of K.
func L(ctx context.Context, p *pattern.Pattern, opt Options) (*Curve, error) {
	c, err := kCurve(ctx, p, "L", opt)
	if err != nil {
		return nil, err
	}
	for k := range c.Value {
		switch c.Value[k] /= special.BallVolume(c.Dim, 1); c.Dim {
		case 2:
			c.Value[k] = math.Sqrt(c.Value[k])
		case 3:
			c.Value[k] = math.Cbrt(c.Value[k])
		}
	}
	copy(c.Poisson, c.R)
	return c, nil
}

func kCurve(ctx context.Context, p *pattern.Pattern, name string, opt Options) (*Curve, error) {
	c, err := newCurveWithin(region.IsotropicReach, p, name, opt.R, defaultReach)
	if err != nil {
		return nil, err
	}
	if err := c.choose(p, opt.Correction, "translation", "border", "isotropic", "set covariance"); err != nil {
		return nil, err
	}
	q, err := c.pairUp(p, opt.Between)
	if err != nil {
		return nil, err
	}
	if err := c.weigh(ctx, p, &q, opt.intensities()); err != nil {
		return nil, err
	}
	// Each estimator returns a sum over unordered pairs.
	volume := p.Window().Volume()
	scale := volume / q.count()
	switch c.Correction {
	case "periodic":
		c.Value, err = counts(ctx, q, c.R)
	case "translation":
		c.Value, err = translationOrMeanSums(ctx, q, c.R)
	case "set covariance":
		c.Value, err = meanCovarianceSums(ctx, q, 0, c.R)
	case "isotropic":
		c.Value, err = isotropicSums(ctx, q, c.R)
	case "border":
		scale = volume / float64(q.others) / q.divisor()
		if c.Value, err = borderMeans(ctx, q, c.R); err == nil {
			err = c.checkInterior(len(opt.R) > 0, "no point")
		}
	}
	if err != nil {
		return nil, err
	}
	for k, r := range c.R {
		c.Value[k] *= scale
		c.Poisson[k] = special.BallVolume(c.Dim, r)
		if c.Correction != "border" && !(c.Value[k] >= 0 && fault.Finite(c.Value[k])) {
			return nil, fault.Input("at r = %g a pair of points spans the window (%v), so that its edge weight is infinite; ask for less", r, p.Window())
		}
	}
	c.warnIfThin(p.Window())
	return c, nil
}

// counts returns the numbers of pairs.
func counts(ctx context.Context, p pairing, r []float64) ([]float64, error) {
	if p.plain() {
		return pairs.Cumulative(ctx, pairSet(p.Pattern), r, nil)
	}
	bins := newBins(p.Pattern, r)
	return cumulate(ctx, p, r, func(sums []float64, b *pairs.Batch) {
		for j, distance := range b.Distance {
			sums[bins.first(distance)] += p.weight(b, j)
		}
	})
}

// translationSums returns the sums of |W|/c(h).
func translationSums(ctx context.Context, p pairing, r []float64) (sums []float64, err error) {
	w, d := p.Window(), p.Dim()
	if region.Kind(w) == "box" && p.plain() {
		box := w.Spec()
		sides := floats.SubTo(box.Upper, box.Upper, box.Lower)
		for a, periodic := range box.Periodic {
			if periodic {
				sides[a] = -sides[a]
			}
		}
		sums, err = pairs.Cumulative(ctx, pairSet(p.Pattern), r, sides)
	} else {
		bins := newBins(p.Pattern, r)
		var covariance func([]float64) float64
		if covariance, err = region.Covariogram(ctx, w, r[len(r)-1]+2*bins.slack); err != nil {
			return nil, err
		}
		sums, err = cumulate(ctx, p, r, func(sums []float64, b *pairs.Batch) {
			for j, distance := range b.Distance {
				sums[bins.first(distance)] += p.weight(b, j) / covariance(b.Delta[j*d:][:d])
			}
		})
	}
	floats.Scale(w.Volume(), sums)
	return sums, err
}

// borderMeans returns the mean number of neighbours of the points with b > r.
func borderMeans(ctx context.Context, p pairing, r []float64) ([]float64, error) {
	bins := newBins(p.Pattern, r)
	b, err := clearances(ctx, p.Pattern, p.Coords(), func(int) float64 { return r[len(r)-1] + 2*bins.slack })
	if err != nil {
		return nil, err
	}
	// Point i serves as a centre for the radii before ends[i].
	ends, leaving := make([]int32, len(b)), make([]float64, len(r)+1)
	for i := range b {
		if p.isCentre(i) {
			ends[i] = int32(bins.first(b[i]))
		}
		if p.weights == nil {
			leaving[ends[i]]++
		} else {
			leaving[ends[i]] += p.weights[i]
		}
	}
	sums, err := cumulate(ctx, p, r, func(sums []float64, b *pairs.Batch) {
		for j, distance := range b.Distance {
			k := bins.first(distance)
			for _, end := range [2]int32{ends[b.I], ends[b.J[j]]} {
				if k < int(end) {
					sums[k] += p.weight(b, j)
					sums[end] -= p.weight(b, j)
				}
			}
		}
	})
	centres := 0.0
	for k := range slices.Backward(sums) {
		// Where no centre is left, weighted sums have cancelled only to rounding.
		if centres += leaving[k+1]; centres == 0 {
			sums[k] = 0
		}
		sums[k] = max(sums[k], 0) / centres
	}
	return sums, err
}

// cumulate returns the running totals of what add puts in a bin for each radius
// and a spare one.
func cumulate(ctx context.Context, p pairing, r []float64, add func(sums []float64, b *pairs.Batch)) ([]float64, error) {
	sums, err := p.accumulate(ctx, r[len(r)-1], len(r)+1, add)
	if err != nil {
		return nil, err
	}
	return slices.Clip(floats.CumSum(sums, sums)[:len(r)]), nil
}

// clearances returns the distance from each row of coords to the boundary of
// p's window, or the row's limit if that is less.
func clearances(ctx context.Context, p *pattern.Pattern, coords []float64, limit func(i int) float64) ([]float64, error) {
	d := p.Dim()
	b := memory.Large[float64](len(coords) / d)
	return b, parallel.Chunks(ctx, len(b), 1024, func(_, lo, hi int) error {
		for i := lo; i < hi; i++ {
			b[i] = region.Clearance(p.Window(), coords[i*d:][:d], limit(i))
		}
		return nil
	})
}
