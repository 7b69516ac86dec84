package model

import (
	"context"
	"math"
	"math/bits"
	"slices"

	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/linear"
	"hyperlat/core/internal/radial"
)

// maxOrder bounds the n of NPointCorrelation, whose cost grows as 3ⁿ.
const maxOrder = 12

// NPointCorrelation returns gₙ(x₁, …, xₙ), the density of n distinct points at those
// places divided by ρⁿ. Each row of x holds the n·d coordinates of one arrangement.
// It is known for a UniformLattice without a range, and its thinnings. At A = 1 it is the probability
// that a randomly shifted lattice has the n places in different cells.
func NPointCorrelation(ctx context.Context, m Model, n int, x []float64) ([]float64, error) {
	info, err := Describe(m)
	if err != nil {
		return nil, err
	}
	if n < 1 || n > maxOrder {
		return nil, fault.Input("n is %d; it must be from 1 to %d", n, maxOrder)
	}
	if len(x)%(n*info.Dim) != 0 {
		return nil, fault.Input("%d coordinates do not make arrangements of %d points in %d dimensions", len(x), n, info.Dim)
	}
	return evaluate(ctx, m, "n-point correlation function", argument{"point", true}, x, func(t theory) radial.Curve {
		if t.higher == nil {
			return nil
		}
		return t.higher(n)
	})
}

func (u uniform) pointCorrelation(n int) radial.Curve {
	return func(ctx context.Context, x []float64) ([]float64, error) {
		g := make([]float64, len(x)/(n*u.dim))
		for i := range g {
			y := make([]linear.Vector, n)
			for j := range y {
				y[j] = u.dual.Apply(linear.VectorOf(x[(i*n+j)*u.dim:][:u.dim]).Scaled(1 / u.spacing))
			}
			var err error
			if g[i], err = u.arrangement(ctx, y); err != nil {
				return nil, err
			}
		}
		return g, nil
	}
}

// cover is a range of the lattice's shift along one axis, over which nothing changes.
type cover struct {
	length float64
	// density holds, for each subset of the points, the number of sites that
	// can reach them all, divided by a for each of them.
	density []float64
}

// covers splits the shifts along an axis wherever a site gains or loses a point.
func (u uniform) covers(y []linear.Vector, axis int) []cover {
	cuts := []float64{0, 1}
	for _, point := range y {
		for _, edge := range []float64{point[axis] - u.a/2, point[axis] + u.a/2} {
			cuts = append(cuts, edge-math.Floor(edge))
		}
	}
	slices.Sort(cuts)
	var covers []cover
	for i := 1; i < len(cuts); i++ {
		c, shift := cover{cuts[i] - cuts[i-1], make([]float64, 1<<len(y))}, (cuts[i]+cuts[i-1])/2
		if c.length < 1e-14 {
			continue
		}
		for set := 1; set < len(c.density); set++ {
			lo, hi := math.Inf(1), math.Inf(-1)
			for j, point := range y {
				if set>>j&1 == 1 {
					lo, hi = min(lo, point[axis]), max(hi, point[axis])
				}
			}
			sites := math.Floor(lo+u.a/2-shift) - math.Floor(hi-u.a/2-shift)
			c.density[set] = max(sites, 0) / math.Pow(u.a, float64(bits.OnesCount(uint(set))))
		}
		covers = append(covers, c)
	}
	return covers
}

// arrangement averages, over the shift, the sum over distinct sites of the product
// of their densities at the points y. Sums over sites that need not be distinct
// factorise, and Möbius inversion over the partitions of the points gives the rest.
func (u uniform) arrangement(ctx context.Context, y []linear.Vector) (float64, error) {
	sets := 1 << len(y)
	axes := [3][]cover{}
	for a := range axes {
		if axes[a] = []cover{{1, slices.Repeat([]float64{1}, sets)}}; a < u.dim {
			axes[a] = u.covers(y, a)
		}
	}
	mobius := []float64{0, 1}
	for size := 1; size < len(y); size++ {
		mobius = append(mobius, -float64(size)*mobius[size])
	}
	block, distinct, sum := make([]float64, sets), make([]float64, sets), 0.0
	for _, p := range axes[0] {
		for _, q := range axes[1] {
			for _, r := range axes[2] {
				if err := ctx.Err(); err != nil {
					return 0, err
				}
				distinct[0] = 1
				for set := 1; set < sets; set++ {
					block[set] = mobius[bits.OnesCount(uint(set))] * p.density[set] * q.density[set] * r.density[set]
					// Choose the block that holds the set's first point.
					first := set & -set
					distinct[set] = block[set]
					for rest := set ^ first; rest > 0; rest = (rest - 1) & (set ^ first) {
						distinct[set] += block[set^rest] * distinct[rest]
					}
				}
				sum += p.length * q.length * r.length * distinct[sets-1]
			}
		}
	}
	return max(sum, 0), nil
}
