package model

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/memory"
	"hyperlat/core/internal/rng"
	"hyperlat/core/model/internal/fractional"
	"hyperlat/core/pattern"
	"hyperlat/core/window"
	"hyperlat/internal/option"
)

// FractionalOptions are the options of PerturbFractional.
type FractionalOptions struct {
	// Hurst holds one index in (0, 1), or one for each coordinate.
	Hurst []float64 `json:"hurst" help:"move the points by a fractional Brownian field with these indices"`
	// Sigma is σ, in mean spacings; 1 by default.
	Sigma float64 `json:"sigma,omitzero" default:"1" help:"that field's size, in mean spacings"`
	Seed  uint64  `json:"seed"`
}

// fractionalMostPoints keeps the n³/6 multiplications to a few minutes.
const fractionalMostPoints = 20000

// PerturbFractional moves each point x of p to x + B(x), where B is an exact
// fractional Brownian field: in mean spacings, coordinate a of B(x) − B(y) has
// the variance σ² |x − y|^(2hₐ). The point nearest the middle of the window stays
// in place. The time grows as N³, and at most 20000 points are taken.
//
// The result has all the points in their order, in the least box that holds
// them and the old window. It is never periodic.
func PerturbFractional(ctx context.Context, p *pattern.Pattern, opt FractionalOptions) (*pattern.Pattern, error) {
	opt = option.Filled(opt)
	if p == nil || p.Len() == 0 {
		return nil, fault.Input("the pattern has no points to perturb")
	}
	d, n, spacing := p.Dim(), p.Len(), p.Spacing()
	if n > fractionalMostPoints {
		return nil, fault.Input("the pattern has %d points, and a fractional Brownian field can be drawn at %d scattered points at most; crop the pattern, or use the fractional lattice model, which has no such limit", n, fractionalMostPoints)
	}
	if err := checkFractional(d, opt.Hurst, opt.Sigma); err != nil {
		return nil, err
	}
	lower, upper := p.Window().Bounds()
	middle := floats.AddTo(make([]float64, d), lower, upper)
	floats.Scale(0.5, middle)
	pinned := slices.MinFunc(slices.Collect(slices.Chunk(p.Coords(), d)), func(x, y []float64) int {
		return cmp.Compare(floats.Distance(x, middle, 2), floats.Distance(y, middle, 2))
	})
	coords := slices.Clone(p.Coords())
	if err := moveFractionally(ctx, rng.New(opt.Seed), coords, pinned, spacing, opt.Hurst, opt.Sigma); err != nil {
		return nil, err
	}
	for i, v := range coords {
		lower[i%d], upper[i%d] = min(lower[i%d], v), max(upper[i%d], v)
	}
	box, err := window.NewBox(lower, upper)
	if err != nil {
		return nil, err
	}
	moved, err := pattern.New(coords, box)
	if err != nil {
		return nil, err
	}
	moved, err = moved.WithMarks(p.Marks())
	if err != nil {
		return nil, err
	}
	if frame, ok := p.Frame(); ok {
		moved = moved.WithFrame(frame)
	}
	return moved.WithWarnings(append(p.Warnings(),
		"The window was widened to hold every perturbed point, and no point came in from outside, so the pattern thins out towards its edge. Crop it before estimating from it.")...), nil
}

// moveFractionally adds to the coordinates a field that is 0 at the place pinned.
func moveFractionally(ctx context.Context, s *rng.Source, coords, pinned []float64, spacing float64, hurst []float64, sigma float64) error {
	d := len(pinned)
	n := float64(len(coords) / d)
	if err := memory.Check(9*n*n, fmt.Sprintf("the covariance of %.0f points", n)); err != nil {
		return err
	}
	places := make([]float64, len(coords))
	for i, v := range coords {
		places[i] = (v - pinned[i%d]) / spacing
	}
	var field fractional.Scattered
	for a := range d {
		if a == 0 || len(hurst) > 1 && hurst[a] != hurst[a-1] {
			var err error
			if field, err = fractional.NewScattered(ctx, places, d, hurst[a]); err != nil {
				return err
			}
		}
		for i, b := range field.Draw(s) {
			coords[i*d+a] += sigma * spacing * b
		}
	}
	return nil
}
