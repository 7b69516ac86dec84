package model

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"

	"hyperlat/core/cells"
	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/region"
	"hyperlat/core/internal/rng"
	"hyperlat/core/internal/special"
	"hyperlat/core/pattern"
	"hyperlat/core/window"
)

// tessellated is a model whose points are the centroids of cells, with their volumes as weights.
type tessellated interface {
	Model
	// planCells is plan for the cells that fill w, which is a box or a triclinic cell.
	planCells(ctx context.Context, w window.Window) (drawCells, error)
}

// drawCells draws the cells of one sample, as plan.draw does its points.
type drawCells func(ctx context.Context, s *rng.Source) (*cells.Result, error)

// sampleTolerance keeps the noise that the volumes' errors add to S(k) below 10⁻¹².
const sampleTolerance = 1e-6

// fill returns the cells of the sites whose volumes are in proportion to sizes, which it scales.
func fill(ctx context.Context, sites []float64, w window.Window, sizes, stretch []float64) (*cells.Result, error) {
	if len(sites) == 0 {
		return nil, fault.Input("the sample has no points, so no cells fill its window (%v); give a larger one", w)
	}
	p, err := pattern.NewContext(ctx, sites, w)
	if err != nil {
		return nil, err
	}
	floats.Scale(w.Volume()/floats.Sum(sizes), sizes)
	return cells.Compute(ctx, p, cells.Options{Volumes: sizes, Tolerance: sampleTolerance, Stretch: stretch})
}

// grainPlan is a tessellated model prepared for one window.
type grainPlan struct {
	// cells fill the window if filled is set, and otherwise a box around it.
	cells  drawCells
	filled bool
	window window.Window
}

func planGrains(ctx context.Context, m tessellated, w window.Window) (*grainPlan, error) {
	g, around := &grainPlan{filled: region.FrameOf(w).Filled, window: w}, w
	info, err := m.describe()
	if err == nil && !g.filled {
		// Centroids form layers along a wall, which fade within two spacings.
		lower, upper := w.Bounds()
		floats.AddConst(-2*special.Spacing(info.Dim, info.Intensity), lower)
		floats.AddConst(2*special.Spacing(info.Dim, info.Intensity), upper)
		around, err = window.NewBox(lower, upper)
	}
	if err == nil {
		g.cells, err = m.planCells(ctx, around)
	}
	return g, err
}

// centroids draws those in the window, with their volumes.
func (g *grainPlan) centroids(ctx context.Context, s *rng.Source) (*pattern.Pattern, error) {
	r, err := g.cells(ctx, s)
	if err != nil {
		return nil, err
	}
	p, err := r.Centers(cells.CentersOptions{Weighted: true})
	if err != nil || g.filled {
		return p, err
	}
	return p.CropContext(ctx, g.window)
}

// planCentroids is the plan of the centroids alone, for the models that thin or displace them.
func planCentroids(ctx context.Context, m tessellated, w window.Window) (plan, error) {
	g, err := planGrains(ctx, m, w)
	return plan{draw: func(ctx context.Context, s *rng.Source) ([]float64, error) {
		p, err := g.centroids(ctx, s)
		if err != nil {
			return nil, err
		}
		return slices.Clone(p.Coords()), nil
	}}, err
}

// Cells returns the cells of the replicate that Sample draws. For Grains and Sized its points are their centroids,
// and the window must be a box or a triclinic cell. For other models they are the points' Voronoi cells.
func (s *Sampler) Cells(ctx context.Context, seed uint64, replicate int) (r *cells.Result, err error) {
	var doubts []string
	switch {
	case s.grains == nil:
		var p *pattern.Pattern
		if p, err = s.Sample(ctx, seed, replicate); err == nil {
			r, err = cells.Compute(ctx, p, cells.Options{})
		}
	case s.grains.filled:
		r, err = s.grains.cells(collectDoubts(ctx, &doubts), rng.New(seed, uint64(replicate)))
	default:
		err = fault.Input("grains fill a box or a triclinic cell, and the window is a %v; give a box", s.window)
	}
	if err != nil {
		return nil, err
	}
	r.Pattern, r.Warnings, r.Seed = r.Pattern.WithWarnings(doubts...), slices.Concat(doubts, r.Warnings), &seed
	return r, nil
}

// stratified returns n increasing values of a distribution, one at random from each n-th of it.
// So a sample has nearly the distribution itself, as a representative volume should.
func stratified(s *rng.Source, n int, quantile func(level float64) float64) []float64 {
	values := make([]float64, n)
	for i := range values {
		values[i] = quantile(min((float64(i)+s.Open())/float64(n), 1-0x1p-53))
	}
	return values
}

// checkSizes refuses relative volumes that cells cannot have.
func checkSizes(sizes []float64) error {
	if i := slices.IndexFunc(sizes, func(v float64) bool { return !(v > 0) || !fault.Finite(v) }); i >= 0 {
		return fault.Input("value %d of sizes is %g; each must be finite and above 0", i+1, sizes[i])
	}
	return nil
}
