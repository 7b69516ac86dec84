package ops

import (
	"hyperlat/core/analysis"
	"hyperlat/core/hyperuniformity"
	"hyperlat/core/internal/pooling"
	"hyperlat/core/packing"
)

var packingTopic = topic{
	operations: map[string]operation{
		"packing":                  with1("pattern", packing.New),
		"packing_from_cells":       with1("pattern", packing.FromCells),
		"packing_spectral_density": pooled(pooling.PackingDensity),
		"packing_variance":         pooled(pooling.PackingVariance),
		"packing_verdict":          with1("packing", hyperuniformity.PackingVerdict),
		"packing_exponent":         with1("packing", hyperuniformity.PackingExponent),
		"packing_series":           with1("packing", hyperuniformity.PackingSeries),
		"packing_spreadability":    with1("packing", hyperuniformity.PackingSpreadability),
		"analyze_packing":          with1("packing", analysis.AnalyzePacking),
		"save_packing_report":      only2("report", "path", saveReport[*analysis.PackingReport]),
	},
	classes: map[string]any{
		"packing":        packing.Packing{},
		"packing_report": analysis.PackingReport{},
	},
}
