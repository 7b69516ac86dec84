// Package latticesum sums slowly decaying functions over a lattice whose cell
// has volume 1. Near sites are summed one by one, under a smooth cut-off; by
// Poisson's formula the smooth rest is an integral.
package latticesum

import (
	"context"
	"math"
	"sort"

	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/linear"
	"hyperlat/core/internal/radial"
	"hyperlat/core/internal/special"
	"hyperlat/core/lattice"
)

// cutoff is the distance over which the direct sum fades out.
const cutoff = 32

// band bounds the spectrum of what is left.
const band = radial.FadeBand / float64(cutoff)

var panel = radial.Gauss(16)

// Series sums f(|i|) cos(k·i) over the sites i ≠ 0, for smooth functions f that
// are negligible beyond a reach. It is safe for concurrent use.
type Series struct {
	dim        int
	reach      float64
	reciprocal linear.Matrix
	shells     []lattice.Shell
	// sites holds one of each pair ±i, by shell.
	sites [][]linear.Vector
	// nearby holds the reciprocal vectors that can be within band of the first cell.
	nearby []float64
	dual   *lattice.Lattice
}

// NewSeries prepares the sums. At needs vectors to be set.
func NewSeries(ctx context.Context, l *lattice.Lattice, reach float64, vectors bool) (*Series, error) {
	d, radius := l.Dim(), min(reach, cutoff)
	s := &Series{dim: d, reach: reach, dual: l.Reciprocal()}
	var err error
	if !vectors {
		s.shells, err = l.Shells(ctx, radius)
		return s, err
	}
	if s.shells, s.sites, err = grouped(ctx, l, radius); err != nil {
		return nil, err
	}
	s.reciprocal = linear.MatrixOf(s.dual.Basis())
	linear.Reduce(s.reciprocal[:d])
	if reach > cutoff {
		radius = band
		for _, q := range s.reciprocal[:d] {
			radius += q.Norm() / 2
		}
		s.nearby, err = s.dual.Vectors(ctx, radius)
		s.nearby = append(s.nearby, make([]float64, d)...)
	}
	return s, err
}

// grouped returns the shells within radius, and for each one of every pair ±i in it.
func grouped(ctx context.Context, l *lattice.Lattice, radius float64) ([]lattice.Shell, [][]linear.Vector, error) {
	shells, errShells := l.Shells(ctx, radius)
	coords, err := l.Vectors(ctx, radius)
	if err := fault.First(errShells, err); err != nil {
		return nil, nil, err
	}
	d, groups := l.Dim(), make([][]linear.Vector, len(shells))
	for i := 0; i < len(coords) && len(shells) > 0; i += 2 * d {
		x := linear.VectorOf(coords[i:][:d])
		r := x.Norm() * (1 - 1e-12)
		n := sort.Search(len(shells)-1, func(n int) bool { return shells[n].Radius >= r })
		groups[n] = append(groups[n], x)
	}
	return shells, groups, nil
}

// cosines returns Σ cos(k·x) over the vectors x.
func cosines(vectors []linear.Vector, k linear.Vector) float64 {
	sum := 0.0
	for _, x := range vectors {
		sum += math.Cos(k.Dot(x))
	}
	return sum
}

// near returns the share of the sites at distance r that is summed directly.
func (s *Series) near(r float64) float64 {
	if s.reach <= cutoff {
		return 1
	}
	return radial.Fade(r / cutoff)
}

// At returns the sum at the wave vector k.
func (s *Series) At(ctx context.Context, k linear.Vector, f func(r float64) float64) (float64, error) {
	dual := s.reciprocal.Dual()
	for a := range s.dim {
		k = k.Plus(-math.Round(k.Dot(dual[a])), s.reciprocal[a])
	}
	sum := 0.0
	for n, shell := range s.shells {
		sum += 2 * cosines(s.sites[n], k) * f(shell.Radius) * s.near(shell.Radius)
	}
	for i := 0; i < len(s.nearby); i += s.dim {
		rest, err := s.rest(ctx, k.Plus(-1, linear.VectorOf(s.nearby[i:][:s.dim])).Norm(), 0, f)
		if err != nil {
			return 0, err
		}
		sum += rest
	}
	return sum, nil
}

// Mean returns the mean of the sum over the wave vectors of length k.
func (s *Series) Mean(ctx context.Context, k float64, f func(r float64) float64) (float64, error) {
	sum := 0.0
	for _, shell := range s.shells {
		sum += float64(shell.Count) * radial.Wave(s.dim, k*shell.Radius) * f(shell.Radius) * s.near(shell.Radius)
	}
	if s.reach <= cutoff || f(1) == 0 {
		return sum, nil
	}
	peaks, err := s.dual.Shells(ctx, k+band)
	if err != nil {
		return 0, err
	}
	for _, peak := range append(peaks, lattice.Shell{Count: 1}) {
		rest, err := s.rest(ctx, k, peak.Radius, f)
		if err != nil {
			return 0, err
		}
		sum += float64(peak.Count) * rest
	}
	return sum, nil
}

// rest returns the Fourier transform of what the direct sum leaves out, averaged
// over the differences of wave vectors with the lengths a and b.
func (s *Series) rest(ctx context.Context, a, b float64, f func(r float64) float64) (float64, error) {
	slowest := math.Abs(a - b)
	if slowest >= band {
		return 0, nil
	}
	// An oscillating integral may be faded out over enough of its periods.
	length := radial.FadeBand / slowest
	end := min(s.reach, cutoff+length)
	if math.IsInf(end, 1) || end*(a+b) > 1e7 {
		return 0, fault.Unsupported("the sum over the lattice converges too slowly, as it does at a Bragg peak when correlations have a long range; ask for wave numbers further from the peaks")
	}
	sum := 0.0
	for lo := 0.0; lo < end; {
		if err := ctx.Err(); err != nil {
			return 0, err
		}
		hi := min(lo+min(max(4, (lo-cutoff)/4), 8/(a+b)), end)
		sum += panel.Integral(lo, hi, func(r float64) float64 {
			return f(r) * radial.Fade(1-r/cutoff) * radial.Fade((r-cutoff)/length) * radial.Wave(s.dim, a*r) * radial.Wave(s.dim, b*r) * special.SphereArea(s.dim, r)
		})
		lo = hi
	}
	return sum, nil
}
