package ops

import (
	"context"
	"slices"

	"hyperlat/core/internal/fault"
	"hyperlat/core/pattern"
	"hyperlat/core/spectrum"
)

// scatteringIntensity checks the shape of the wave vectors, which core takes flat.
func scatteringIntensity(ctx context.Context, p *pattern.Pattern, opt struct {
	KMax      float64 `json:"kmax,omitzero"`
	K         *table  `json:"k"`
	Tolerance float64 `json:"tolerance,omitzero"`
}) (*spectrum.Spectrum, error) {
	options := spectrum.ScatteringOptions{KMax: opt.KMax, Tolerance: opt.Tolerance}
	if opt.K != nil {
		if len(opt.K.values) == 0 {
			return nil, fault.Input("k is empty; give at least one wave vector, or leave it out")
		}
		if err := opt.K.fits("k", p.Dim()); err != nil {
			return nil, err
		}
		options.K = slices.Clone(opt.K.values)
	}
	return spectrum.ScatteringIntensity(ctx, p, options)
}

func radial(ctx context.Context, s *spectrum.Spectrum, opt spectrum.RadialOptions) (*spectrum.Radial, error) {
	return s.Radial(ctx, opt)
}
