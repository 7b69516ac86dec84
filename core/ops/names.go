package ops

import (
	"hyperlat/core/model"
	"hyperlat/core/summary"
)

// models maps the "type" of a model to its struct. Users store these names.
var models = map[string]model.Model{
	"poisson": model.Poisson{},
}

// classes maps the "$class" of a result to its struct. Users store these names.
var classes = map[string]any{
	"curve": summary.Curve{},
}
