package model

import (
	"context"
	"math"
	"slices"

	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/linear"
	"hyperlat/core/internal/radial"
	"hyperlat/core/model/internal/latticesum"
	"hyperlat/core/model/internal/noncentral"
)

// This file holds the theory of a Gaussian lattice that goes site by site rather
// than shell by shell, and so allows for a covariance matrix.

// principal returns the unit principal axes, and the variances along them of the
// difference of two independent displacements.
func (g gaussian) principal() (axes linear.Matrix, variance linear.Vector) {
	axes = linear.Identity()
	for a, axis := range g.shape[:g.dim] {
		axes[a], variance[a] = axis.Scaled(1/axis.Norm()), 2*axis.Dot(axis)
	}
	return axes, variance
}

// oblong returns the curve of one function of the law of the pairs' distances.
func (g gaussian) oblong(f func(*noncentral.Mixture, float64) float64) radial.Curve {
	return func(ctx context.Context, r []float64) ([]float64, error) {
		coords, err := g.lattice.Vectors(ctx, g.horizon(r))
		if err != nil {
			return nil, err
		}
		axes, variance := g.principal()
		var terms []noncentral.Oblong
		for pair := range slices.Chunk(coords, 2*g.dim) {
			if len(terms)%4096 == 0 && ctx.Err() != nil {
				return nil, ctx.Err()
			}
			x := linear.VectorOf(pair[:g.dim])
			terms = append(terms, noncentral.Oblong{Count: 2, Mean: axes.Apply(x), Variance: variance.Scaled(g.variogram(x.Norm()))})
		}
		mixture, err := noncentral.NewMixture(ctx, g.dim, terms, slices.Max(r))
		if err != nil {
			return nil, err
		}
		return radial.Pointwise(func(r float64) float64 { return f(mixture, r) })(ctx, r)
	}
}

// pairCorrelationAt sums the densities of i + pᵢ − p₀ over the sites i ≠ 0 near x.
func (g gaussian) pairCorrelationAt(ctx context.Context, x []float64) ([]float64, error) {
	d, basis := g.dim, linear.MatrixOf(g.lattice.Basis())
	linear.Reduce(basis[:d])
	reach, cell := 8*math.Sqrt2*g.sigma, 0.0
	for _, v := range basis[:d] {
		cell += v.Norm() / 2
	}
	offsets, err := g.lattice.Vectors(ctx, reach+cell)
	if err != nil {
		return nil, err
	}
	offsets = append(offsets, make([]float64, d)...)
	dual, whiten := basis.Dual(), g.shape.Scaled(d, math.Sqrt2).Dual()
	peak, correlated := math.Abs(whiten.Det())/math.Pow(2*math.Pi, float64(d)/2), g.reach(negligible, 0)
	return atVectors(d, func(ctx context.Context, x linear.Vector) (float64, error) {
		index := dual.Apply(x)
		nearest, sum := linear.Vector{math.Round(index[0]), math.Round(index[1]), math.Round(index[2])}.Times(&basis), 0.0
		for offset := range slices.Chunk(offsets, d) {
			site := nearest.Plus(1, linear.VectorOf(offset))
			z, r := whiten.Apply(x.Plus(-1, site)), site.Norm()
			if z.Dot(z) > 80 || r < 1e-9 {
				continue
			}
			if r > correlated {
				sum += math.Exp(-z.Dot(z) / 2)
			} else if v := g.variogram(r); v > 0 {
				sum += math.Exp(-z.Dot(z)/(2*v) - float64(d)/2*math.Log(v))
			}
		}
		return peak * sum, ctx.Err()
	})(ctx, x)
}

func (g gaussian) tau(ctx context.Context, size float64) (float64, error) {
	narrowest := math.Sqrt2 * g.least * math.Sqrt(g.variogram(g.lattice.Shortest()))
	return radial.CubeExcess(ctx, g.dim, size, 4*narrowest, g.pairCorrelationAt)
}

// lambda adds to the Bragg peaks' share the mean distance by which correlation
// shortens each pair, the pair of a site with itself included.
func (g gaussian) lambda(ctx context.Context) (float64, error) {
	d := g.dim
	bragg, err := latticesum.NewBragg(ctx, g.lattice.Reciprocal(), g.weight, 6/g.least)
	if err != nil {
		return 0, err
	}
	if g.sigma == 0 {
		return bragg.Lambda(), nil
	}
	axes, variance := g.principal()
	sum, reach := noncentral.Shortening(d, linear.Vector{}, variance, 1), g.reach(1e-12, float64(d-1))
	if d == 1 {
		reach = min(reach, 14*g.sigma) // Pairs that never swap are not shortened.
	}
	if g.least == g.sigma {
		series, err := latticesum.NewSeries(ctx, g.lattice, reach, false)
		if err != nil {
			return 0, err
		}
		pairs, err := series.Mean(ctx, 0, func(r float64) float64 { return noncentral.Shortening(d, linear.Vector{r}, variance, g.at(r)) })
		return bragg.Lambda() + radial.Shadow(d, 1)*(sum+pairs), err
	}
	if math.Pow(reach, float64(d)) > 3e4 {
		return 0, fault.Unsupported("the correlation reaches %.3g spacings, too far to compute Λ with a covariance matrix; use sigma, or a shorter range", reach)
	}
	coords, err := g.lattice.Vectors(ctx, reach)
	for pair := range slices.Chunk(coords, 2*d) {
		if err := ctx.Err(); err != nil {
			return 0, err
		}
		x := linear.VectorOf(pair[:d])
		sum += 2 * noncentral.Shortening(d, axes.Apply(x), variance, g.at(x.Norm()))
	}
	return bragg.Lambda() + radial.Shadow(d, 1)*sum, err
}
