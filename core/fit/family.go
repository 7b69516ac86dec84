package fit

import (
	"fmt"
	"math"

	"hyperlat/core/internal/fault"
	"hyperlat/core/model"
)

// parameter is one of a model's parameters, and the coordinate in which it is sought.
type parameter struct {
	name            string
	least, greatest float64
	// to maps a value to its coordinate, increasingly, and from maps it back.
	to, from func(float64) float64
	// atLeast and atGreatest say what an estimate on each bound means.
	atLeast, atGreatest string
}

// family lists the free parameters. The independent lattice has the first alone.
type family []parameter

var parameters = family{
	{"sigma", 0.001, 3, math.Log, math.Exp,
		"the pattern is as regular as a perfect lattice",
		"no trace of a lattice is left, or the displacements are correlated too far to be seen; the data do not determine it"},
	// The coordinate is −log(1 − ρ(1)). It straightens the valley along which σ and
	// the range grow together, and is not flat where the correlation vanishes.
	{"range", 0.1, 100,
		func(v float64) float64 { return -math.Log(-math.Expm1(-1 / v)) },
		func(x float64) float64 { return -1 / math.Log(-math.Expm1(-x)) },
		"the displacements look independent, so gamma means nothing and the family \"gaussian\" fits as well",
		"the data determine only sigma²/range"},
	// γ = 2 is an ordinary member of the family, and the usual estimate.
	{"gamma", 0.25, 2, math.Log, math.Exp, "the correlation hardly falls with distance, and the data do not determine sigma and range apart", ""},
}

func familyNamed(name string) (family, error) {
	switch name {
	case "gaussian":
		return parameters[:1], nil
	case "gaussian-correlated":
		return parameters, nil
	}
	return nil, fault.Input(`the family is %q; use "gaussian" or "gaussian-correlated"`, name)
}

// bounds returns the corners of the box of coordinates.
func (f family) bounds() (lower, upper []float64) {
	for _, p := range f {
		lower, upper = append(lower, p.to(p.least)), append(upper, p.to(p.greatest))
	}
	return lower, upper
}

// value returns the parameter at the coordinate x, and a bound exactly.
func (p parameter) value(x float64) float64 {
	switch {
	case x <= p.to(p.least):
		return p.least
	case x >= p.to(p.greatest):
		return p.greatest
	}
	return min(max(p.from(x), p.least), p.greatest)
}

// latticeAt returns the model of unit intensity with the coordinates x.
func latticeAt(dim int, x []float64) model.GaussianLattice {
	var v [3]float64
	for a := range x {
		v[a] = parameters[a].value(x[a])
	}
	return model.GaussianLattice{Dim: dim, Sigma: v[0], Range: v[1], Gamma: v[2]}
}

// report returns the parameters at x, those that are on a bound, and what that means.
func (f family) report(x []float64) (params map[string]float64, onBound, warnings []string) {
	params = map[string]float64{}
	for a, p := range f {
		v := p.value(x[a])
		if params[p.name] = v; v != p.least && v != p.greatest {
			continue
		}
		onBound = append(onBound, p.name)
		meaning := p.atLeast
		if v == p.greatest {
			meaning = p.atGreatest
		}
		// At the least range there is no correlation for gamma to shape.
		if meaning != "" && (p.name != "gamma" || params["range"] != f[1].least) {
			warnings = append(warnings, fmt.Sprintf("The fitted %s is on its bound, %g: %s.", p.name, v, meaning))
		}
	}
	return params, onBound, warnings
}
