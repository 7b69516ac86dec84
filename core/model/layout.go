package model

import (
	"cmp"
	"fmt"

	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/linear"
	"hyperlat/core/internal/special"
	"hyperlat/core/lattice"
	"hyperlat/core/model/internal/sites"
	"hyperlat/core/window"
)

// These bound a parameter that is a length in spacings. Gaussian theory, in which
// a fit may wander towards 0, holds further down.
const minSigma, minLength, maxLength = 1e-50, 1e-12, 1e6

// layout is the lattice under a perturbed-lattice model.
type layout struct {
	dim int
	// lattice has a cell of volume 1, and spacing is its scale.
	lattice            *lattice.Lattice
	spacing, intensity float64
	fixed              bool
	name               string
}

// newLayout validates the fields that all perturbed lattices have.
func newLayout(dim int, name string, basis [][]float64, intensity float64, fixed bool) (layout, error) {
	b := layout{dim: dim, intensity: cmp.Or(intensity, 1), fixed: fixed, name: "lattice"}
	var err error
	switch {
	case len(basis) == 0:
		if b.lattice, err = lattice.Named(cmp.Or(name, "cubic"), dim); name != "" {
			b.name = name + " lattice"
		}
	case name != "":
		err = fault.Input("both a lattice (%q) and a basis are given; leave one out", name)
	case len(basis) != dim:
		err = fault.Input("the basis has %d vectors and the model %d dimensions; make them equal", len(basis), dim)
	default:
		if b.lattice, err = lattice.New(basis); err == nil {
			b.intensity, b.lattice = cmp.Or(intensity, 1/b.lattice.Volume()), b.lattice.Unit()
			b.name = fmt.Sprintf("lattice with basis %.4g", basis)
		}
	}
	if fixed {
		b.name = "fixed " + b.name
	}
	b.spacing = special.Spacing(dim, b.intensity)
	return b, fault.First(err, fault.Positive("intensity", b.intensity), fault.Positive("the lattice's spacing", b.spacing))
}

// info describes a lattice with the given kind of perturbations, whose S(k)
// has the given exponent.
func (b layout) info(kind, parameters string, exponent float64) Info {
	name := fmt.Sprintf("%s perturbed %s, %sintensity %.4g", kind, b.name, parameters, b.intensity)
	return Info{Name: name, Dim: b.dim, Intensity: b.intensity, Class: exponentClass(exponent), Exponent: exponent}
}

// exponentClass returns the hyperuniformity class of S(k) ~ |k|^exponent.
func exponentClass(exponent float64) string {
	switch {
	case exponent > 1:
		return "I"
	case exponent == 1:
		return "II"
	case exponent > 0:
		return "III"
	case exponent <= 0:
		return "none"
	}
	return "unknown"
}

// grid lays the lattice over w, with a margin in spacings.
func (b layout) grid(w window.Window, margin float64) (*sites.Grid, error) {
	g, err := sites.New(b.lattice, b.spacing, b.fixed, w, margin)
	if err != nil {
		return nil, err
	}
	return g, g.Check()
}

// finish takes a theory in spacings to the window's units, and adds the Bragg
// peaks, whose weight is given in spacings too.
func (b layout) finish(t theory, cloaked bool, weight func(q linear.Vector) float64) theory {
	t = t.rescaled(b.dim, b.spacing)
	t.crystal = &crystal{b.lattice, b.spacing, func(q linear.Vector) float64 { return weight(q.Scaled(b.spacing)) }, cloaked}
	return t
}

// checkLength validates a parameter that is a length in spacings: 0, or at least least.
func checkLength(name string, v, least float64) error {
	if v > maxLength || v > 0 && v < least {
		return fault.Input("%s is %g; it is in lattice spacings, and must be from %g to %g", name, v, least, maxLength)
	}
	return fault.NonNegative(name, v)
}
