package ops

import (
	"context"
	"math"
	"slices"

	"hyperlat/core/cells"
	"hyperlat/core/internal/fault"
	"hyperlat/core/model"
	"hyperlat/core/pattern"
	"hyperlat/core/window"
	"hyperlat/internal/setting"
)

// models maps the "type" of a model to its struct. Users store these names.
var models = map[string]model.Model{
	"berry_extrema":        model.BerryExtrema{},
	"determinantal":        model.Determinantal{},
	"fejer_lattice":        model.FejerLattice{},
	"fractional_lattice":   model.FractionalLattice{},
	"gaussian_lattice":     model.GaussianLattice{},
	"ginibre":              model.Ginibre{},
	"graded":               model.Graded{},
	"grains":               model.Grains{},
	"matched_lattice":      model.MatchedLattice{},
	"matern_cluster":       model.MaternCluster{},
	"matern_ii":            model.MaternII{},
	"multi_strauss":        model.MultiStrauss{},
	"pareto_lattice":       model.ParetoLattice{},
	"perturbed":            model.Perturbed{},
	"perturbed_fractional": model.PerturbedFractional{},
	"poisson":              model.Poisson{},
	"prescribed_spectrum":  model.PrescribedSpectrum{},
	"reconstruction":       model.Reconstruction{},
	"rsa":                  model.RSA{},
	"sized":                model.Sized{},
	"stable_lattice":       model.StableLattice{},
	"stealthy":             model.Stealthy{},
	"thinned":              model.Thinned{},
	"thomas":               model.Thomas{},
	"uniform_lattice":      model.UniformLattice{},
}

var modelTopic = topic{
	operations: map[string]operation{
		"model":                     only1("model", sameModel),
		"model_info":                only1("model", describeModel),
		"model_k_function":          only2("model", "r", model.KFunction),
		"model_number_variance":     only2("model", "r", model.NumberVariance),
		"model_pair_correlation":    only2("model", "r", lengthsOrVectors("r", model.PairCorrelation, model.PairCorrelationAt)),
		"model_structure_factor":    only2("model", "k", lengthsOrVectors("k", model.StructureFactor, model.StructureFactorAt)),
		"model_n_point_correlation": only2("model", "points", nPointCorrelation),
		"model_bragg_peaks":         only2("model", "kmax", model.BraggPeaks),
		"model_is_cloaked":          only1("model", isCloaked),
		"model_lambda_metric":       only1("model", model.LambdaMetric),
		"model_tau_metric":          with1("model", tauMetric),
		"sample":                    with2("model", "window", sample),
		"sample_cells":              with2("model", "window", sampleCells),
		"perturb_fractional":        with1("pattern", perturbFractional),
		"berry_wave":                with1("window", model.BerryWave),
	},
	classes: map[string]any{
		"bragg_peaks": model.Peaks{},
		"wave":        model.Wave{},
	},
}

// flatGrid readies the grid of a prescribed spectrum for decoding. It may come as an array or
// as nested lists, with null for NaN as plain JSON has it, and need not repeat its shape.
func (d decoder) flatGrid(object map[string]any) {
	_, listed := object["grid"].([]any)
	var values, shape []any
	var visit func(node any, depth int)
	visit = func(node any, depth int) {
		items, isList := node.([]any)
		a, _ := d.array(node)
		if isList {
			a.Shape = []int{len(items)}
		}
		for axis, n := range a.Shape {
			if depth+axis == len(shape) {
				shape = append(shape, float64(n))
			}
		}
		numbers, isArray := a.Data.([]float64)
		switch {
		case !listed:
		case node == nil:
			values = append(values, math.NaN())
		case isList:
			for _, item := range items {
				visit(item, depth+1)
			}
		case isArray:
			for _, v := range numbers {
				values = append(values, v)
			}
		default:
			values = append(values, node)
		}
	}
	visit(object["grid"], 0)
	if listed {
		object["grid"] = append([]any{}, values...)
	}
	if object["shape"] == nil && shape != nil {
		object["shape"] = shape
	}
}

// sameModel returns a model as decoding checked it.
func sameModel(_ context.Context, m model.Model) (model.Model, error) { return m, nil }

func describeModel(_ context.Context, m model.Model) (model.Info, error) { return model.Describe(m) }

func isCloaked(_ context.Context, m model.Model) (bool, error) { return model.IsCloaked(m) }

var samplers kept[*model.Sampler]

type sampleOptions struct {
	Seed      uint64 `json:"seed"`
	Replicate int    `json:"replicate"`
}

func samplerOf(ctx context.Context, m model.Model, w window.Window, opt sampleOptions) (*model.Sampler, error) {
	if err := fault.NonNegative("replicate", float64(opt.Replicate)); err != nil {
		return nil, err
	}
	// A sampler was accepted under the settings of its day, and made for their kernels.
	return samplers.get(func() (*model.Sampler, error) { return model.NewSampler(ctx, m, w) }, m, w, setting.Current().MaxMemory, setting.Current().SIMD)
}

func sample(ctx context.Context, m model.Model, w window.Window, opt sampleOptions) (seeded, error) {
	sampler, err := samplerOf(ctx, m, w, opt)
	if err != nil {
		return seeded{}, err
	}
	p, err := sampler.Sample(ctx, opt.Seed, opt.Replicate)
	return seeded{p, opt.Seed}, err
}

func sampleCells(ctx context.Context, m model.Model, w window.Window, opt sampleOptions) (*cells.Result, error) {
	sampler, err := samplerOf(ctx, m, w, opt)
	if err != nil {
		return nil, err
	}
	return sampler.Cells(ctx, opt.Seed, opt.Replicate)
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
