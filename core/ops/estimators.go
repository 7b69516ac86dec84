package ops

import (
	"context"
	"slices"

	"hyperlat/core/internal/fault"
	"hyperlat/core/pattern"
	"hyperlat/core/spectrum"
	"hyperlat/core/summary"
)

var estimatorTopic = topic{
	operations: map[string]operation{
		"k_function":           with1("pattern", summary.K),
		"l_function":           with1("pattern", summary.L),
		"g_function":           with1("pattern", summary.G),
		"pair_correlation":     with1("pattern", summary.PairCorrelation),
		"number_variance":      with1("pattern", summary.NumberVariance).hiding("correction"),
		"fry":                  with1("pattern", summary.Fry),
		"neighbor_angles":      with1("pattern", summary.NeighborAngles),
		"box_counts":           with1("pattern", summary.BoxCounts),
		"axis_counts":          with1("pattern", summary.AxisCounts),
		"lambda_metric":        with1("pattern", summary.LambdaMetric),
		"tau_metric":           with1("pattern", summary.TauMetric),
		"scattering_intensity": with1("pattern", scatteringIntensity),
		"structure_factor":     with1("pattern", spectrum.StructureFactor),
		"radial":               with1("spectrum", radial),
	},
	classes: map[string]any{
		"curve":           summary.Curve{},
		"fry_plot":        summary.FryPlot{},
		"neighbor_angles": summary.Angles{},
		"box_counts":      summary.Boxes{},
		"axis_counts":     summary.Profiles{},
		"order_metric":    summary.Order{},
		"spectrum":        spectrum.Spectrum{},
		"radial_spectrum": spectrum.Radial{},
	},
}

// scatteringIntensity checks the shape of the wave vectors, which core takes flat.
func scatteringIntensity(ctx context.Context, p *pattern.Pattern, opt struct {
	spectrum.ScatteringOptions
	K *table `json:"k"`
}) (*spectrum.Spectrum, error) {
	options := opt.ScatteringOptions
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
