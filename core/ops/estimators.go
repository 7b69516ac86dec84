package ops

import (
	"context"
	"slices"

	"hyperlat/core/field"
	"hyperlat/core/figure"
	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/pooling"
	"hyperlat/core/pattern"
	"hyperlat/core/spectrum"
	"hyperlat/core/summary"
)

// ofPairs names the options of K that the estimators which share its struct refuse.
var ofPairs = []string{"between", "trend", "intensity", "normpower"}

var estimatorTopic = topic{
	operations: map[string]operation{
		"k_function":           pooled(pooling.K),
		"l_function":           pooled(pooling.L),
		"g_function":           pooled(pooling.G).hiding(ofPairs...),
		"f_function":           pooled(pooling.F).hiding(ofPairs...),
		"pair_correlation":     pooled(pooling.PairCorrelation),
		"number_variance":      pooled(pooling.NumberVariance).hiding(append([]string{"correction"}, ofPairs...)...),
		"fry":                  pooled(pooling.Fry),
		"neighbor_angles":      pooled(pooling.Angles),
		"box_counts":           pooled(pooling.Boxes),
		"axis_counts":          pooled(pooling.Axes),
		"lambda_metric":        pooled(pooling.Lambda),
		"tau_metric":           pooled(pooling.Tau),
		"scattering_intensity": pooledWith(pooling.Scattering, flatVectors),
		"structure_factor":     pooled(pooling.StructureFactor),
		"radial":               with1("spectrum", radial),
		"density_radial":       with1("spectrum", densityRadial),
		"table":                only1("result", tableOf).asPlumbing(),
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

// flatVectors checks the shape of the wave vectors, which core takes flat.
func flatVectors(p *pattern.Pattern, opt struct {
	spectrum.ScatteringOptions
	K *table `json:"k"`
}) (spectrum.ScatteringOptions, error) {
	options := opt.ScatteringOptions
	if opt.K == nil {
		return options, nil
	}
	if len(opt.K.values) == 0 {
		return options, fault.Input("k is empty; give at least one wave vector, or leave it out")
	}
	options.K = slices.Clone(opt.K.values)
	return options, opt.K.fits("k", p.Dim())
}

func tableOf(_ context.Context, r displayed) (figure.Table, error) {
	if r, ok := r.(interface{ Table() figure.Table }); ok {
		return r.Table(), nil
	}
	return nil, fault.Unsupported("this result is not a table; take its fields one by one")
}

func radial(ctx context.Context, s *spectrum.Spectrum, opt spectrum.RadialOptions) (*spectrum.Radial, error) {
	return s.Radial(ctx, opt)
}

func densityRadial(ctx context.Context, s *field.Spectrum, opt spectrum.RadialOptions) (*field.Spectrum, error) {
	return s.Radial(ctx, opt)
}
