package sample

import (
	"context"
	"slices"

	"hyperlat/core/hyperuniformity/internal/stationary"
	"hyperlat/core/internal/chunk"
	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/modes"
	"hyperlat/core/internal/region"
	"hyperlat/core/internal/special"
	"hyperlat/core/pattern"
)

// OfPatterns returns the set of some patterns.
func OfPatterns(ctx context.Context, cache *Cache, patterns []*pattern.Pattern) (*Set, error) {
	if err := Check(patterns); err != nil {
		return nil, err
	}
	sets := make([]*chunk.Set, len(patterns))
	for i, p := range patterns {
		sets[i] = chunk.Whole(p)
	}
	return ofPoints(ctx, cache, sets)
}

// OfChunks returns the set of one pattern in chunks.
func OfChunks(ctx context.Context, chunks pattern.Chunks) (*Set, error) {
	set, err := chunk.Open(ctx, chunks)
	if err != nil {
		return nil, err
	}
	return ofPoints(ctx, new(Cache), []*chunk.Set{set})
}

func ofPoints(ctx context.Context, cache *Cache, sets []*chunk.Set) (s *Set, err error) {
	s = &Set{Given: len(sets), Window: sets[0].Window, Unit: 1, cache: cache}
	var counts []int
	var volumes []float64
	for i, set := range sets {
		switch name := Name(i, len(sets)); {
		case set.Weighted != sets[0].Weighted:
			return nil, fault.Input("only one of %s and the first has weights; give them to all samples or to none", name)
		case set.N < 2:
			return nil, fault.Input("%s has %d points, too few to judge; check the window and the data", name, set.N)
		case set.Weighted && set.Largest == 0:
			return nil, fault.Input("all weights of %s are 0; give others, or none", name)
		}
		s.Warnings = AppendNew(s.Warnings, set.Warnings)
		counts, volumes = append(counts, set.N), append(volumes, set.Window.Volume())
	}
	s.Warnings = append(s.Warnings, DoubtIntensities(counts, volumes)...)
	if long := longAxes(sets[0]); len(long) < sets[0].Dim() {
		s.Long = axisNames(region.Kind(s.Window), long)
		for i, set := range sets {
			if sets[i], err = project(ctx, set, long); err != nil {
				return nil, err
			}
		}
	}
	s.Dim, s.Fault, s.Peak = sets[0].Dim(), stationary.AskPoints(sets), askPeak(sets)
	runs, err := intoRuns(sets)
	if err != nil {
		return nil, err
	}
	for _, frames := range runs {
		pieces, err := cache.pieces(ctx, frames[0])
		if err != nil {
			return nil, err
		}
		for _, p := range frames {
			s.N, s.volume = s.N+p.N, s.volume+p.Window.Volume()
		}
		s.runs = append(s.runs, run{len(frames), pieces, func(ctx context.Context, bases []*modes.Basis) ([]chunk.Answer[amplitudes], error) {
			return cache.askRun(ctx, frames, pieces, bases)
		}})
	}
	s.Spacing = special.Spacing(s.Dim, float64(s.N)/s.volume)
	s.doubtCover("window", "boxes and balls", "points")
	return s, nil
}

// intoRuns groups neighbouring samples that share a window. The frames of a
// trajectory whose box changes are scaled into that of the first.
func intoRuns(patterns []*chunk.Set) (runs [][]*chunk.Set, err error) {
	for _, p := range patterns {
		if len(runs) > 0 {
			last := &runs[len(runs)-1]
			first := (*last)[0]
			if p.Pattern != nil && SameTrajectory(p.Pattern, first.Pattern) && !SameWindow(p.Window, first.Window) {
				scaled, err := scaledInto(p.Pattern, first.Pattern)
				if err != nil {
					return nil, err
				}
				p = chunk.Whole(scaled)
			}
			if SameWindow(p.Window, first.Window) {
				*last = append(*last, p)
				continue
			}
		}
		runs = append(runs, []*chunk.Set{p})
	}
	return runs, nil
}

// SameTrajectory reports whether two patterns are frames of one.
func SameTrajectory(p, q *pattern.Pattern) bool {
	a, isFrame := p.Frame()
	b, _ := q.Frame()
	return isFrame && a.Trajectory == b.Trajectory
}

// scaledInto maps p onto the window of another frame, if both are boxes or cells.
func scaledInto(p, first *pattern.Pattern) (*pattern.Pattern, error) {
	from, to := region.FrameOf(p.Window()), region.FrameOf(first.Window())
	if !from.Filled || !to.Filled {
		return p, nil
	}
	coords := make([]float64, 0, len(p.Coords()))
	for x := range slices.Chunk(p.Coords(), p.Dim()) {
		for c, v := range to.Origin {
			for a, edge := range to.Edges {
				v += min(max(from.Fraction(a, x), 0), 1) * edge[c]
			}
			coords = append(coords, v)
		}
	}
	scaled, err := pattern.New(coords, first.Window())
	if err != nil {
		return nil, err
	}
	return scaled.WithMarks(p.Marks())
}
