package model

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/radial"
	"hyperlat/core/internal/special"
	"hyperlat/core/model/internal/arrange"
	"hyperlat/core/window"
)

// PrescribedSpectrum is a pattern with a given structure factor: K and S give an isotropic
// one, and Grid and KMax give one for each wave vector.
// Uniform points on a torus are moved downhill until the mean of S over each thin
// shell of wave vectors, or with a grid each sector of one, meets its target. Single wave vectors keep their
// exponential scatter, and each sample's targets are drawn with the scatter of such
// a mean, so S is right on average and fluctuates as in any other pattern.
//
// A sample that stays short of its targets carries a warning with the misfit.
type PrescribedSpectrum struct {
	Dim int `json:"dim"`
	// K holds increasing wave numbers, and S the structure factor at each. It is
	// linear between them, level below the first, and free above the last.
	K []float64 `json:"k,omitempty"`
	S []float64 `json:"s,omitempty"`
	// Core is the least distance between two points, or 0.
	Core float64 `json:"core,omitempty"`
	// Intensity is 1 by default.
	Intensity float64 `json:"intensity,omitzero"`

	// Grid is a row-major array of that Shape, with S at wave vectors that run evenly from
	// −KMax to KMax along each axis. It is symmetric under k → −k, and NaN where S is free.
	// Between its entries S is linear in those that are not NaN, and beyond them it is free.
	Grid  []float64 `json:"grid,omitempty" shape:"Shape"`
	Shape []int     `json:"shape,omitempty"`
	KMax  float64   `json:"kmax,omitzero"`
}

func (m PrescribedSpectrum) at(k float64) float64 { return interpolate(m.K, m.S, k) }

func (m PrescribedSpectrum) kmax() float64 { return m.K[len(m.K)-1] }

func (m PrescribedSpectrum) describe() (Info, error) {
	info := Info{Dim: m.Dim, Intensity: cmp.Or(m.Intensity, 1), Class: "none"}
	if err := fault.First(fault.Dim(m.Dim), fault.Positive("intensity", info.Intensity)); err != nil {
		return info, err
	}
	check, classify := func() error { return checkTable(m.K, m.S) }, m.classify
	if m.onGrid() {
		check, classify = spectrumGrid{m}.check, spectrumGrid{m}.classify
	}
	if err := fault.First(check(), checkCore(m.Dim, m.Core, info.Intensity)); err != nil {
		return info, err
	}
	classify(&info)
	info.Name += fmt.Sprintf(", intensity %.4g", info.Intensity)
	if m.Core > 0 {
		info.Name += fmt.Sprintf(", core %.4g", m.Core)
	}
	if m.onGrid() {
		return info, nil
	}
	return info, m.checkDepth(info.Intensity)
}

// classify fills in the name and the class.
func (m PrescribedSpectrum) classify(info *Info) {
	info.Name = fmt.Sprintf("prescribed spectrum up to k = %.4g", m.kmax())
	switch {
	case m.S[0] > 0:
	case m.K[0] > 0 || m.S[1] == 0:
		info.Class, info.Exponent = "I", math.Inf(1)
	default:
		info.Class, info.Exponent = "unknown", math.NaN()
		info.Note = fmt.Sprintf("S(0) = 0, so it is hyperuniform, but a table does not fix the exponent: below k = %.4g, S is linear.", m.K[1])
	}
}

// checkDepth refuses a spectrum that would need a negative number of pairs. The
// overlap c(k) of two balls of diameter K, scaled to c(0) = 1, is the transform of
// a function that is nowhere negative. Summing that over the pairs shows that
//
//	∫ c(k) (1 − S(k)) dk ≤ (2π)ᵈ ρ.
func (m PrescribedSpectrum) checkDepth(intensity float64) error {
	const cutoffs, nodes = 16, 512
	d, spacing := m.Dim, special.Spacing(m.Dim, intensity)
	for i := 1.0; i <= cutoffs; i++ {
		top, deficit := m.kmax()*i/cutoffs, 0.0
		for j := 0.5; j < nodes; j++ {
			k, overlap := top*j/nodes, special.BallOverlap(d, 0.5, j/nodes)/special.BallVolume(d, 0.5)
			deficit += overlap * (1 - m.at(k)) * special.SphereArea(d, k*spacing) * top * spacing / nodes
		}
		// The allowance is for the midpoint rule, since some processes meet the bound.
		ratio := deficit / math.Pow(2*math.Pi, float64(d))
		if ratio > 1.01 {
			return fault.Input("no pattern of intensity %g has this spectrum: up to k = %.4g, S lies so far below 1 that the pair correlation would be negative; raise s, or the intensity to at least %.4g, and check that k is in radians per unit of length",
				intensity, top, ratio*intensity)
		}
	}
	return nil
}

func (m PrescribedSpectrum) plan(ctx context.Context, w window.Window) (plan, error) {
	intensity := cmp.Or(m.Intensity, 1)
	spacing := special.Spacing(m.Dim, intensity)
	var target arrange.Target
	if m.onGrid() {
		target = spectrumGrid{m}.target(spacing)
	} else {
		target = arrange.Target{Dim: m.Dim, S: func(k float64) float64 { return m.at(k / spacing) }, KMax: m.kmax() * spacing}
	}
	target.Core = m.Core / spacing
	// As for Stealthy, the margin is some of the shortest waves; none under two spacings counts.
	return arranged(ctx, target, intensity, []float64{50, 8, 4}[m.Dim-1]*max(2*math.Pi/target.KMax, 2), w)
}

func (m PrescribedSpectrum) theory() theory {
	if m.onGrid() {
		return spectrumGrid{m}.theory()
	}
	return theory{s: radial.Each(func(_ context.Context, k float64) (float64, error) {
		if k > m.kmax()*(1+1e-12) {
			return 0, fault.Unsupported("S is prescribed only up to k = %g, and %g is beyond that; estimate it from samples of the model instead", m.kmax(), k)
		}
		return m.at(k), nil
	}), isotropic: true}
}
