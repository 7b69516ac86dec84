package sites

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"hyperlat/core/internal/linear"
	"hyperlat/core/internal/memory"
	"hyperlat/core/internal/parallel"
	"hyperlat/core/internal/rng"
	"hyperlat/core/lattice"
	"hyperlat/core/model/internal/displace"
	"hyperlat/core/window"
)

// Independent samples a lattice whose sites are displaced independently.
type Independent struct {
	*Grid
	law *displace.Law
}

// NewIndependent prepares the sampler. The arguments are those of New, and the
// law is in spacings.
func NewIndependent(l *lattice.Lattice, spacing float64, fixed bool, w window.Window, law *displace.Law) (*Independent, error) {
	margin, heavy := law.Reach, math.IsInf(law.Reach, 1)
	if heavy {
		margin = 0
	}
	g, err := newGrid(l, spacing, fixed, w, margin, heavy)
	if err != nil {
		return nil, err
	}
	if err := g.checkBlock(); err != nil {
		return nil, err
	}
	if g.whole {
		n := float64(g.Len())
		if err := memory.Check(n*(16*float64(g.Dim)+200), fmt.Sprintf("a sample of %.3g sites with heavy tails", n)); err != nil {
			return nil, err
		}
	}
	return &Independent{g, law}, g.Check()
}

// Displaced returns the points that the sites of some chunks give under a law, and the position of site 0.
func (g *Grid) Displaced(ctx context.Context, s *rng.Source, law *displace.Law, first, end int) (coords []float64, origin linear.Vector, err error) {
	origin = g.Origin(s)
	coords, err = g.PlaceChunks(ctx, s.Uint64(), origin, law.Shape, func(s *rng.Source, _ [3]int, z []float64) { law.Fill(s, z) }, first, end)
	return coords, origin, err
}

// Draw returns the coordinates of one sample.
func (m *Independent) Draw(ctx context.Context, s *rng.Source) ([]float64, error) {
	coords, origin, err := m.Displaced(ctx, s, m.law, 0, m.Chunks())
	if err != nil || !m.whole {
		return coords, err
	}
	found := make([][]arrival, (m.Len()+chunk-1)/chunk)
	seed := s.Uint64()
	err = parallel.Chunks(ctx, m.Len(), chunk, func(_, lo, hi int) error {
		found[lo/chunk] = m.arrivals(rng.New(seed, uint64(lo)), lo, hi)
		return nil
	})
	if err != nil {
		return nil, err
	}
	all := slices.Concat(found...)
	slices.SortFunc(all, func(a, b arrival) int { return cmp.Compare(a.time, b.time) })
	taken := make(map[linear.Vector]bool, len(all))
	for i, a := range all {
		if i%chunk == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		if taken[a.source] {
			continue
		}
		taken[a.source] = true
		x := origin.Plus(1, a.position.Times(&m.toWindow))
		if coords = append(coords, x[:m.Dim]...); !m.admit(s, coords[len(coords)-m.Dim:]) {
			coords = coords[:len(coords)-m.Dim]
		}
	}
	return coords, nil
}

// arrival is a candidate for the jump of a site outside the block into it.
type arrival struct {
	source   linear.Vector // the site's indices
	position linear.Vector // where it lands, relative to site 0
	time     float64
}

// arrivals draws the jumps from all of the infinitely many sites outside the
// block into the cells of sites lo to hi. No tail is cut off.
//
// A jump u ends in a given cell from exactly one site. So if each cell draws
// jumps at rate 1, a site that lands in the block with probability p is met at
// rate p, with the right law. It must be met in the time [0, 1] with probability
// p, which takes the rate p/(1 − pt) at time t, and only the first meeting
// counts. The factor 1/(1 − pt) = 1 + pt/(1 − pt) is made by thinning, with coins
// of probability 2p: the block is convex and the law symmetric, so at most one of
// u and −u leads into it.
func (m *Independent) arrivals(s *rng.Source, lo, hi int) []arrival {
	var found []arrival
	scratch := make([]float64, m.Dim)
	cells := float64(hi - lo)
	plain := s.Poisson(cells)
	for i := range plain + s.Poisson(cells/2) {
		index, jump := m.index(lo+s.IntN(hi-lo)), m.dual.Apply(m.law.Draw(s, scratch))
		var a arrival
		var cell, offset linear.Vector
		for b := range m.Dim {
			whole := math.Round(jump[b])
			cell[b], offset[b] = float64(index[b]), jump[b]-whole
			if a.source[b] = cell[b] - whole; math.Abs(whole) > 0x1p26 {
				offset[b] = s.Float64() - 0.5 // Rounding has hidden it.
			}
		}
		if m.inBlock(a.source) {
			continue
		}
		if a.time = s.Float64(); i >= plain {
			// These come at the rate t, and are kept with probability p/(1 − pt).
			a.time = math.Sqrt(a.time)
			if !m.again(s, a, scratch) {
				continue
			}
		}
		for b := range m.Cyclic {
			n := float64(m.Shape[b])
			a.source[b] = math.Mod(math.Mod(a.source[b], n)+n, n)
		}
		a.position = cell.Times(&m.Step).Plus(1, offset.Times(&m.basis))
		found = append(found, a)
	}
	return found
}

// again is true with probability p/(1 − pt) = Σ (2p)ⁿ⁺¹ tⁿ / 2ⁿ⁺¹.
func (m *Independent) again(s *rng.Source, a arrival, scratch []float64) bool {
	for {
		jump := m.dual.Apply(m.law.Draw(s, scratch))
		if !m.inBlock(a.source.Plus(1, jump)) && !m.inBlock(a.source.Plus(-1, jump)) {
			return false
		}
		if u := s.Float64(); u < 0.5 || u >= 0.5+a.time/2 {
			return u < 0.5
		}
	}
}

// inBlock reports whether fractional indices lie in the cell of one of the sites.
func (g *Grid) inBlock(index linear.Vector) bool {
	for b := g.Cyclic; b < g.Dim; b++ {
		if index[b] < -0.5 || index[b] > float64(g.Shape[b])-0.5 {
			return false
		}
	}
	return true
}
