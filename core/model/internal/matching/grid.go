// Package matching finds the stable matching of the lattice ℤᵈ with a Poisson
// process on a torus: the one in which no site and point are both nearer to
// each other than to their partners.
//
// The Poisson points of the unit cube around a site are a function of the
// cube's number, so they are never stored. The work has three stages, each for
// the sites that the one before left over:
//
//  1. A site takes the nearest point of its own cube if that is within ½, since
//     the two are then mutual nearest neighbours.
//  2. Sites propose to points within a few spacings, as in Gale and Shapley's
//     algorithm, and a point keeps the nearest site that proposed.
//  3. What is still free is paired in order of distance, within growing radii.
package matching

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"hyperlat/core/internal/linear"
)

const (
	// MaxRho bounds the mean number of points in a cube, so that a point's
	// number in its cube fits in indexBits.
	MaxRho    = 1000
	indexBits = 11
	indexMask = 1<<indexBits - 1
)

// Grid is a lattice on a torus. It is safe for concurrent use.
type Grid struct {
	dim, sites int
	// periods is upper triangular, so its diagonal spans a box of all sites.
	periods [3][3]int
	// tail[n] is 2⁶³ P(count ≤ n), and guide[b] the least count that a random
	// word with the leading byte b can give.
	tail  []uint64
	guide [256]uint16
	// near lists the cubes that come within reach of a site, nearest first.
	near  []neighbor
	reach float64
}

type neighbor struct {
	step [3]int
	gap2 float64
}

// NewGrid returns the lattice with the given independent integer periods, to
// be matched with rho points a site. It must have fewer than 2³¹ sites.
func NewGrid(dim int, periods linear.Matrix, rho float64) *Grid {
	g := &Grid{dim: dim, sites: 1, reach: []float64{24, 5, 3}[dim-1]}
	for a := range 3 {
		// Euclid's algorithm clears the column below the diagonal.
		for b := a + 1; b < 3; b++ {
			for periods[b][a] != 0 {
				periods[a], periods[b] = periods[b], periods[a].Plus(-math.Round(periods[a][a]/periods[b][a]), periods[b])
			}
		}
		for b, v := range periods[a] {
			g.periods[a][b] = int(v * math.Copysign(1, periods[a][a]))
		}
		g.sites *= g.periods[a][a]
	}

	law := distuv.Poisson{Lambda: rho}
	for n := 0.0; n < rho+10*math.Sqrt(rho)+20; n++ {
		g.tail = append(g.tail, uint64(law.CDF(n)*(1<<63)))
	}
	g.tail[len(g.tail)-1] = 1 << 63
	for b := range g.guide {
		g.guide[b] = uint16(slices.IndexFunc(g.tail, func(t uint64) bool { return t > uint64(b)<<55 }))
	}

	var span [3]int
	for a := range dim {
		span[a] = int(g.reach)
	}
	for u := -span[0]; u <= span[0]; u++ {
		for v := -span[1]; v <= span[1]; v++ {
			for w := -span[2]; w <= span[2]; w++ {
				n := neighbor{step: [3]int{u, v, w}}
				for _, s := range n.step {
					gap := max(math.Abs(float64(s))-0.5, 0)
					n.gap2 += gap * gap
				}
				g.near = append(g.near, n)
			}
		}
	}
	slices.SortStableFunc(g.near, func(a, b neighbor) int { return cmp.Compare(a.gap2, b.gap2) })
	return g
}

// position returns the coordinates of a site.
func (g *Grid) position(site int) (x, y, z int) {
	s, ny, nz := uint32(site), uint32(g.periods[1][1]), uint32(g.periods[2][2])
	return int(s / nz / ny), int(s / nz % ny), int(s % nz)
}

// site returns the number of the site at any integer coordinates.
func (g *Grid) site(x, y, z int) int {
	p := &g.periods
	if uint(x) >= uint(p[0][0]) {
		q := floorDiv(x, p[0][0])
		x, y, z = x-q*p[0][0], y-q*p[0][1], z-q*p[0][2]
	}
	if uint(y) >= uint(p[1][1]) {
		q := floorDiv(y, p[1][1])
		y, z = y-q*p[1][1], z-q*p[1][2]
	}
	if uint(z) >= uint(p[2][2]) {
		z -= floorDiv(z, p[2][2]) * p[2][2]
	}
	return (x*p[1][1]+y)*p[2][2] + z
}

func floorDiv(a, n int) int {
	if a < 0 {
		a -= n - 1
	}
	return a / n
}

// count returns the number of Poisson points in the cube with the given key.
func (g *Grid) count(key uint64) int {
	u := key >> 1
	n := int(g.guide[u>>55])
	for u >= g.tail[n] {
		n++
	}
	return n
}

// offset turns a random word into a point of a cube, relative to its site. The
// third coordinate scrambles the word that the other two share.
func offset(dim int, u uint64) (x, y, z float64) {
	if dim == 1 {
		return float64(int64(u)) * 0x1p-64, 0, 0
	}
	if dim == 3 {
		z = float64(int64((u^u>>29)*0xd1342543de82ef95)) * 0x1p-64
	}
	return float64(int32(u)) * 0x1p-32, float64(int32(u>>32)) * 0x1p-32, z
}
