package ops

import (
	"hyperlat/core/analysis"
	"hyperlat/core/envelope"
	"hyperlat/core/fit"
	"hyperlat/core/hyperuniformity"
	"hyperlat/core/model"
	"hyperlat/core/pointio"
	"hyperlat/core/spectrum"
	"hyperlat/core/summary"
)

// operations is the table. Each entry names its required options, in the order
// of its function's arguments; the others are the fields of the function's
// options. docs/c-api.md lists them all.
var operations = map[string]operation{
	"window":         only1("window", sameWindow),
	"window_info":    only1("window", describeWindow),
	"contains":       only2("window", "points", contains),
	"set_covariance": only2("window", "lags", setCovariance),
	"pattern":        with1("points", newPattern),
	"crop":           only2("pattern", "window", crop),
	"thin":           with2("pattern", "keep", thin),
	"rescale":        only2("pattern", "factor", rescale),

	"read":      with1("path", pointio.Read),
	"read_mask": with2("path", "spacing", readMask),
	"write":     with2("pattern", "path", write),

	"k_function":       with1("pattern", summary.K),
	"l_function":       with1("pattern", summary.L),
	"g_function":       with1("pattern", summary.G),
	"pair_correlation": with1("pattern", summary.PairCorrelation),
	"number_variance":  with1("pattern", summary.NumberVariance),
	"fry":              with1("pattern", summary.Fry),
	"neighbor_angles":  with1("pattern", summary.NeighborAngles),
	"box_counts":       with1("pattern", summary.BoxCounts),
	"axis_counts":      with1("pattern", summary.AxisCounts),
	"lambda_metric":    with1("pattern", summary.LambdaMetric),
	"tau_metric":       with1("pattern", summary.TauMetric),

	"scattering_intensity": with1("pattern", scatteringIntensity),
	"structure_factor":     with1("pattern", spectrum.StructureFactor),
	"radial":               with1("spectrum", radial),

	"model":                     only1("model", sameModel),
	"model_info":                only1("model", describeModel),
	"sample":                    with2("model", "window", sample),
	"model_k_function":          only2("model", "r", model.KFunction),
	"model_number_variance":     only2("model", "r", model.NumberVariance),
	"model_pair_correlation":    only2("model", "r", lengthsOrVectors("r", model.PairCorrelation, model.PairCorrelationAt)),
	"model_structure_factor":    only2("model", "k", lengthsOrVectors("k", model.StructureFactor, model.StructureFactorAt)),
	"model_n_point_correlation": only2("model", "points", nPointCorrelation),
	"model_bragg_peaks":         only2("model", "kmax", model.BraggPeaks),
	"model_is_cloaked":          only1("model", isCloaked),
	"model_lambda_metric":       only1("model", model.LambdaMetric),
	"model_tau_metric":          with1("model", tauMetric),
	"perturb_fractional":        with1("pattern", perturbFractional),
	"berry_wave":                with1("window", model.BerryWave),

	"fit":                      with2("pattern", "family", fit.Fit),
	"fit_intervals":            with1("fit", intervals),
	"global_envelope":          with2("observed", "simulated", envelope.Global),
	"envelope_test":            with2("pattern", "model", envelope.Test),
	"hyperuniformity_test":     with1("pattern", hyperuniformity.TestPooled),
	"hyperuniformity_exponent": with1("pattern", hyperuniformity.Exponent),
	"power_study":              with2("model", "window", hyperuniformity.PowerStudy),

	"analyze":     with1("pattern", analysis.Analyze),
	"save_report": only2("report", "path", saveReport),

	"card": only1("result", card),
	"text": only1("result", text),
	"html": only1("result", html),
	"svg":  only1("result", svg),
}
