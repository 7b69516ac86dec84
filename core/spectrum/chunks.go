package spectrum

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"

	"hyperlat/core/internal/chunk"
	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/ignored"
	"hyperlat/core/pattern"
)

// ScatteringOfChunks is ScatteringIntensity for a pattern that is never held whole.
// It goes through the chunks twice.
func ScatteringOfChunks(ctx context.Context, chunks pattern.Chunks, opt ScatteringOptions) (*Spectrum, error) {
	set, err := chunk.Open(ctx, chunks)
	if err != nil {
		return nil, err
	}
	if set.N < 2 {
		return nil, fault.Input("a spectrum needs at least 2 points, and the chunks hold %d; check the window and the data", set.N)
	}
	s := &Spectrum{Method: "scattering", N: set.N, Dim: set.Dim(), Redundancy: 1, Between: opt.Between, Weighted: set.Weighted, Warnings: set.Warnings}
	if set.Labelled && opt.Between == [2]string{} {
		s.Ignored = []string{ignored.Labels}
	}
	if set.Weighted && set.Largest == 0 {
		return nil, allZero("the points")
	}
	return s.scattering(ctx, set.Window, set, opt, func(ctx context.Context, size int, transform transform) ([]amplitudes, error) {
		return chunk.Ask(set, func(context.Context) (chunk.Sum[[]amplitudes], error) { return s.inChunks(set, size, transform), nil })(ctx)
	})
}

// inChunks returns the sum that gives the amplitudes of all points, or of each label.
func (s *Spectrum) inChunks(set *chunk.Set, size int, transform transform) chunk.Sum[[]amplitudes] {
	between := s.Between
	labels, labelled := slices.Compact(between[:]), between != [2]string{}
	const count, total, squares, head = 0, 1, 2, 3 // the places before a label's transform
	width := head + 2*size
	add := func(ctx context.Context, all chunk.Points, sums *chunk.Sums) error {
		if labelled && all.Labels.Codes == nil {
			return fault.Input("between names two labels, but a chunk's points have none; give all chunks labels, or leave between out")
		}
		for i, label := range labels {
			p, own := all, sums.Added[i*width:][:width]
			if labelled {
				// In a batch of several chunks, one name may have several codes.
				wanted := make([]bool, len(all.Labels.Names))
				for code := range wanted {
					_, other := pattern.Labels{Names: all.Labels.Names[code:][:1]}.Code(label)
					wanted[code] = other == nil
				}
				p = all.Where(func(j int) bool { return wanted[all.Labels.Codes[j]] })
			}
			if p.Len() == 0 {
				continue
			}
			x := species{p.Coords, slices.Clone(p.Weights), float64(p.Len())}
			for j := range x.weights {
				x.weights[j] /= set.Largest
			}
			if x.weights != nil {
				x.squares = floats.Dot(x.weights, x.weights)
			}
			values, err := transform(ctx, x)
			if err != nil {
				return err
			}
			own[count], own[total], own[squares] = own[count]+float64(p.Len()), own[total]+x.total(p.Dim), own[squares]+x.squares
			chunk.AddComplex(own[head:], values)
		}
		return nil
	}
	finish := func(_ context.Context, sums chunk.Sums) (each []amplitudes, err error) {
		s.N = 0
		for i, label := range labels {
			own := sums.Added[i*width:][:width]
			if own[count] < 2 {
				return nil, fault.Input("a spectrum needs at least 2 points labelled %s, and the chunks hold %.0f; check the labels and the window", label, own[count])
			}
			if own[squares] == 0 {
				return nil, allZero("the points labelled " + label)
			}
			each, s.N = append(each, amplitudes{chunk.Complex(own[head:]), own[total], own[squares]}), s.N+int(own[count])
		}
		return each, nil
	}
	return chunk.Sum[[]amplitudes]{Size: len(labels) * width, Add: add, Finish: finish}
}
