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
// uniformly over A times the centred cell that the basis spans,
// which is [−A/2, A/2)ᵈ for the cubic lattice. It is cloaked, having no Bragg peak,
// exactly when A is 1, 2, 3, ….
//
// Sites move independently, unless there is a Range. Each coordinate of the displacement is then
// A (Φ(Z) − ½), for a standard Gaussian field Z with the correlation exp(−|i|^Gamma / Range). That
// keeps the law of each displacement, and so the Bragg peaks, while neighbours move together.
type UniformLattice struct {
	Dim int `json:"dim"`
	// A is the size of the displacements in cells; 0 is the perfect lattice.
	A float64 `json:"a"`

	// Intensity, Lattice, Basis and Fixed are as in GaussianLattice.
	Intensity float64     `json:"intensity,omitzero"`
	Lattice   string      `json:"lattice,omitempty"`
	Basis     [][]float64 `json:"basis,omitempty"`
	Fixed     bool        `json:"fixed,omitempty"`

	// Range and Gamma are as in GaussianLattice.
	Range float64 `json:"range,omitzero"`
	Gamma float64 `json:"gamma,omitzero"`
}

// uniform is a validated UniformLattice, in spacings.
type uniform struct {
	independent
	correlation
	a float64
	// dual takes a vector to its coordinates in the basis.
	dual linear.Matrix
}

func (m UniformLattice) resolve() (uniform, error) {
	b, err := newLayout(m.Dim, m.Lattice, m.Basis, m.Intensity, m.Fixed)
	c, errCorrelation := newCorrelation("", m.Range, m.Gamma, 0)
	if err := fault.First(err, checkLength("a", m.A, minLength), errCorrelation); err != nil {
		return uniform{}, err
	}
	basis := linear.MatrixOf(b.lattice.Basis())
	return uniform{independent{b, displace.Uniform(m.Dim, basis.Scaled(m.Dim, m.A))}, c, m.A, basis.Dual()}, nil
}

func (m UniformLattice) describe() (Info, error) {
	u, err := m.resolve()
	exponent := 2.0
	if m.A == 0 {
		exponent = math.Inf(1)
	}
	return u.info("Uniformly", fmt.Sprintf("a %.4g, %s", m.A, u.parameters), exponent), err
}

// dependent reports whether neighbours move together, as far as a sample shows.
func (u uniform) dependent() bool { return u.a > 0 && u.shows(u.lattice.Shortest()) }

func (m UniformLattice) plan(ctx context.Context, w window.Window) (plan, error) {
	u, _ := m.resolve()
	if !u.dependent() {
		return u.plan(w)
	}
	grid, err := u.grid(w, u.law.Reach)
	if err != nil {
		return plan{}, err
	}
	// A shift of the whole field would be no shift of the points, so the correlation itself is needed.
	return u.correlatedPlan(ctx, u.layout, grid, u.law.Shape, true, func(z []float64) {
		for i, v := range z {
			z[i] = math.Erf(v/math.Sqrt2) / 2
		}
	})
}
