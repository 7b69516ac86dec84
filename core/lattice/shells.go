package lattice

import (
	"context"
	"fmt"
	"math"
	"slices"

	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/linear"
	"hyperlat/core/internal/memory"
	"hyperlat/core/internal/special"
)

// tie is the relative difference below which two lengths count as equal.
const tie = 1e-13

// Shell is the set of sites at one distance from the origin.
type Shell struct {
	Radius float64 `json:"radius"`
	Count  int     `json:"count"`
}

// Vectors returns the sites x with 0 < |x| ≤ radius, a site to a row.
func (l *Lattice) Vectors(ctx context.Context, radius float64) ([]float64, error) {
	var coords []float64
	err := l.half(ctx, radius, 40*float64(l.dim), func(x linear.Vector) {
		opposite := linear.Vector{}.Plus(-1, x)
		coords = append(append(coords, x[:l.dim]...), opposite[:l.dim]...)
	})
	return coords, err
}

// Shells returns the shells with 0 < Radius ≤ radius, the nearest first.
func (l *Lattice) Shells(ctx context.Context, radius float64) ([]Shell, error) {
	if err := fault.NonNegative("the radius", radius); err != nil {
		return nil, err
	}
	if side := l.basis[0][0]; l.dim > 1 && l.basis == linear.Identity().Scaled(l.dim, side) {
		return cubicShells(ctx, l.dim, math.Abs(side), radius)
	}
	if unit := l.quantum(); unit > 0 && l.dim > 1 {
		counts, err := squareTable(radius * radius / unit)
		if err == nil {
			err = l.half(ctx, radius, 0, func(x linear.Vector) { counts[min(int(x.Dot(x)/unit+0.5), len(counts)-1)] += 2 })
		}
		return tabulated(counts, math.Sqrt(unit)), err
	}
	var radii []float64
	if err := l.half(ctx, radius, 40, func(x linear.Vector) { radii = append(radii, x.Norm()) }); err != nil {
		return nil, err
	}
	slices.Sort(radii)
	var shells []Shell
	for _, r := range radii {
		if len(shells) == 0 || r > shells[len(shells)-1].Radius*(1+tie) {
			shells = append(shells, Shell{Radius: r})
		}
		shells[len(shells)-1].Count += 2
	}
	return shells, nil
}

// quantum returns a number of which every |x|² is a whole multiple, as in all
// the named lattices, or 0 if it finds none.
func (l *Lattice) quantum() float64 {
	basis := l.reduced()
	gram := basis.Times(basis.Transposed())
	for parts := 1.0; parts <= 4; parts++ {
		unit, whole := gram[0][0]/parts, true
		for a := range l.dim {
			for b := range a + 1 {
				t := gram[a][b] / unit
				if a != b {
					t *= 2
				}
				whole = whole && math.Abs(t-math.Round(t)) < tie
			}
		}
		if whole && unit > 0.1*math.Pow(l.Volume(), 2/float64(l.dim)) {
			return unit
		}
	}
	return 0
}

// half visits one of each pair ±x with 0 < |x| ≤ radius, having checked that
// there is room for the given bytes a site.
func (l *Lattice) half(ctx context.Context, radius, bytes float64, visit func(x linear.Vector)) error {
	if err := fault.NonNegative("the radius", radius); err != nil {
		return err
	}
	basis := l.reduced()
	dual := basis.Dual()
	radius *= 1 + tie
	var top [3]float64
	box := 1.0
	for a := range l.dim {
		top[a] = math.Floor(radius*dual[a].Norm() + 1e-9)
		box *= 2*top[a] + 1
	}
	sites := max(special.BallVolume(l.dim, radius)/l.Volume(), box/8)
	if err := memory.Check(max(bytes, 1)*sites, fmt.Sprintf("a list of %.3g lattice sites", sites)); err != nil {
		return err
	}
	steps := 0
	for k := 0.0; k <= top[2]; k++ {
		for j := -top[1] * min(k, 1); j <= top[1]; j++ {
			start, first := basis[2].Scaled(k).Plus(j, basis[1]), -top[0]
			if k == 0 && j == 0 {
				first = 1
			}
			for i := first; i <= top[0]; i++ {
				if steps++; steps%(1<<16) == 0 && ctx.Err() != nil {
					return ctx.Err()
				}
				if x := start.Plus(i, basis[0]); x.Dot(x) <= radius*radius {
					visit(x)
				}
			}
		}
	}
	return nil
}

// cubicShells counts the ways to write each integer as a sum of d squares.
func cubicShells(ctx context.Context, d int, side, radius float64) ([]Shell, error) {
	counts, err := squareTable(radius / side * radius / side)
	if err != nil {
		return nil, err
	}
	for i := 0; i*i < len(counts); i++ {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		for j := 0; i*i+j*j < len(counts); j++ {
			counts[i*i+j*j] += min(i+1, 2) * min(j+1, 2)
		}
	}
	if d == 3 {
		plane := slices.Clone(counts)
		for k := 1; k*k < len(counts); k++ {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			for n, count := range plane[:len(counts)-k*k] {
				counts[n+k*k] += 2 * count
			}
		}
	}
	return tabulated(counts, side), nil
}

// squareTable returns a zero for each integer from 0 to top.
func squareTable(top float64) ([]int, error) {
	if err := memory.Check(48*top, fmt.Sprintf("a table of the lattice's shells out to about %.3g spacings", math.Sqrt(top))); err != nil {
		return nil, err
	}
	return make([]int, int(top*(1+2*tie))+1), nil
}

// tabulated lists the shells that have counts[n] sites at the distance unit √n.
func tabulated(counts []int, unit float64) []Shell {
	shells := make([]Shell, 0, min(len(counts), 1024))
	for n, count := range counts {
		if n > 0 && count > 0 {
			shells = append(shells, Shell{unit * math.Sqrt(float64(n)), count})
		}
	}
	return shells
}
