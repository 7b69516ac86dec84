package arrange

import (
	"context"

	"gonum.org/v1/gonum/floats"

	"hyperlat/core/internal/rng"
)

// Held is the targets that one sample has drawn, for points that something else goes on to move.
type Held struct{ run *run }

// Hold is Arrange for a target with laws of distances and no core. It keeps the targets.
func (p *Problem) Hold(ctx context.Context, s *rng.Source, x []float64) (Held, error) {
	r, _, err := p.arrange(ctx, s, x)
	return Held{r}, err
}

// Pull sets dst to the moves that lead the points x down towards the targets.
func (h Held) Pull(ctx context.Context, dst, x []float64) error {
	f := sum{h.run.spectrum, h.run.near}
	if _, err := f.value(ctx, x); err != nil {
		return err
	}
	clear(dst)
	err := f.addGradient(ctx, dst, x)
	floats.Scale(-1, dst)
	return err
}

// Misfit returns how far the points x are from the targets.
func (h Held) Misfit(ctx context.Context, x []float64) (Misfit, error) {
	return h.run.judge(ctx, x, Misfit{})
}
