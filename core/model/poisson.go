package model

import (
	"context"
	"fmt"

	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/memory"
	"hyperlat/core/internal/radial"
	"hyperlat/core/internal/rng"
	"hyperlat/core/internal/special"
	"hyperlat/core/window"
)

// Poisson is complete spatial randomness: g = S = 1.
type Poisson struct {
	Dim       int     `json:"dim"`
	Intensity float64 `json:"intensity"`
}

func (m Poisson) describe() (Info, error) {
	info := Info{Name: fmt.Sprintf("Poisson process, intensity %.4g", m.Intensity), Dim: m.Dim, Intensity: m.Intensity, Class: "none"}
	return info, fault.First(fault.Dim(m.Dim), fault.Positive("intensity", m.Intensity))
}

func (m Poisson) plan(_ context.Context, w window.Window) (plan, error) {
	lower, upper := w.Bounds()
	mean := m.Intensity
	for a := range lower {
		mean *= upper[a] - lower[a]
	}
	draw := func(ctx context.Context, s *rng.Source) ([]float64, error) {
		n := s.Poisson(mean)
		coords := make([]float64, 0, n*m.Dim)
		for i := range n {
			if i%(1<<16) == 0 && ctx.Err() != nil {
				return nil, ctx.Err()
			}
			x := coords[len(coords):][:m.Dim]
			for a := range x {
				x[a] = lower[a] + s.Float64()*(upper[a]-lower[a])
			}
			if w.Contains(x) {
				coords = coords[:len(coords)+m.Dim]
			}
		}
		return coords, nil
	}
	return plan{draw: draw}, memory.Check(8*mean*float64(m.Dim), fmt.Sprintf("a sample of %.3g points", mean))
}

func (m Poisson) theory() theory {
	one := radial.Pointwise(func(float64) float64 { return 1 })
	volume := radial.Pointwise(func(r float64) float64 { return special.BallVolume(m.Dim, r) })
	return theory{
		k: volume, g: one, s: one, variance: rescaledCurve(volume, 1, m.Intensity), isotropic: true,
		tau: func(context.Context, float64) (float64, error) { return 0, nil },
	}
}
