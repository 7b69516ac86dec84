package matching

import (
	"cmp"
	"context"
	"math"
	"slices"

	"hyperlat/core/internal/linear"
	"hyperlat/core/internal/memory"
	"hyperlat/core/internal/pairs"
	"hyperlat/core/internal/parallel"
	"hyperlat/core/internal/rng"
)

// edge joins a free site and a free point, which lies at delta from it.
type edge struct {
	distance    float64
	delta       linear.Vector
	site, point int
}

// pairRest is the third stage. Taking the shortest free pair again and again
// gives the stable matching, and all pairs within reach have been dealt with.
// It returns the sites for which no point is left.
func (m *match) pairRest(ctx context.Context, single []int32) ([]int32, error) {
	set, err := m.free(ctx, single)
	if err != nil {
		return nil, err
	}
	d, quiet := m.dim, parallel.WithProgress(ctx, nil)
	var edges []edge
	for radius := m.reach; len(single) > 0 && len(set.Coords) > d*len(single); {
		radius *= math.Pow(3, 1/float64(d))
		edges = edges[:0]
		err := pairs.Each(quiet, set, radius, func(b *pairs.Batch) {
			for k, j := range b.J {
				if site, point := min(b.I, j), max(b.I, j); site < len(single) && point >= len(single) {
					delta := linear.VectorOf(b.Delta[k*d:][:d]).Scaled(math.Copysign(1, float64(j-b.I)))
					edges = append(edges, edge{b.Distance[k], delta, site, point})
				}
			}
		})
		if err != nil {
			return nil, err
		}
		slices.SortFunc(edges, func(a, b edge) int { return cmp.Compare(a.distance, b.distance) })
		taken := make([]bool, len(set.Coords)/d)
		for _, e := range edges {
			if !taken[e.site] && !taken[e.point] {
				taken[e.site], taken[e.point] = true, true
				x := linear.VectorOf(set.Coords[e.site*d:][:d]).Plus(1, e.delta)
				m.assign(int(single[e.site]), x[0], x[1], x[2])
			}
		}
		coords, left := set.Coords[:0], single[:0]
		for i, gone := range taken {
			if !gone {
				if coords = append(coords, set.Coords[i*d:][:d]...); i < len(single) {
					left = append(left, single[i])
				}
			}
		}
		set.Coords, single = coords, left
	}
	return single, nil
}

// free lists the given sites, and after them the points that nobody holds.
func (m *match) free(ctx context.Context, single []int32) (pairs.Set, error) {
	d := m.dim
	n := 2*len(single) - m.sites
	for _, c := range m.cubes {
		n += int(c.count)
	}
	if err := memory.Check(float64(m.sites)*Bytes(d)+float64(n)*float64(24*d+128), "matching the sites that have no point nearby"); err != nil {
		return pairs.Set{}, err
	}
	set := pairs.Set{Dim: d, Coords: make([]float64, 0, n*d)}
	add := func(site int, x, y, z float64) {
		u, v, w := m.position(site)
		set.Coords = append(set.Coords, []float64{float64(u) + x, float64(v) + y, float64(w) + z}[:d]...)
	}
	for _, site := range single {
		add(int(site), 0, 0, 0)
	}
	for site := range m.cubes {
		if site%(1<<14) == 0 && ctx.Err() != nil {
			return set, ctx.Err()
		}
		c := &m.cubes[site]
		for j := range int(c.count) {
			if j != int(c.settled) && m.claimOn(c, j) == 0 {
				x, y, z := offset(d, rng.At(rng.At(m.seed, uint64(site)), uint64(j)))
				add(site, x, y, z)
			}
		}
	}
	for _, p := range m.periods[:d] {
		set.Periods = append(set.Periods, []float64{float64(p[0]), float64(p[1]), float64(p[2])}[:d])
	}
	return set, nil
}
