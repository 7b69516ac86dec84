package circulant

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/linear"
	"hyperlat/core/internal/memory"
	"hyperlat/core/internal/radial"
	"hyperlat/core/internal/rng"
	"hyperlat/core/model/internal/sites"
)

const (
	// differences is the order p of the split.
	differences = 12
	// maxNodes and maxRank bound the smooth part's cost.
	maxNodes, maxRank = 6000, 800
)

// split makes s the sum of two independent fields. Since ρ mixes Gaussians
// exp(−t r²), weighting the mixture by (1 − exp(−t w²))ᵖ gives a covariance, and so
// does the rest. The first is a difference of order p of ρ in r²; it dies out
// within a few w and embeds exactly. The rest is analytic on the scale w, so it is
// drawn at a few Chebyshev nodes and interpolated.
func (s *Sampler) split(ctx context.Context, g *sites.Grid, c Correlation) error {
	volume, diameter := 1.0, 0.0
	var sides linear.Vector
	for a := range g.Dim {
		sides[a] = float64(g.Shape[a]) * g.Step[a].Norm()
		volume, diameter = volume*float64(g.Shape[a]), diameter+sides[a]
	}
	width := math.Pow(volume, 1/float64(g.Dim)) / 1.8
	// The smooth part's covariance is 1 − rest.
	rest := func(r float64) float64 {
		sum, binomial := 0.0, -1.0
		for j := 1.0; j <= differences; j++ {
			binomial *= -(differences + 1 - j) / j
			sum += binomial * c.Variogram(math.Sqrt(r*r+j*width*width))
		}
		return sum
	}
	top := max(diameter, 16*width)
	noise := 1e-11 * (1e-3 + c.Variogram(top))
	table, err := radial.Tabulate(ctx, radial.Pointwise(rest), []float64{0, width / 2, width, 2 * width, 4 * width, top}, 1e-11, 1e11*noise)
	if err != nil {
		return err
	}
	short := newPart(c, func(r float64) float64 {
		if r >= top {
			return 0
		}
		return table.At(r) - c.Variogram(r)
	})
	if s.periodic, err = embed(ctx, g, short, short.sizes(g, math.Inf(1))); err != nil {
		return err
	}
	s.Error = math.Inf(1)
	for density := 4.9; s.Error > Tolerance; density *= 1.25 {
		m := &smooth{dim: g.Dim, shape: g.Shape}
		for a := range m.nodes {
			m.nodes[a] = newAxis(g.Shape[a], int(density*(1+sides[a]/width)))
		}
		if m.size() > maxNodes {
			break
		}
		err := m.factorize(ctx, g, table.At, max(0.1*Tolerance*c.Variogram(c.Shortest), 3*noise))
		if err != nil {
			return err
		}
		off, err := m.measure(ctx, g, table.At, c.Variogram)
		if err != nil {
			return err
		}
		if off += s.periodic.err; !(off < s.Error) {
			break
		}
		if s.smooth, s.Error = m, off; len(m.columns) == maxRank {
			break
		}
	}
	return nil
}

// axis holds interpolation nodes among the indices of a line of sites.
type axis struct{ at, weight []float64 }

// newAxis returns q Chebyshev nodes, or the n sites themselves if they are as few.
func newAxis(n, q int) axis {
	q = min(q, n)
	x := axis{make([]float64, q), make([]float64, q)}
	for j := range q {
		sin, cos := math.Sincos(math.Pi * (float64(j) + 0.5) / float64(q))
		if x.at[j], x.weight[j] = float64(n-1)*(1-cos)/2, sin*float64(1-2*(j%2)); q == n {
			x.at[j] = float64(j)
		}
	}
	return x
}

// basis writes the weight of each node in the value at index i, by the barycentric formula.
func (x axis) basis(dst []float64, i int) {
	sum := 0.0
	for j, at := range x.at {
		if at == float64(i) {
			clear(dst)
			dst[j] = 1
			return
		}
		dst[j] = x.weight[j] / (float64(i) - at)
		sum += dst[j]
	}
	floats.Scale(1/sum, dst)
}

// smooth is a field given by its values at a product of nodes.
type smooth struct {
	dim   int
	shape [3]int
	nodes [3]axis
	// columns is a Cholesky factor of the covariance at the nodes.
	columns [][]float64
}

func (m *smooth) size() int { return len(m.nodes[0].at) * len(m.nodes[1].at) * len(m.nodes[2].at) }

