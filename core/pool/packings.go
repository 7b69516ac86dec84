package pool

import (
	"context"

	"hyperlat/core/field"
	"hyperlat/core/internal/pooling"
	"hyperlat/core/packing"
)

// Packings yields packings, or an error that ends them.
type Packings = func(yield func(*packing.Packing, error) bool)

// PackingSpectralDensity returns the mean of packing.SpectralDensity, in the shells of the first.
func PackingSpectralDensity(ctx context.Context, packings Packings, opt packing.SpectrumOptions) (*field.Spectrum, error) {
	return pooling.PackingDensity.Mean(ctx, packings, opt)
}

// PackingVariance returns the mean of packing.VolumeFractionVariance, and the hyperuniformity length of that mean.
func PackingVariance(ctx context.Context, packings Packings, opt packing.VarianceOptions) (*field.Variance, error) {
	return pooling.PackingVariance.Mean(ctx, packings, opt)
}
