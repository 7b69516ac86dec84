package model

import (
	"context"
	"fmt"

	"hyperlat/core/internal/linear"
	"hyperlat/core/internal/rng"
	"hyperlat/core/model/internal/circulant"
	"hyperlat/core/model/internal/sites"
)

// shows reports whether a sample would show the correlation at the distance r.
func (c correlation) shows(r float64) bool { return c.at(r) >= 1e-3*circulant.Tolerance }

// correlatedPlan displaces the sites by z × shape, where z is what transform makes, in place, of
// standard Gaussian fields with this correlation. Absolute is as in circulant.Correlation.
func (c correlation) correlatedPlan(ctx context.Context, b layout, grid *sites.Grid, shape linear.Matrix, absolute bool, transform func(z []float64)) (plan, error) {
	embedding, err := circulant.New(ctx, grid, circulant.Correlation{Variogram: c.variogram, Shortest: b.lattice.Shortest(), Absolute: absolute})
	if err != nil {
		return plan{}, err
	}
	p := plan{warnings: grid.Warnings}
	if embedding.Error > circulant.Tolerance {
		p.warnings = append(p.warnings, fmt.Sprintf("The displacements' correlation reaches too far to sample exactly in this window: the variances of their differences are off by up to %.3g%% (the tolerance is %g%%). A shorter range helps, and so do longer periods if the window has any.",
			100*embedding.Error, 100*circulant.Tolerance))
	}
	p.draw = func(ctx context.Context, s *rng.Source) ([]float64, error) {
		field, err := embedding.Draw(ctx, s.Uint64())
		defer field.Release()
		if err != nil {
			return nil, err
		}
		return grid.Place(ctx, s.Uint64(), grid.Origin(s), shape, func(s *rng.Source, index [3]int, z []float64) {
			field.Read(s, index, z)
			transform(z)
		})
	}
	return p, nil
}
