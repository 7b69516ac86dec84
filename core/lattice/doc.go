// Package lattice describes Bravais lattices in one to three dimensions: their
// bases, reciprocal lattices, vectors and shells. Package model samples them,
// with or without perturbations.
package lattice
