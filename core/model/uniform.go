package model

import (
	"context"
	"fmt"
	"math"

	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/linear"
	"hyperlat/core/model/internal/displace"
	"hyperlat/core/window"
)

// UniformLattice is the uniformly randomized lattice: each site is displaced
// independently and uniformly over A times the centred cell that the basis spans,
// which is [−A/2, A/2)ᵈ for the cubic lattice. It is cloaked, having no Bragg peak,
// exactly when A is 1, 2, 3, ….
type UniformLattice struct {
	Dim int `json:"dim"`
	// A is the size of the displacements in cells; 0 is the perfect lattice.
	A float64 `json:"a"`

	// Intensity, Lattice, Basis and Fixed are as in GaussianLattice.
	Intensity float64     `json:"intensity,omitzero"`
	Lattice   string      `json:"lattice,omitempty"`
	Basis     [][]float64 `json:"basis,omitempty"`
	Fixed     bool        `json:"fixed,omitempty"`
}

// uniform is a validated UniformLattice, in spacings.
type uniform struct {
	independent
	a float64
	// dual takes a vector to its coordinates in the basis.
	dual linear.Matrix
}

func (m UniformLattice) resolve() (uniform, error) {
	b, err := newLayout(m.Dim, m.Lattice, m.Basis, m.Intensity, m.Fixed)
	if err := fault.First(err, checkLength("a", m.A, minLength)); err != nil {
		return uniform{}, err
	}
	basis := linear.MatrixOf(b.lattice.Basis())
	return uniform{independent{b, displace.Uniform(m.Dim, basis.Scaled(m.Dim, m.A))}, m.A, basis.Dual()}, nil
}

func (m UniformLattice) describe() (Info, error) {
	u, err := m.resolve()
	exponent := 2.0
	if m.A == 0 {
		exponent = math.Inf(1)
	}
	return u.info("Uniformly", fmt.Sprintf("a %.4g, ", m.A), exponent), err
}

func (m UniformLattice) plan(_ context.Context, w window.Window) (plan, error) {
	u, _ := m.resolve()
	return u.plan(w)
}
