package matching

import (
	"context"
	"math"

	"hyperlat/core/internal/parallel"
	"hyperlat/core/internal/rng"
)

// cube is the state of the Poisson points around one site.
type cube struct {
	count uint16
	// settled is the point that the cube's own site took in the first stage,
	// or indexMask.
	settled uint16
	// claims starts the list of the other points that are taken; 0 ends it.
	claims int32
}

// claim says that a site holds a point, until a nearer one proposes.
type claim struct {
	distance2         float64
	site, point, next int32
}

// match is one matching in progress.
type match struct {
	*Grid
	seed   uint64
	cubes  []cube
	claims []claim
	// coords holds each site's partner, as the image nearest to the site.
	coords []float64
}

// Bytes returns the memory that a matching needs for each site, at most.
func Bytes(dim int) float64 { return float64(8*dim) + 48 }

// Match returns the partner of each site, in the sites' order. Seed must be a
// random word. If the torus happens to hold fewer points than sites, the sites
// that stay single have NaN, and complete is false.
func (g *Grid) Match(ctx context.Context, seed uint64) (coords []float64, complete bool, err error) {
	m := &match{Grid: g, seed: seed, cubes: make([]cube, g.sites), coords: make([]float64, g.sites*g.dim)}
	const chunk = 1 << 13
	pending := make([][]int32, (g.sites+chunk-1)/chunk)
	err = parallel.Chunks(ctx, g.sites, chunk, func(_, lo, hi int) error {
		pending[lo/chunk] = m.settle(lo, hi)
		return nil
	})
	if err != nil {
		return nil, false, err
	}
	total := 0
	for _, sites := range pending {
		total += len(sites)
	}
	m.claims = make([]claim, 1, total+1)
	var single []int32
	for _, sites := range pending {
		for i, site := range sites {
			if i%256 == 0 && ctx.Err() != nil {
				return nil, false, ctx.Err()
			}
			if left := m.propose(site); left >= 0 {
				single = append(single, left)
			}
		}
	}
	if len(single) > 0 {
		if single, err = m.pairRest(ctx, single); err != nil {
			return nil, false, err
		}
	}
	for _, site := range single {
		m.assign(int(site), math.NaN(), math.NaN(), math.NaN())
	}
	return m.coords, len(single) == 0, nil
}

func (m *match) assign(site int, x, y, z float64) {
	switch c := m.coords; m.dim {
	case 1:
		c[site] = x
	case 2:
		c[2*site], c[2*site+1] = x, y
	default:
		c[3*site], c[3*site+1], c[3*site+2] = x, y, z
	}
}

// settle is the first stage, for the sites in [lo, hi). It returns those that
// have no point within ½.
func (m *match) settle(lo, hi int) []int32 {
	// A squared distance's bits sort as it does. Its lowest ones give way to
	// the point's number, so that the nearest is found without a branch.
	limit := math.Float64bits(0.25) | indexMask
	pending := make([]int32, 0, (hi-lo)/4)
	u, v, w := m.position(lo)
	dim := m.dim
	for site := lo; site < hi; site++ {
		key := rng.At(m.seed, uint64(site))
		count, best := m.count(key), limit
		for j := range count {
			x, y, z := offset(dim, rng.At(key, uint64(j)))
			best = min(best, math.Float64bits(x*x+y*y+z*z)&^indexMask|uint64(j))
		}
		m.cubes[site] = cube{count: uint16(count), settled: uint16(best & indexMask)}
		x, y, z := offset(dim, rng.At(key, best&indexMask))
		m.assign(site, float64(u)+x, float64(v)+y, float64(w)+z)
		if best == limit {
			pending = append(pending, int32(site))
		}
		if w++; w == m.periods[2][2] {
			if v, w = v+1, 0; v == m.periods[1][1] {
				u, v = u+1, 0
			}
		}
	}
	return pending
}

// claimOn returns the claim on a point of a cube, or 0.
func (m *match) claimOn(c *cube, point int) int32 {
	i := c.claims
	for i != 0 && m.claims[i].point != int32(point) {
		i = m.claims[i].next
	}
	return i
}

// propose gives a site the nearest point that no nearer site holds, and then
// does the same for the site that this displaces. It returns the site that
// found nothing within reach, or −1.
func (m *match) propose(site int32) int32 {
	for {
		var (
			u, v, w    = m.position(int(site))
			best       = m.reach * m.reach
			home       *cube
			point      int
			held       int32
			bx, by, bz float64
		)
		for i := range m.near {
			n := &m.near[i]
			if n.gap2 >= best {
				break
			}
			other := m.site(u+n.step[0], v+n.step[1], w+n.step[2])
			c, key := &m.cubes[other], rng.At(m.seed, uint64(other))
			sx, sy, sz := float64(n.step[0]), float64(n.step[1]), float64(n.step[2])
			for j := range int(c.count) {
				x, y, z := offset(m.dim, rng.At(key, uint64(j)))
				x, y, z = x+sx, y+sy, z+sz
				if d2 := x*x + y*y + z*z; d2 < best && j != int(c.settled) {
					if k := m.claimOn(c, j); k == 0 || d2 < m.claims[k].distance2 {
						best, home, point, held, bx, by, bz = d2, c, j, k, x, y, z
					}
				}
			}
		}
		if home == nil {
			return site
		}
		m.assign(int(site), float64(u)+bx, float64(v)+by, float64(w)+bz)
		if held == 0 {
			m.claims = append(m.claims, claim{best, site, int32(point), home.claims})
			home.claims = int32(len(m.claims) - 1)
			return -1
		}
		c := &m.claims[held]
		c.distance2, c.site, site = best, site, c.site
	}
}
