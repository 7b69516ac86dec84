package ops

import (
	"hyperlat/core/analysis"
	"hyperlat/core/envelope"
	"hyperlat/core/fit"
	"hyperlat/core/hyperuniformity"
	"hyperlat/core/model"
	"hyperlat/core/spectrum"
	"hyperlat/core/summary"
)

// models maps the "type" of a model to its struct. Users store these names.
var models = map[string]model.Model{
	"berry_extrema":      model.BerryExtrema{},
	"fejer_lattice":      model.FejerLattice{},
	"fractional_lattice": model.FractionalLattice{},
	"gaussian_lattice":   model.GaussianLattice{},
	"ginibre":            model.Ginibre{},
	"matched_lattice":    model.MatchedLattice{},
	"matern_cluster":     model.MaternCluster{},
	"matern_ii":          model.MaternII{},
	"pareto_lattice":     model.ParetoLattice{},
	"perturbed":          model.Perturbed{},
	"poisson":            model.Poisson{},
	"rsa":                model.RSA{},
	"stable_lattice":     model.StableLattice{},
	"stealthy":           model.Stealthy{},
	"thinned":            model.Thinned{},
	"thomas":             model.Thomas{},
	"uniform_lattice":    model.UniformLattice{},
}

// classes maps the "$class" of a result to its struct. Users store these names.
var classes = map[string]any{
	"curve":                summary.Curve{},
	"fry_plot":             summary.FryPlot{},
	"neighbor_angles":      summary.Angles{},
	"box_counts":           summary.Boxes{},
	"axis_counts":          summary.Profiles{},
	"order_metric":         summary.Order{},
	"spectrum":             spectrum.Spectrum{},
	"radial_spectrum":      spectrum.Radial{},
	"bragg_peaks":          model.Peaks{},
	"wave":                 model.Wave{},
	"fit":                  fit.Result{},
	"intervals":            fit.Bootstrap{},
	"envelope":             envelope.Result{},
	"hyperuniformity_test": hyperuniformity.TestResult{},
	"exponent":             hyperuniformity.ExponentResult{},
	"power_study":          hyperuniformity.PowerResult{},
	"report":               analysis.Report{},
	"reported_fit":         analysis.Fit{},
}
