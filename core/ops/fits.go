package ops

import (
	"context"

	"hyperlat/core/analysis"
	"hyperlat/core/envelope"
	"hyperlat/core/fit"
)

var fitTopic = topic{
	operations: map[string]operation{
		"fit":             with2("pattern", "family", fit.Fit),
		"fit_intervals":   with1("fit", intervals),
		"global_envelope": with2("observed", "simulated", envelope.Global),
		"envelope_test":   with2("pattern", "model", envelope.Test),
	},
	classes: map[string]any{
		"fit":          fit.Result{},
		"reported_fit": analysis.Fit{},
		"intervals":    fit.Bootstrap{},
		"envelope":     envelope.Result{},
	},
}

// intervals takes a plain fit, or one from a report, which has more fields.
func intervals(ctx context.Context, f *analysis.Fit, opt fit.IntervalOptions) (*fit.Bootstrap, error) {
	return fit.Intervals(ctx, &f.Result, opt)
}
