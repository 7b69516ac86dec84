package sample

import (
	"context"
	"math"

	"hyperlat/core/hyperuniformity/internal/judge"
	"hyperlat/core/hyperuniformity/internal/whittle"
	"hyperlat/core/internal/modes"
	"hyperlat/core/internal/parallel"
)

// Waves returns the spectrum of the samples' longest waves.
func (s *Set) Waves(ctx context.Context) (*judge.Waves, error) {
	w := &judge.Waves{Dim: s.Dim, Spacing: s.Spacing, N: s.N, VoxelNoise: s.voxelNoise, LowestK: math.Inf(1)}
	steps := 0
	for _, r := range s.runs {
		for _, c := range r.pieces {
			lowest, err := s.cache.lowest(ctx, c)
			if err != nil {
				return nil, err
			}
			w.LowestK, w.Edged, steps = min(w.LowestK, lowest), w.Edged || len(c.window.Periods()) < w.Dim, steps+r.frames
		}
	}
	t := &tally{bins: whittle.Bins{Lowest: w.LowestK}}
	kmax, progress := t.bins.Edge(w.Wanted(s.used())), parallel.Track(ctx, "long waves", steps)
	for _, r := range s.runs {
		bases := make([]*modes.Basis, len(r.pieces))
		for i, c := range r.pieces {
			var err error
			if bases[i], err = s.cache.basis(ctx, c, kmax); err != nil {
				return nil, err
			}
		}
		answers, err := r.ask(ctx, bases)
		if err != nil {
			return nil, err
		}
		for i, basis := range bases {
			worth, err := t.addFrames(basis, r.frames, func(frame int) (amplitudes, error) {
				defer progress.Add(1)
				return answers[i*r.frames+frame](ctx)
			})
			if err != nil {
				return nil, err
			}
			if i == 0 {
				w.Samples += worth
			}
		}
	}
	w.Spectrum, w.Vanishing = t.bins.Spectrum(), t.vanishing > t.modes/2
	return w, nil
}
