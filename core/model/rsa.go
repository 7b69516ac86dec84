package model

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/memory"
	"hyperlat/core/internal/rng"
	"hyperlat/core/internal/special"
	"hyperlat/core/model/internal/adsorption"
	"hyperlat/core/model/internal/torus"
	"hyperlat/core/window"
)

// RSA is random sequential adsorption: equal balls are tried at uniform places,
// and stay if they overlap no earlier ball, until they fill a given fraction of
// space. The pattern is their centres. It has no closed-form theory.
//
// The number of balls on the torus is fixed, and a run that saturates before it
// has them all is discarded.
type RSA struct {
	Dim int `json:"dim"`
	// Fraction is the share of space that the balls cover. It is at most that of
	// saturation: 0.7475979, 0.5470735 or 0.3841307 for d = 1, 2 or 3.
	Fraction float64 `json:"fraction"`
	// Intensity is 1 by default. A ball has the volume Fraction/Intensity.
	Intensity float64 `json:"intensity,omitzero"`
}

func (m RSA) diameter() float64 {
	return math.Pow(m.Fraction/special.BallVolume(m.Dim, 0.5), 1/float64(m.Dim)) * special.Spacing(m.Dim, cmp.Or(m.Intensity, 1))
}

func (m RSA) describe() (Info, error) {
	info := Info{Dim: m.Dim, Intensity: cmp.Or(m.Intensity, 1), Class: "none"}
	if err := fault.First(fault.Dim(m.Dim), fault.Positive("intensity", info.Intensity)); err != nil {
		return info, err
	}
	if most := adsorption.Saturation(m.Dim); !(m.Fraction >= 1e-12 && m.Fraction <= most) {
		return info, fault.Input("fraction is %g; give the share of space covered, from 1e-12 to %g, at which adsorption in %dD saturates", m.Fraction, most, m.Dim)
	}
	info.Name = fmt.Sprintf("random sequential adsorption, fraction %.4g, diameter %.4g", m.Fraction, m.diameter())
	return info, nil
}

func (m RSA) plan(_ context.Context, w window.Window) (plan, error) {
	// Correlations die faster than exponentially, within a few diameters. The
	// margin is wider, and the torus at least some thousand balls large, to keep
	// their fixed number from damping the count in a small window.
	intensity, diameter := cmp.Or(m.Intensity, 1), m.diameter()
	t := torus.Around(w, []float64{2000, 40, 10}[m.Dim-1]*special.Spacing(m.Dim, intensity))
	n := t.Count(intensity)
	if err := fault.First(t.Holds(diameter), memory.Check(n*adsorption.Bytes(m.Dim), fmt.Sprintf("placing %.3g balls", n))); err != nil {
		return plan{}, err
	}
	if n < 1 || n > 1<<29 {
		return plan{}, fault.Input("the window would hold %.3g balls; change its size or the intensity to have from 1 to %d", n, 1<<29)
	}
	draw := func(ctx context.Context, s *rng.Source) ([]float64, error) {
		const attempts = 1000
		for range attempts {
			coords, err := adsorption.Fill(ctx, t, diameter, int(n), s.Uint64())
			if err != nil {
				return nil, err
			}
			if coords != nil {
				return t.Crop(ctx, coords)
			}
		}
		return nil, fault.Input("the window (%v) saturated with fewer than %.0f balls in each of %d runs; enlarge it, or lower the fraction from %g", w, n, attempts, m.Fraction)
	}
	return plan{draw: draw}, nil
}
