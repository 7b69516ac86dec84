package nufft

import (
	"context"

	"hyperlat/core/internal/memory"
	"hyperlat/core/internal/parallel"
)

// synthesize sets w's nodes to the whole grid for a spectrum, with all its margins.
func (g *grid) synthesize(ctx context.Context, s *Spectrum, w *Workspace) error {
	n := g.sizes[0]
	if w.grid != g {
		*w = Workspace{grid: g, nodes: aligned((n+g.width-1)*g.plane + maxSpan)}
		if g.dim > 1 {
			w.planes = memory.Large[complex128](n * g.kept)
		}
	}
	nodes, planes := w.nodes, w.planes
	var err error
	if g.dim == 1 {
		err = g.last.Inverse(ctx, nodes, s.Data, n)
	} else {
		if err := g.leading[0].Inverse(ctx, planes, s.Data, g.kept); err != nil {
			return err
		}
		scratch, serial := make([][]complex128, parallel.Threads(ctx)), parallel.WithThreads(ctx, 1)
		err = parallel.Chunks(ctx, n, 16*(1+(1<<12)/g.plane), func(worker, lo, hi int) error {
			if scratch[worker] == nil {
				scratch[worker] = g.newScratch()
			}
			return g.inversePlanes(serial, nodes[lo*g.plane:], planes[lo*g.kept:hi*g.kept], scratch[worker])
		})
	}
	copy(nodes[n*g.plane:], nodes[:(g.width-1)*g.plane])
	return err
}

func (g *grid) type2(ctx context.Context, f *frame, spectrum *Spectrum, points []float64) ([]float64, error) {
	var values []float64
	s, err := g.sort(ctx, f, points, func(j int) float64 { return float64(j) }, func() { values = memory.Large[float64](len(points) / g.dim) })
	if err != nil {
		return nil, err
	}
	var w Workspace
	if err := g.synthesize(ctx, spectrum, &w); err != nil {
		return nil, err
	}
	nodes := w.nodes
	stencils := make([]*stencil, parallel.Threads(ctx))
	return values, parallel.Chunks(ctx, len(values), runLimit/4, func(worker, lo, hi int) error {
		if stencils[worker] == nil {
			stencils[worker] = g.newStencil(s)
		}
		records := s.records[lo*s.stride : hi*s.stride]
		stencils[worker].gather(nodes, records)
		for ; len(records) > 0; records = records[s.stride:] {
			values[int(records[g.dim])] = records[0]
		}
		return nil
	})
}
