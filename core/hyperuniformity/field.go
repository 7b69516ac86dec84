package hyperuniformity

import (
	"context"

	"hyperlat/core/field"
	"hyperlat/core/hyperuniformity/internal/sample"
	"hyperlat/internal/option"
)

// FieldVerdict is VerdictPooled for one field or several, whose spectral density takes the
// place of the structure factor.
//
// The mean spacing is that of equal balls with the field's variance, skewness and surface. A
// mask is filled with boxes. A field of sharp phases is Consistent too if its spectral density
// falls to what the voxels alone add, which hides anything lower.
func FieldVerdict(ctx context.Context, fields []*field.Field, opt VerdictOptions) (*VerdictResult, error) {
	return verdictOn(ctx, opt, func() (*sample.Set, error) { return sample.OfFields(ctx, fields) })
}

// FieldExponentOptions are the options of FieldExponent.
type FieldExponentOptions struct {
	// Level is 1 less the interval's coverage; the default is 0.05.
	Level float64 `json:"level,omitzero" default:"0.05" help:"1 less the interval's coverage"`
}

// FieldExponent estimates α in χ(k) ~ |k|^α for one field or several, by the method "whittle" of Exponent.
func FieldExponent(ctx context.Context, fields []*field.Field, opt FieldExponentOptions) (*ExponentResult, error) {
	if err := (ExponentOptions{Level: opt.Level}).check(1); err != nil {
		return nil, err
	}
	s, err := sample.OfFields(ctx, fields)
	if err != nil {
		return nil, err
	}
	return whittleExponent(ctx, s, option.Filled(opt).Level)
}
