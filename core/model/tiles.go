package model

import (
	"context"
	"fmt"
	"math"
	"reflect"
	"slices"

	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/memory"
	"hyperlat/core/internal/parallel"
	"hyperlat/core/internal/rng"
	"hyperlat/core/model/internal/displace"
	"hyperlat/core/model/internal/sites"
	"hyperlat/core/pattern"
	"hyperlat/core/window"
	"hyperlat/internal/option"
)

// TileOptions are the options of NewTiles.
type TileOptions struct {
	// Seed and Replicate name the sample, as for a Sampler.
	Seed      uint64 `json:"seed"`
	Replicate int    `json:"replicate"`
	// Size is the number of lattice sites in a tile, rounded up to a multiple of 32768.
	// The default is 2²³. The sample does not depend on it.
	Size int `json:"size,omitzero" default:"8388608"`
}

// Tiles is one sample of an independently perturbed lattice, of any size, that is drawn a
// tile at a time. A tile is the points that come from a band of the lattice's sites,
// wherever they land, so it has no window of its own. In order, the tiles are exactly the
// points of Sampler.Sample, unless the model is Thinned, which keeps others of them.
// It is safe for concurrent use.
type Tiles struct {
	tiling
	window window.Window
	opt    TileOptions
	// chunks is the number of the grid's chunks in a tile.
	chunks int
}

// tiling is a model prepared for one window, whose sites can be displaced in any order.
type tiling struct {
	grid *sites.Grid
	// draw returns the points from the grid's chunks first to stop − 1. S is the same for all tiles.
	draw func(ctx context.Context, s *rng.Source, first, stop int) ([]float64, error)
}

// NewTiles prepares a sample of m in w. The model is a lattice with independent
// displacements, thinned or not. A heavy tail needs a window that is periodic along all axes.
func NewTiles(m Model, w window.Window, opt TileOptions) (*Tiles, error) {
	opt = option.Filled(opt)
	if err := fault.First(checkSetting(m, w), fault.NonNegative("replicate", float64(opt.Replicate)), fault.Positive("size", float64(opt.Size))); err != nil {
		return nil, err
	}
	t, err := tilingOf(m, w)
	if err != nil {
		return nil, err
	}
	return &Tiles{t, w, opt, min((opt.Size-1)/sites.ChunkSites+1, t.grid.Chunks())}, nil
}

var errCorrelatedTiles = fault.Unsupported("displacements with a range are correlated, so they cannot be drawn in tiles; leave the range out, or sample the model whole")

func tilingOf(m Model, w window.Window) (tiling, error) {
	var l independent
	switch m := reflect.Indirect(reflect.ValueOf(m)).Interface().(type) {
	case Thinned:
		return m.tiling(w)
	case GaussianLattice:
		return m.tiling(w)
	case UniformLattice:
		u, _ := m.resolve()
		if u.dependent() {
			return tiling{}, errCorrelatedTiles
		}
		l = u.independent
	case StableLattice:
		l, _ = m.resolve()
	case ParetoLattice:
		l, _ = m.resolve()
	case FejerLattice:
		l, _ = m.resolve()
	default:
		return tiling{}, fault.Unsupported("only the Gaussian, uniform, stable, Pareto and Fejér lattices, thinned or not, can be drawn in tiles; sample this model whole")
	}
	return l.tiling(w)
}

func (m GaussianLattice) tiling(w window.Window) (tiling, error) {
	g, _ := m.resolve()
	if !g.uncorrelated() {
		return tiling{}, errCorrelatedTiles
	}
	grid, err := sites.NewVast(g.lattice, g.spacing, g.fixed, w, displace.GaussianReach*g.sigma)
	return tiling{grid, func(ctx context.Context, s *rng.Source, first, stop int) ([]float64, error) {
		return g.displaced(ctx, s, grid, first, stop)
	}}, err
}

func (m independent) tiling(w window.Window) (tiling, error) {
	margin := m.law.Reach
	if math.IsInf(margin, 1) {
		if len(w.Periods()) < w.Dim() {
			return tiling{}, fault.Unsupported("the displacements have a heavy tail, so points jump into an open window from sites that belong to no tile; make the window periodic along all axes, or sample the model whole")
		}
		margin = 0
	}
	grid, err := sites.NewVast(m.lattice, m.spacing, m.fixed, w, margin)
	return tiling{grid, func(ctx context.Context, s *rng.Source, first, stop int) ([]float64, error) {
		coords, _, err := grid.Displaced(ctx, s, m.law, first, stop)
		return coords, err
	}}, err
}

// tiling tosses each point's coin by its coordinates, so that it does not depend on the tile.
func (m Thinned) tiling(w window.Window) (tiling, error) {
	t, err := tilingOf(m.Model, w)
	d, draw := w.Dim(), t.draw
	t.draw = func(ctx context.Context, s *rng.Source, first, stop int) ([]float64, error) {
		coords, err := draw(ctx, s, first, stop)
		key, kept := s.Uint64(), coords[:0]
		for i := 0; i < len(coords) && err == nil; i += d {
			coin := key
			for _, v := range coords[i : i+d] {
				coin = rng.At(coin, math.Float64bits(v))
			}
			if float64(coin>>11)*0x1p-53 < m.Keep {
				kept = append(kept, coords[i:i+d]...)
			}
			if i%(6<<16) == 0 {
				err = ctx.Err()
			}
		}
		return kept, err
	}
	return t, err
}

// Len returns the number of tiles.
func (t *Tiles) Len() int { return (t.grid.Chunks() + t.chunks - 1) / t.chunks }

// Warnings returns the doubts about the sample, which every tile carries.
func (t *Tiles) Warnings() []string { return slices.Clone(t.grid.Warnings) }

// Tile draws one, by its number from 0, as a pattern in the whole window. It may be empty.
func (t *Tiles) Tile(ctx context.Context, i int) (*pattern.Pattern, error) {
	if i < 0 || i >= t.Len() {
		return nil, fault.Input("there is no tile %d, counting from 0; the sample has %d", i, t.Len())
	}
	count := float64(t.chunks) * sites.ChunkSites
	if err := memory.Check(8*count*float64(t.window.Dim()), fmt.Sprintf("a tile of %.3g lattice sites", count)); err != nil {
		return nil, err
	}
	coords, err := t.draw(ctx, rng.New(t.opt.Seed, uint64(t.opt.Replicate)), i*t.chunks, min((i+1)*t.chunks, t.grid.Chunks()))
	if err != nil {
		return nil, err
	}
	p, err := pattern.NewContext(ctx, coords, t.window)
	if err != nil {
		return nil, err
	}
	return p.WithWarnings(t.grid.Warnings...), nil
}

// Chunks returns the whole sample, whose tiles are drawn anew for each pass.
func (t *Tiles) Chunks() pattern.Chunks {
	return pattern.Chunks{Window: t.window, Each: func(ctx context.Context, visit func(*pattern.Pattern) error) error {
		progress := parallel.Track(ctx, "tiles", t.Len())
		for i := range t.Len() {
			p, err := t.Tile(ctx, i)
			if err == nil {
				err = visit(p)
			}
			if err != nil {
				return err
			}
			progress.Add(1)
		}
		return nil
	}}
}
