// Package circulant samples stationary Gaussian fields on a block of lattice
// sites, by embedding their covariance in a periodic one.
package circulant

import (
	"context"
	"errors"
	"math"
	"sync"

	"hyperlat/core/internal/fault"
	"hyperlat/core/model/internal/sites"
)

// Tolerance is the relative error allowed in the variance of the difference
// between two sites.
const Tolerance = 1e-4

// maxCells bounds the padding that is tried beyond the first embedding.
const maxCells = 1 << 21

// Correlation is an isotropic correlation function ρ(r), with r in spacings,
// that is a mixture of Gaussians exp(−t r²).
type Correlation struct {
	// Variogram returns 1 − ρ(r).
	Variogram func(r float64) float64
	// Shortest is the distance between nearest sites.
	Shortest float64
	// Absolute asks for ρ itself. Otherwise a displacement common to all sites
	// may be left out, since the uniform shift of a stationary lattice absorbs it.
	Absolute bool
}

// Sampler draws fields of unit variance on a grid. It is safe for concurrent use.
type Sampler struct {
	// Error is the largest relative error in the variance of a difference, over
	// the lags that two points of the window have with a probability above 10⁻⁵.
	Error float64

	dim      int
	periodic *embedding
	smooth   *smooth // nil unless the correlation was split
	pool     sync.Pool
}

// New returns the cheapest sampler found that meets Tolerance, or else the most
// accurate one. A plain embedding comes first. If it fails in a window without
// periods, the long range is split off; with periods, the padding grows.
func New(ctx context.Context, g *sites.Grid, c Correlation) (*Sampler, error) {
	whole := newPart(c, func(r float64) float64 { return 1 - c.Variogram(r) })
	e, err := embed(ctx, g, whole, whole.sizes(g, 2.25))
	if err != nil {
		return nil, err
	}
	best := &Sampler{Error: e.err, dim: g.Dim, periodic: e}
	for growth := 3.0; best.Error > Tolerance && g.Cyclic < g.Dim; growth *= 1.4 {
		other := &Sampler{dim: g.Dim}
		if g.Cyclic == 0 {
			err = other.split(ctx, g, c)
		} else if sizes := whole.sizes(g, growth); sizes[0]*sizes[1]*sizes[2] > maxCells {
			break
		} else if other.periodic, err = embed(ctx, g, whole, sizes); err == nil {
			other.Error = other.periodic.err
		}
		if err != nil && !errors.Is(err, fault.ErrMemory) {
			return nil, err
		}
		// Padding cures nothing that a period causes, so it has to earn its cost.
		if err != nil || !(other.Error < 0.8*best.Error) {
			break
		}
		if best = other; g.Cyclic == 0 {
			break
		}
	}
	return best, nil
}

// part is a decreasing covariance function: all of a correlation, or some of it.
type part struct {
	Correlation
	covariance func(r float64) float64
	// Beyond room the covariance is within tolerance of 0, and beyond reach it is dropped.
	room, reach float64
}

func newPart(c Correlation, covariance func(r float64) float64) part {
	below := func(level float64) float64 {
		lo, hi := 0.0, 1.0
		for ; covariance(hi) > level; lo, hi = hi, 2*hi {
			if hi > 1e12 {
				return math.Inf(1)
			}
		}
		for range 12 {
			if mid := (lo + hi) / 2; covariance(mid) > level {
				lo = mid
			} else {
				hi = mid
			}
		}
		return hi
	}
	level := Tolerance * c.Variogram(c.Shortest)
	return part{c, covariance, below(0.3 * level), below(1e-3 * level)}
}

// sizes returns the sides of an embedding with room for the covariance to die
// out, but at most growth times the longest lag.
func (p part) sizes(g *sites.Grid, growth float64) [3]float64 {
	sizes := [3]float64{1, 1, 1}
	for a := range g.Dim {
		if sizes[a] = float64(g.Shape[a]); a >= g.Cyclic {
			n := float64(g.Lags[a])
			sizes[a] = max(sizes[a], min(n+math.Floor(g.Span(a, p.room)), math.Ceil(growth*n)))
		}
	}
	return sizes
}
