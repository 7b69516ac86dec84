package ops

import "hyperlat/core/hyperuniformity"

var hyperuniformityTopic = topic{
	operations: map[string]operation{
		"hyperuniformity_verdict":  with1("pattern", hyperuniformity.VerdictPooled),
		"hyperuniformity_test":     with1("pattern", hyperuniformity.TestPooled),
		"hyperuniformity_exponent": with1("pattern", hyperuniformity.ExponentPooled),
		"hyperuniformity_series":   with1("pattern", hyperuniformity.Series),
		"spreadability":            with1("pattern", hyperuniformity.Spreadability),
		"field_series":             with1("field", hyperuniformity.FieldSeries),
		"field_spreadability":      with1("field", hyperuniformity.FieldSpreadability),
		"power_study":              with2("model", "window", hyperuniformity.PowerStudy),
	},
	classes: map[string]any{
		"verdict":              hyperuniformity.VerdictResult{},
		"hyperuniformity_test": hyperuniformity.TestResult{},
		"exponent":             hyperuniformity.ExponentResult{},
		"power_study":          hyperuniformity.PowerResult{},
		"series":               hyperuniformity.SeriesResult{},
		"spreadability":        hyperuniformity.SpreadabilityResult{},
	},
}
