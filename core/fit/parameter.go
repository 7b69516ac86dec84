package fit

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
)

// parameter is one of a model's parameters, and the coordinate in which it is sought.
type parameter struct {
	name            string
	least, greatest float64
	// to maps a value to its coordinate, increasingly, and from maps it back.
	to, from func(float64) float64
	// atLeast and atGreatest say what an estimate on each bound means.
	atLeast, atGreatest string
	// starts are the values that the likelihood's search scans.
	starts []float64
}

// logarithmic returns a parameter that is sought by its logarithm.
func logarithmic(name string, least, greatest float64, atLeast, atGreatest string, starts ...float64) parameter {
	return parameter{name, least, greatest, math.Log, math.Exp, atLeast, atGreatest, starts}
}

// inUnits returns the parameter whose values are those of p times unit.
func (p parameter) inUnits(unit float64) parameter {
	q := p
	q.least, q.greatest, q.starts = p.least*unit, p.greatest*unit, nil
	q.to = func(v float64) float64 { return p.to(v / unit) }
	q.from = func(x float64) float64 { return p.from(x) * unit }
	for _, v := range p.starts {
		q.starts = append(q.starts, v*unit)
	}
	return q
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

// values holds parameters by name.
type values = map[string]float64

// space lists the parameters that are sought.
type space []parameter

// bounds returns the corners of the box of coordinates.
func (s space) bounds() (lower, upper []float64) {
	for _, p := range s {
		lower, upper = append(lower, p.to(p.least)), append(upper, p.to(p.greatest))
	}
	return lower, upper
}

// at returns the parameters at the coordinates x.
func (s space) at(x []float64) values {
	v := values{}
	for a, p := range s {
		v[p.name] = p.value(x[a])
	}
	return v
}

// coordinates is the inverse of at.
func (s space) coordinates(v values) []float64 {
	x := make([]float64, len(s))
	for a, p := range s {
		x[a] = p.to(v[p.name])
	}
	return x
}

// named returns the parameter of that name. One that is not sought is unbounded.
func (s space) named(name string) parameter {
	if a := slices.IndexFunc(s, func(p parameter) bool { return p.name == name }); a >= 0 {
		return s[a]
	}
	return logarithmic(name, 0, math.Inf(1), "", "")
}

// onBounds returns the parameters that are on a bound, and what that means.
func (s space) onBounds(params values) (names, warnings []string) {
	for _, p := range s {
		v := params[p.name]
		if v > p.least && v < p.greatest {
			continue
		}
		names = append(names, p.name)
		meaning := p.atLeast
		if v >= p.greatest {
			meaning = p.atGreatest
		}
		// At the least range there is no correlation for gamma or nu to shape.
		shapesNothing := (p.name == "gamma" || p.name == "nu") && params["range"] == s.named("range").least
		if meaning != "" && !shapesNothing {
			warnings = append(warnings, fmt.Sprintf("The fitted %s is on its bound, %.4g: %s.", p.name, v, meaning))
		}
	}
	return names, warnings
}

// inOrder returns the names of the parameters: those of the shape as the models
// list them, then any others, and those of the scale last.
func inOrder(v values) []string {
	places := map[string]int{"a": -3, "sigma": -3, "range": -2, "gamma": -1, "keep": 1, "spacing": 2, "intensity": 2}
	return slices.SortedFunc(maps.Keys(v), func(a, b string) int { return cmp.Or(places[a]-places[b], cmp.Compare(a, b)) })
}
