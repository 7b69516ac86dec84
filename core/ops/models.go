package ops

import (
	"context"
	"slices"

	"hyperlat/core/internal/fault"
	"hyperlat/core/model"
	"hyperlat/core/pattern"
	"hyperlat/core/window"
)

// sameModel returns a model as decoding checked it.
func sameModel(_ context.Context, m model.Model) (model.Model, error) { return m, nil }

func describeModel(_ context.Context, m model.Model) (model.Info, error) { return model.Describe(m) }

func isCloaked(_ context.Context, m model.Model) (bool, error) { return model.IsCloaked(m) }

func sample(ctx context.Context, m model.Model, w window.Window, opt struct {
	Seed      uint64 `json:"seed"`
	Replicate int    `json:"replicate"`
}) (seeded, error) {
	if err := fault.NonNegative("replicate", float64(opt.Replicate)); err != nil {
		return seeded{}, err
	}
	sampler, err := model.NewSampler(ctx, m, w)
	if err != nil {
		return seeded{}, err
	}
	p, err := sampler.Sample(ctx, opt.Seed, opt.Replicate)
	return seeded{p, opt.Seed}, err
}

func perturbFractional(ctx context.Context, p *pattern.Pattern, opt model.FractionalOptions) (seeded, error) {
	moved, err := model.PerturbFractional(ctx, p, opt)
	return seeded{moved, opt.Seed}, err
}

type theory = func(context.Context, model.Model, []float64) ([]float64, error)

// lengthsOrVectors applies radial to a list, and directed to the rows of a table.
func lengthsOrVectors(name string, radial, directed theory) func(context.Context, model.Model, table) ([]float64, error) {
	return func(ctx context.Context, m model.Model, t table) ([]float64, error) {
		if len(t.shape) == 1 {
			return radial(ctx, m, slices.Clone(t.values))
		}
		info, err := model.Describe(m)
		if err := fault.First(err, t.fits(name, info.Dim)); err != nil {
			return nil, err
		}
		return directed(ctx, m, slices.Clone(t.values))
	}
}

func nPointCorrelation(ctx context.Context, m model.Model, t table) ([]float64, error) {
	info, err := model.Describe(m)
	if err != nil {
		return nil, err
	}
	if len(t.shape) != 3 || t.shape[2] != info.Dim {
		return nil, fault.Input("points has the shape %v; give an array of arrangements × points × %d coordinates", t.shape, info.Dim)
	}
	return model.NPointCorrelation(ctx, m, t.shape[1], slices.Clone(t.values))
}

func tauMetric(ctx context.Context, m model.Model, opt struct {
	Size float64 `json:"size,omitzero"`
}) (float64, error) {
	return model.TauMetric(ctx, m, opt.Size)
}
