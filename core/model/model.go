package model

import (
	"context"
	"slices"

	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/rng"
	"hyperlat/core/model/internal/sites"
	"hyperlat/core/pattern"
	"hyperlat/core/window"
)

// Model is a point process, given by one of this package's parameter structs.
// Only this package implements the interface.
type Model interface {
	// describe validates the parameters and says what is known of the model.
	describe() (Info, error)
	// plan does the work that all samples in w share, and refuses a window
	// that is too large for memory. The model is valid and has w's dimension.
	plan(ctx context.Context, w window.Window) (plan, error)
}

// plan is a model prepared for one window.
type plan struct {
	// draw returns the coordinates of one sample, all inside the window. It
	// is called concurrently, and its result depends on s alone.
	draw func(ctx context.Context, s *rng.Source) ([]float64, error)
	// warnings apply to every sample.
	warnings []string
}

// Info is what a model says of itself.
type Info struct {
	// Name describes the model and its parameters in a line.
	Name      string  `json:"name"`
	Dim       int     `json:"dim"`
	Intensity float64 `json:"intensity"`
	// Class is the hyperuniformity class, "I", "II" or "III"; "none" for a
	// model that is not hyperuniform; or "unknown".
	Class string `json:"class"`
	// Exponent is α in S(k) ~ |k|^α near 0; NaN if unknown, +Inf if stealthy.
	Exponent float64 `json:"exponent"`
	// Note gives the grounds for Class, where they need stating.
	Note string `json:"note"`
}

// Describe validates a model's parameters and returns what is known of it.
func Describe(m Model) (Info, error) {
	if m == nil {
		return Info{}, fault.Input("no model was given")
	}
	if layersOf(m) > maxLayers {
		return Info{}, fault.Input("the model is thinned or perturbed more than %d times over, which is the limit; merge the steps: thinnings multiply their keep, and Gaussian perturbations add their variances", maxLayers)
	}
	return m.describe()
}

// maxLayers bounds the nesting of Thinned and Perturbed, whose cost grows with its cube.
const maxLayers = 64

// layersOf counts the models around the innermost one, up to one more than the limit.
func layersOf(m Model) (layers int) {
	for ; layers <= maxLayers; layers++ {
		outer, ok := m.(interface{ inner() Model })
		if !ok {
			break
		}
		m = outer.inner()
	}
	return layers
}

// Sampler draws patterns from one model in one window. It is safe for
// concurrent use.
type Sampler struct {
	window window.Window
	plan   plan
	// grains takes the place of plan for a tessellated model.
	grains *grainPlan
}

// NewSampler prepares m for sampling in w: on the torus along w's periods,
// and otherwise as the part of an infinite pattern that falls in w.
func NewSampler(ctx context.Context, m Model, w window.Window) (*Sampler, error) {
	if err := checkSetting(m, w); err != nil {
		return nil, err
	}
	if t, ok := m.(tessellated); ok {
		g, err := planGrains(ctx, t, w)
		if err != nil {
			return nil, err
		}
		return &Sampler{window: w, grains: g}, nil
	}
	p, err := m.plan(ctx, w)
	if err != nil {
		return nil, err
	}
	return &Sampler{window: w, plan: p}, nil
}

// checkSetting refuses a model, or a window that no sampler of it could use.
func checkSetting(m Model, w window.Window) error {
	info, err := Describe(m)
	if err != nil {
		return err
	}
	if w == nil {
		return fault.Input("no window was given; give the region to sample in")
	}
	if w.Dim() != info.Dim {
		return fault.Input("the model has %d dimensions and the window %d; make them equal", info.Dim, w.Dim())
	}
	return sites.CheckPeriods(w)
}

// Sample draws one replicate. It depends on the seed and its number alone.
func (s *Sampler) Sample(ctx context.Context, seed uint64, replicate int) (*pattern.Pattern, error) {
	var doubts []string
	if s.grains != nil {
		p, err := s.grains.centroids(collectDoubts(ctx, &doubts), rng.New(seed, uint64(replicate)))
		if err != nil {
			return nil, err
		}
		return p.WithWarnings(doubts...), nil
	}
	coords, err := s.plan.draw(collectDoubts(ctx, &doubts), rng.New(seed, uint64(replicate)))
	if err != nil {
		return nil, err
	}
	p, err := pattern.NewContext(ctx, coords, s.window)
	if err != nil {
		return nil, err
	}
	return p.WithWarnings(slices.Concat(s.plan.warnings, doubts)...), nil
}

// Sample draws replicate 0 of m in w.
func Sample(ctx context.Context, m Model, w window.Window, seed uint64) (*pattern.Pattern, error) {
	s, err := NewSampler(ctx, m, w)
	if err != nil {
		return nil, err
	}
	return s.Sample(ctx, seed, 0)
}