// factorize pivots on the node with the most variance left, until that is below level.
func (m *smooth) factorize(ctx context.Context, g *sites.Grid, rest func(r float64) float64, level float64) error {
	var points []linear.Vector
	for _, u := range m.nodes[0].at {
		for _, v := range m.nodes[1].at {
			for _, w := range m.nodes[2].at {
				points = append(points, linear.Vector{u, v, w}.Times(&g.Step))
			}
		}
	}
	left := slices.Repeat([]float64{1 - rest(0)}, len(points))
	for pivot := 0; left[pivot] > level && len(m.columns) < maxRank; pivot = floats.MaxIdx(left) {
		if err := fault.First(ctx.Err(), memory.Check(16*float64(len(points)*len(m.columns)), "the long-range part of a Gaussian field")); err != nil {
			return err
		}
		column := make([]float64, len(points))
		for i, x := range points {
			column[i] = 1 - rest(x.Plus(-1, points[pivot]).Norm())
		}
		for _, earlier := range m.columns {
			floats.AddScaled(column, -earlier[pivot], earlier)
		}
		floats.Scale(1/math.Sqrt(left[pivot]), column)
		for i, v := range column {
			left[i] -= v * v
		}
		m.columns = append(m.columns, column)
	}
	return nil
}

// measure returns the largest relative error among some sites: neighbours along
// the block's diagonal, whose ends are the hardest to interpolate.
func (m *smooth) measure(ctx context.Context, g *sites.Grid, rest, variogram func(r float64) float64) (float64, error) {
	var probes [][3]int
	for _, t := range []float64{0, 0.07, 0.23, 0.46, 0.7, 1} {
		var site [3]int
		for a := range m.dim {
			site[a] = int(t * float64(max(m.shape[a]-2, 0)))
		}
		probes = append(probes, site)
		for a := range m.dim {
			site[a] = min(site[a]+1, m.shape[a]-1)
			probes = append(probes, site)
		}
	}
	loadings, worst := make([][]float64, len(probes)), 0.0
	for i, site := range probes {
		if err := ctx.Err(); err != nil {
			return 0, err
		}
		weights := []float64{1}
		for a, x := range m.nodes {
			basis, next := make([]float64, len(x.at)), []float64{}
			x.basis(basis, site[a])
			for _, w := range weights {
				for _, b := range basis {
					next = append(next, w*b)
				}
			}
			weights = next
		}
		for _, column := range m.columns {
			loadings[i] = append(loadings[i], floats.Dot(weights, column))
		}
		for j, other := range probes[:i] {
			if r := g.Distance(linear.Vector{float64(site[0] - other[0]), float64(site[1] - other[1]), float64(site[2] - other[2])}); r > 0 {
				gap := floats.Distance(loadings[i], loadings[j], 2)
				worst = max(worst, math.Abs(gap*gap/2-rest(r)+rest(0))/variogram(r))
			}
		}
	}
	return worst, nil
}

// draw returns, for each coordinate, the field at every site along the leading
// axes and at the nodes along the last.
func (m *smooth) draw(ctx context.Context, s *rng.Source) ([][]float64, error) {
	fields := make([][]float64, m.dim)
	for c := range fields {
		fields[c] = make([]float64, m.size())
	}
	for _, column := range m.columns {
		for _, values := range fields {
			floats.AddScaled(values, s.Normal(), column)
		}
	}
	for c, values := range fields {
		outer := 1
		for a, x := range m.nodes[:m.dim-1] {
			q, n := len(x.at), m.shape[a]
			inner := len(values) / (outer * q)
			next, basis := make([]float64, outer*n*inner), make([]float64, q)
			for i := range n {
				if err := ctx.Err(); err != nil {
					return nil, err
				}
				x.basis(basis, i)
				for o := range outer {
					for j, b := range basis {
						floats.AddScaled(next[(o*n+i)*inner:][:inner], b, values[(o*q+j)*inner:][:inner])
					}
				}
			}
			values, outer = next, outer*n
		}
		fields[c] = values
	}
	return fields, nil
}

// add interpolates drawn fields along the last axis from index on, and adds them to z.
func (m *smooth) add(fields [][]float64, index [3]int, z []float64) {
	last, row := m.dim-1, 0
	for a := range last {
		row = row*m.shape[a] + index[a]
	}
	basis := make([]float64, len(m.nodes[last].at))
	for i := range len(z) / m.dim {
		m.nodes[last].basis(basis, index[last]+i)
		for c, values := range fields {
			z[i*m.dim+c] += floats.Dot(basis, values[row*len(basis):][:len(basis)])
		}
	}
}
