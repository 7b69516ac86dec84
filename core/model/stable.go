package model

import (
	"context"
	"fmt"
	"math"

	"hyperlat/core/internal/fault"
	"hyperlat/core/model/internal/displace"
	"hyperlat/core/window"
)

// StableLattice is a lattice whose sites are displaced independently by the
// isotropic stable law with the characteristic function exp(−|Scale k|^Alpha).
// Alpha = 1 is Cauchy's law, and Alpha = 2 the Gaussian with σ = √2 Scale.
// S(k) = 1 − exp(−2|Scale k|^Alpha), so Alpha is the hyperuniformity exponent.
//
// A sample includes the points that jump into the window from any distance.
type StableLattice struct {
	Dim int `json:"dim"`
	// Alpha is the index, from 0.01 to 2.
	Alpha float64 `json:"alpha"`
	// Scale is in spacings.
	Scale float64 `json:"scale"`

	// Intensity, Lattice, Basis and Fixed are as in GaussianLattice.
	Intensity float64     `json:"intensity,omitzero"`
	Lattice   string      `json:"lattice,omitempty"`
	Basis     [][]float64 `json:"basis,omitempty"`
	Fixed     bool        `json:"fixed,omitempty"`
}

// checkTail validates the parameters of a heavy-tailed law.
func checkTail(alpha, top, scale float64) error {
	if !(alpha >= 0.01 && alpha <= top) {
		return fault.Input("alpha is %g; it must be from 0.01 to %g", alpha, top)
	}
	return fault.Positive("scale", scale)
}

func (m StableLattice) resolve() (independent, error) {
	b, err := newLayout(m.Dim, m.Lattice, m.Basis, m.Intensity, m.Fixed)
	if err := fault.First(err, checkTail(m.Alpha, 2, m.Scale), checkLength("scale", m.Scale, minLength)); err != nil {
		return independent{}, err
	}
	return independent{b, displace.Stable(m.Dim, m.Alpha, m.Scale)}, nil
}

func (m StableLattice) describe() (Info, error) {
	l, err := m.resolve()
	return l.info("Stable", fmt.Sprintf("alpha %.4g, scale %.4g, ", m.Alpha, m.Scale), m.Alpha), err
}

func (m StableLattice) plan(_ context.Context, w window.Window) (plan, error) {
	l, _ := m.resolve()
	return l.plan(w)
}

func (m StableLattice) theory() theory {
	l, _ := m.resolve()
	if m.Alpha == 2 {
		return l.independentGaussian(math.Sqrt2 * m.Scale).theory()
	}
	return l.isotropicTheory(m.Scale)
}
