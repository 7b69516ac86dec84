// Package model samples point processes and gives their exact theory.
//
// A model is a plain struct of parameters, which the package's functions take.
// A lattice model's lengths are in lattice spacings, and its Intensity sets
// the scale; all other lengths and wave numbers are in the window's units.
package model
