// Package grading joins a pattern's fitted trend to a model, for fits and for their tests.
package grading

import (
	"context"

	"hyperlat/core/internal/density"
	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/region"
	"hyperlat/core/model"
	"hyperlat/core/pattern"
	"hyperlat/core/window"
)

// Like returns m with p's trend of a degree. Over the part of the window that is given,
// the result has m's intensity on average.
func Like(ctx context.Context, m model.Model, p *pattern.Pattern, degree int, part window.Window) (model.Graded, error) {
	graded, fit := model.Graded{Model: m}, density.FitRegular
	if graded.Thins() {
		fit = density.Fit
	}
	t, err := fit(ctx, p, degree)
	if err != nil {
		return graded, err
	}
	graded.Lower, graded.Upper, graded.Powers, graded.Coefficients, graded.Limits = t.Lower, t.Upper, t.Powers, t.Coefficients, t.Limits
	if region.Kind(p.Window()) == "box" {
		return graded, nil
	}
	warp, errWarp := density.NewWarp(t)
	mean, err := t.Mean(ctx, part)
	if err := fault.First(errWarp, err); err != nil {
		return graded, err
	}
	graded.Factor = warp.Mean / mean
	return graded, nil
}

// Contrast returns the ratio of a graded model's greatest intensity to its least.
func Contrast(m model.Graded) (float64, error) {
	if _, err := model.Describe(m); err != nil {
		return 0, err
	}
	warp, err := density.NewWarp(density.Trend{Lower: m.Lower, Upper: m.Upper, Powers: m.Powers, Coefficients: m.Coefficients, Limits: m.Limits})
	if err != nil {
		return 0, err
	}
	return warp.Greatest / warp.Least, nil
}
