package ops

import (
	"hyperlat/core/model"
	"hyperlat/core/summary"
)

// models maps the "type" of a model to its struct. Users store these names.
var models = map[string]model.Model{
	"fractional_lattice": model.FractionalLattice{},
	"gaussian_lattice":   model.GaussianLattice{},
	"matched_lattice":    model.MatchedLattice{},
	"matern_cluster":     model.MaternCluster{},
	"matern_ii":          model.MaternII{},
	"poisson":            model.Poisson{},
	"rsa":                model.RSA{},
	"thomas":             model.Thomas{},
}

// classes maps the "$class" of a result to its struct. Users store these names.
var classes = map[string]any{
	"curve": summary.Curve{},
}
