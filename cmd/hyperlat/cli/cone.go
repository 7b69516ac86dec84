package cli

import (
	"context"

	"hyperlat/core/field"
	"hyperlat/core/pool"
	"hyperlat/core/spectrum"
)

// overShells returns the estimator of a spectral density's means over a cone, or over chosen shells.
func overShells(opt field.SpectrumOptions, shells spectrum.RadialOptions) fieldEstimator {
	opt.Vectors = true
	return func(ctx context.Context, fields pool.Fields, count int) (result, error) {
		r, err := onFields(field.SpectralDensity, pool.SpectralDensity, opt)(ctx, fields, count)
		if err != nil {
			return nil, err
		}
		return r.(*field.Spectrum).Radial(ctx, shells)
	}
}
