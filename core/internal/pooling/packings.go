package pooling

import (
	"cmp"
	"context"

	"hyperlat/core/field"
	"hyperlat/core/internal/balls"
	"hyperlat/core/packing"
)

// The estimators on packings, whose results are those of fields.
var (
	PackingDensity = Over[*packing.Packing, packing.SpectrumOptions, field.Spectrum]{
		One: packing.SpectralDensity, layout: SpectralDensity.layout,
		settle: func(b *packing.Packing, opt packing.SpectrumOptions, _ *field.Spectrum) packing.SpectrumOptions {
			opt.KMax = cmp.Or(opt.KMax, balls.DefaultKMax(b.Pattern))
			return opt
		},
	}

	PackingVariance = Over[*packing.Packing, packing.VarianceOptions, field.Variance]{
		One: packing.VolumeFractionVariance,
		settle: func(_ *packing.Packing, _ packing.VarianceOptions, first *field.Variance) packing.VarianceOptions {
			return packing.VarianceOptions{R: first.R}
		},
		layout: func(_ context.Context, first *field.Variance) (layout[field.Variance], error) {
			return lengthLayout{varianceLayout{first}}, nil
		},
	}
)

// lengthLayout adds the variance of random places as a last extra. The hyperuniformity length is that of the means.
type lengthLayout struct{ varianceLayout }

func (l lengthLayout) entry(v *field.Variance) (Entry, error) {
	e, err := l.varianceLayout.entry(v)
	e.Extras = append(e.Extras, v.Random)
	return e, err
}

func (l lengthLayout) mean(t *Tally) *field.Variance {
	v := l.varianceLayout.mean(t)
	v.Random = t.mean(len(t.Extras) - 1)
	v.Length = balls.Lengths(v.Dim, v.R, v.Value, v.Random)
	return v
}
