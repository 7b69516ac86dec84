package pool

import (
	"context"

	"hyperlat/core/field"
	"hyperlat/core/internal/pooling"
)

// Fields yields fields, or an error that ends them.
type Fields = func(yield func(*field.Field, error) bool)

// OfFields returns the given fields, in their order.
func OfFields(fields ...*field.Field) Fields { return pooling.Of(fields) }

// SpectralDensity returns the mean of field.SpectralDensity. A shell of a field of
// another size counts for the nearest of the first field's shells.
func SpectralDensity(ctx context.Context, fields Fields, opt field.SpectrumOptions) (*field.Spectrum, error) {
	return pooling.SpectralDensity.Mean(ctx, fields, opt)
}

// TwoPointFunction returns the mean of field.TwoPointFunction.
func TwoPointFunction(ctx context.Context, fields Fields, opt field.CurveOptions) (*field.TwoPoint, error) {
	return pooling.TwoPoint.Mean(ctx, fields, opt)
}

// VolumeFractionVariance returns the mean of field.VolumeFractionVariance, each about its field's own mean.
func VolumeFractionVariance(ctx context.Context, fields Fields, opt field.CurveOptions) (*field.Variance, error) {
	return pooling.FractionVariance.Mean(ctx, fields, opt)
}
