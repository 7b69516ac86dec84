package model

import (
	"context"
	"fmt"

	"hyperlat/core/internal/fault"
	"hyperlat/core/model/internal/displace"
	"hyperlat/core/window"
)

// ParetoLattice is a lattice whose sites are displaced independently, with a
// density proportional to max(|u|, Scale)^(−d−Alpha): flat in a ball, with a
// Pareto tail. The hyperuniformity exponent is min(Alpha, 2).
//
// A sample includes the points that jump into the window from any distance.
type ParetoLattice struct {
	Dim int `json:"dim"`
	// Alpha is the tail index, from 0.01 to 20: lower moments are finite.
	Alpha float64 `json:"alpha"`
	// Scale is the radius of the flat core, in spacings.
	Scale float64 `json:"scale"`

	// Intensity, Lattice, Basis and Fixed are as in GaussianLattice.
	Intensity float64     `json:"intensity,omitzero"`
	Lattice   string      `json:"lattice,omitempty"`
	Basis     [][]float64 `json:"basis,omitempty"`
	Fixed     bool        `json:"fixed,omitempty"`
}

func (m ParetoLattice) resolve() (l independent, err error) {
	l.layout, err = newLayout(m.Dim, m.Lattice, m.Basis, m.Intensity, m.Fixed)
	if err = fault.First(err, checkTail(m.Alpha, displace.MaxPareto, m.Scale), checkLength("scale", m.Scale, minLength)); err == nil {
		l.law = displace.Pareto(m.Dim, m.Alpha, m.Scale)
	}
	return l, err
}

func (m ParetoLattice) describe() (Info, error) {
	l, err := m.resolve()
	info := l.info("Pareto", fmt.Sprintf("alpha %.4g, scale %.4g, ", m.Alpha, m.Scale), min(m.Alpha, 2))
	if m.Alpha == 2 {
		info.Note = "S(k) falls as k² ln(1/k)."
	}
	return info, err
}

func (m ParetoLattice) plan(_ context.Context, w window.Window) (plan, error) {
	l, _ := m.resolve()
	return l.plan(w)
}

func (m ParetoLattice) theory() theory {
	l, _ := m.resolve()
	return l.isotropicTheory(m.Scale)
}
