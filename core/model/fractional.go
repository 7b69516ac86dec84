package model

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/special"
	"hyperlat/core/window"
)

// FractionalLattice is the cubic lattice moved by a fractional Brownian field
// (Thomassey, Lachièze-Rey and Shapira): the points n + Bₙ, where B₀ = 0 and
// coordinate a of Bₙ − Bₘ has the variance σ² |n − m|^(2hₐ). It has no Bragg peaks:
//
//	S(k) = Σₙ exp(−½ σ² Σₐ kₐ² |n|^(2hₐ)) cos(k·n).
//
// Near 0, S ~ |k|^(2−d−2h), so it is hyperuniform only if d = 1 and h < ½. It has
// no periodic version.
type FractionalLattice struct {
	Dim int `json:"dim"`
	// Hurst holds one index in (0, 1), or one for each coordinate.
	Hurst []float64 `json:"hurst"`
	// Sigma is σ, in lattice spacings; 1 by default.
	Sigma float64 `json:"sigma,omitzero"`
	// Palm asks for the points n + Bₙ themselves, one of which is at the origin
	// of the coordinates. Otherwise samples come from the stationary process
	// that looks like this from a typical point. Theory is always the latter's.
	Palm bool `json:"palm"`
	// Intensity is 1 by default.
	Intensity float64 `json:"intensity,omitzero"`
}

// checkFractional validates the parameters of a fractional Brownian field.
func checkFractional(d int, hurst []float64, sigma float64) error {
	if len(hurst) != 1 && len(hurst) != d {
		return fault.Input("hurst has %d values; give one, or one for each of the %d coordinates", len(hurst), d)
	}
	for _, h := range hurst {
		if !(h > 0 && h < 1) {
			return fault.Input("hurst is %g; it must be above 0 and below 1", h)
		}
	}
	if sigma != 0 && !(sigma >= 1e-6 && sigma <= 1e6) {
		return fault.Input("sigma is %g; it is in mean spacings, and must be from 1e-6 to 1e6", sigma)
	}
	return nil
}

// index returns the Hurst index of coordinate a.
func (m FractionalLattice) index(a int) float64 { return m.Hurst[a%len(m.Hurst)] }

func (m FractionalLattice) sigma() float64 { return cmp.Or(m.Sigma, 1) }

func (m FractionalLattice) spacing() float64 { return special.Spacing(m.Dim, cmp.Or(m.Intensity, 1)) }

func (m FractionalLattice) describe() (Info, error) {
	info := Info{Dim: m.Dim, Intensity: cmp.Or(m.Intensity, 1), Class: "none"}
	if err := fault.First(fault.Dim(m.Dim), checkFractional(m.Dim, m.Hurst, m.Sigma), fault.Positive("intensity", info.Intensity)); err != nil {
		return info, err
	}
	info.Name = fmt.Sprintf("fractional Brownian lattice, Hurst index %.4g, σ = %.4g", m.Hurst, m.sigma())
	if m.Palm {
		info.Name += ", Palm version"
	}
	if info.Exponent = 2 - float64(m.Dim) - 2*slices.Max(m.Hurst); info.Exponent > 0 {
		info.Class = "III"
	} else if info.Exponent < 0 {
		info.Note = "S(k) diverges at 0: the counts in large regions fluctuate more than a Poisson pattern's."
	}
	return info, nil
}

func (m FractionalLattice) plan(ctx context.Context, w window.Window) (plan, error) {
	if err := refusePeriodic(w, "a fractional Brownian lattice"); err != nil {
		return plan{}, err
	}
	m.Hurst = slices.Clone(m.Hurst)
	s, warnings, err := newFractionalSampler(ctx, m, w)
	if err != nil {
		return plan{}, err
	}
	return plan{draw: s.draw, warnings: warnings}, nil
}

// refusePeriodic is the check of a model that exists only in infinite space.
func refusePeriodic(w window.Window, what string) error {
	if len(w.Periods()) > 0 {
		return fault.Input("%s has no periodic version, and the window (%v) is periodic; use a window that is not", what, w)
	}
	return nil
}
