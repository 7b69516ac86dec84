// Package ohser estimates the pair correlation and the structure factor as
// images, by FFT, in any window (Ohser 2026).
//
// The points are counted in voxels, and the mean is subtracted inside the
// window. With A the autocorrelation of the result and M that of the window's
// share of each voxel, v the volume of a voxel and δ the self-pairs at lag 0,
//
//	g(h) = N/(N−1) · (1 + (A(h) − N δ) / (ρ² v² M(h))),  ρ = N/|W|.
//
// On a torus that is the count of pairs at each lag, normalised as K is.
// The voxels smooth g with a tent function, one voxel wide on either side.
package ohser

import (
	"context"
	"math"
	"sort"

	"gonum.org/v1/gonum/floats"

	"hyperlat/core/internal/autocorr"
	"hyperlat/core/internal/fault"
	"hyperlat/core/pattern"
)

// Correlation is the image of g.
type Correlation struct {
	Image
	// overlap is c(h)/|W| at each lag.
	overlap []float64
	// volume is that of a voxel.
	volume float64
}

// Correlate estimates g for lags up to maxLag at least, with voxels whose sides
// are voxel or a little less. The pattern has two points or more.
func Correlate(ctx context.Context, p *pattern.Pattern, voxel, maxLag float64) (*Correlation, error) {
	if err := fault.First(fault.Positive("the voxel", voxel), fault.Positive("the largest lag", maxLag)); err != nil {
		return nil, err
	}
	if limit := p.Window().MaxRadius() / 2; voxel > limit {
		return nil, fault.Input("the voxel is %g, too coarse for the window (%v); make it at most %.6g", voxel, p.Window(), limit)
	}
	g, err := newGrid(p, voxel)
	if err != nil {
		return nil, err
	}
	c := &Correlation{Image: Image{Steps: g.steps}, volume: g.volume}
	var lags []int
	for a, across := range dual(g.steps) {
		if thickness := g.frame.Thickness(a); g.frame.Periodic[a] && maxLag > thickness*(1+1e-9) {
			return nil, fault.Input("the method \"fft\" takes lags only up to %.6g in the window (%v), not %.6g; ask for less, use another method, or give the cell a less slanted basis",
				thickness, p.Window(), maxLag)
		}
		lags = append(lags, int(min(maxLag*floats.Norm(across, 2)*(1+1e-9), float64(g.shape[a]-1))))
		c.Shape = append(c.Shape, 2*lags[a]+1)
	}
	if c.Values, err = autocorr.Lags(ctx, autocorr.Array{Shape: g.shape, Periodic: g.frame.Periodic, Row: g.fluctuation}, lags); err != nil {
		return nil, err
	}
	if g.frame.Filled {
		c.overlap = make([]float64, len(c.Values))
		err = c.each(ctx, 0, func(at *pixel) {
			c.overlap[at.index] = 1
			for a, periodic := range g.frame.Periodic {
				if !periodic {
					c.overlap[at.index] *= 1 - math.Abs(float64(at.offset[a]))/float64(g.shape[a])
				}
			}
		})
	} else {
		c.overlap, err = autocorr.Lags(ctx, autocorr.Array{Shape: g.shape, Row: g.coverage}, lags)
		floats.Scale(g.volume/p.Window().Volume(), c.overlap)
	}
	if err != nil {
		return nil, err
	}
	n := float64(p.Len())
	c.Values[len(c.Values)/2] -= n
	for i, overlap := range c.overlap {
		if c.Values[i] = (n + c.Values[i]/(g.mean*overlap)) / (n - 1); overlap < 1e-9 {
			c.Values[i], c.overlap[i] = math.NaN(), 0
		}
	}
	return c, nil
}

// RotationMean returns, for each of the increasing r, the mean of the pixels,
// weighted by the set covariance and by an Epanechnikov kernel in |h| − r.
func (c *Correlation) RotationMean(ctx context.Context, r []float64, bandwidth float64) ([]float64, error) {
	sums, weights := make([]float64, len(r)), make([]float64, len(r))
	centre := len(c.Values) / 2
	err := c.each(ctx, centre, func(at *pixel) {
		overlap := c.overlap[at.index]
		if overlap == 0 {
			return
		}
		if at.index == centre {
			overlap /= 2 // Every other pixel stands for its opposite too.
		}
		for k := sort.SearchFloat64s(r, at.length-bandwidth); k < len(r) && r[k] < at.length+bandwidth; k++ {
			u := (r[k] - at.length) / bandwidth
			sums[k] += overlap * (1 - u*u) * c.Values[at.index]
			weights[k] += overlap * (1 - u*u)
		}
	})
	return floats.DivTo(sums, sums, weights), err
}
