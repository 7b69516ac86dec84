package sample

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"

	"hyperlat/core/internal/chunk"
	"hyperlat/core/internal/modes"
	"hyperlat/core/internal/region"
	"hyperlat/core/window"
)

// piece is a part of a window that has modes of its own.
type piece struct {
	window window.Window
	// whole says that it stands for the whole window, so that every point counts.
	whole bool
}

// Cache keeps what samples in one window share. It is safe for concurrent use.
type Cache struct {
	made sync.Map
	// shapes is nil unless the points stand for balls.
	shapes *shapes
}

// once returns what build returned for the key.
func once[T any](w *Cache, key any, build func() (T, error)) (T, error) {
	get, _ := w.made.LoadOrStore(key, sync.OnceValues(build))
	return get.(func() (T, error))()
}

// pieces cuts the window of p.
func (s *Cache) pieces(ctx context.Context, p *chunk.Set) ([]piece, error) {
	w := p.Window
	switch region.Kind(w) {
	case "cell":
		return cellPieces(ctx, w)
	case "polygon", "mask":
		order, err := axisOrder(ctx, p)
		if err != nil {
			return nil, err
		}
		return once(s, [2]any{w, fmt.Sprint(order)}, func() (pieces []piece, err error) {
			parts, err := region.Pieces(ctx, w, order)
			for _, part := range parts {
				pieces = append(pieces, piece{window: part})
			}
			return pieces, err
		})
	}
	return []piece{{w, true}}, nil
}

// axisOrder ranks the axes by the mean position of the points along each, which
// does not depend on what the axes are called.
func axisOrder(ctx context.Context, set *chunk.Set) ([]int, error) {
	frame, d := region.FrameOf(set.Window), set.Dim()
	add := func(_ context.Context, p chunk.Points, sums *chunk.Sums) error {
		for x := range slices.Chunk(p.Coords, d) {
			for a := range d {
				sums.Added[a] += frame.Fraction(a, x)
			}
		}
		return nil
	}
	rank := func(_ context.Context, sums chunk.Sums) ([]int, error) {
		order := []int{0, 1, 2}[:d]
		slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(sums.Added[a], sums.Added[b]) })
		return order, nil
	}
	return chunk.Ask(set, func(context.Context) (chunk.Sum[[]int], error) {
		return chunk.Sum[[]int]{Size: d, Add: add, Finish: rank}, nil
	})(ctx)
}

// cellPieces returns a cell whose open edges are at right angles to the others, as
// sine modes need. Shearing along a period changes no distance; where that is not
// enough, it returns a box inside.
func cellPieces(ctx context.Context, w window.Window) ([]piece, error) {
	frame, spec := region.FrameOf(w), w.Spec()
	var periodic, open []int
	for a, wraps := range frame.Periodic {
		if wraps {
			periodic = append(periodic, a)
		} else {
			open = append(open, a)
		}
	}
	for i, a := range open {
		edge := slices.Clone(frame.Edges[a])
		for _, along := range orthonormal(frame.Edges, periodic) {
			floats.AddScaled(edge, -floats.Dot(edge, along), along)
		}
		spec.Basis[a] = edge
		for _, b := range open[:i] {
			if math.Abs(floats.Dot(edge, spec.Basis[b])) > 1e-9*frame.Length(a)*frame.Length(b) {
				box, err := region.InscribedBox(ctx, w)
				return []piece{{window: box}}, err
			}
		}
	}
	upright, err := window.New(spec)
	return []piece{{upright, true}}, err
}

// basis returns the modes of a piece below kmax.
func (s *Cache) basis(ctx context.Context, c piece, kmax float64) (*modes.Basis, error) {
	return once(s, fmt.Sprint(c.window.Spec(), kmax), func() (*modes.Basis, error) {
		return modes.ForContrasts(ctx, c.window, kmax)
	})
}

// lowest returns the least wave number of a piece's modes.
func (s *Cache) lowest(ctx context.Context, c piece) (float64, error) {
	frame, longest := region.FrameOf(c.window), 0.0
	for a := range frame.Edges {
		longest = max(longest, frame.Length(a))
	}
	// Small steps keep the list short in a slab, whose modes all start together.
	for kmax := 2 * math.Pi / longest; ; kmax *= 1.2 {
		basis, err := s.basis(ctx, c, kmax)
		if err != nil {
			return 0, err
		}
		if plain := basis.Contrast(0, 0).Modes; len(plain) > 0 {
			return basis.K[plain[0]], nil
		}
	}
}
