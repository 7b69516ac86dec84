// Package replicate draws the patterns with which a measured one is compared.
package replicate

import (
	"context"

	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/rng"
	"hyperlat/core/model"
	"hyperlat/core/pattern"
	"hyperlat/core/window"
)

const (
	maxCount = 1_000_000
	attempts = 200
	// stream sets these draws apart from model.Sample's, so that a pattern that was
	// simulated and then tested with one seed is not compared with itself.
	stream = 0x7265706c
)

// CheckCount refuses a number of simulations below least, or absurdly large.
func CheckCount(nsim, least int) error {
	if nsim < least || nsim > maxCount {
		return fault.Input("nsim is %d; it must be from %d to %d", nsim, least, maxCount)
	}
	return nil
}

// Source draws a model's patterns in one window. It is safe for concurrent use.
type Source struct {
	// Warnings are the sampler's doubts, which hold for every pattern.
	Warnings []string

	sampler *model.Sampler
	seed    uint64
}

// New prepares m for w.
func New(ctx context.Context, m model.Model, w window.Window, seed uint64) (*Source, error) {
	sampler, err := model.NewSampler(ctx, m, w)
	if err != nil {
		return nil, err
	}
	s := &Source{sampler: sampler, seed: seed}
	first, err := s.Draw(ctx, 0)
	if err != nil {
		return nil, err
	}
	s.Warnings = first.Warnings()
	return s, nil
}

// Draw returns pattern i, conditioned on having two points or more, as the data
// had to for a summary to exist.
func (s *Source) Draw(ctx context.Context, i int) (*pattern.Pattern, error) {
	for attempt := range uint64(attempts) {
		p, err := s.sampler.Sample(ctx, rng.Derive(s.seed, stream, attempt), i)
		if err != nil || p.Len() >= 2 {
			return p, err
		}
	}
	return nil, fault.Input("%d samples of the model in a row had fewer than 2 points in the window; raise its intensity", attempts)
}
