// Package circulant samples stationary Gaussian fields on a block of lattice
// sites, by embedding their covariance in a periodic one.
package circulant

import (
	"context"
	"fmt"
	"math"
	"sync"

	"hyperlat/core/internal/fft"
	"hyperlat/core/internal/linear"
	"hyperlat/core/internal/memory"
	"hyperlat/core/internal/parallel"
	"hyperlat/core/internal/sites"
)

// Tolerance is the relative error allowed in the variance of the difference
// between any two sites.
const Tolerance = 1e-5

// maxCells bounds the padding that is tried beyond the first embedding.
const maxCells = 1 << 22

// Correlation is an isotropic correlation function ρ(r), with r in spacings.
type Correlation struct {
	// Variogram returns 1 − ρ(r).
	Variogram func(r float64) float64
	// Reach is a distance beyond which ρ is negligible against Tolerance.
	Reach float64
	// Absolute asks for ρ itself. Otherwise a displacement common to all sites
	// is left out, since the uniform shift of a stationary lattice absorbs it.
	Absolute bool
}

// Embedding is a periodic field that agrees with a correlation function on a
// grid. It is safe for concurrent use.
type Embedding struct {
	// Error is the largest relative error in the variance of a difference.
	Error float64

	dim       int
	shape     [3]int
	plan      *fft.Plan
	amplitude []float64
	pool      sync.Pool
}

// New returns the smallest embedding found that meets Tolerance, or else the
// most accurate one.
func New(ctx context.Context, g *sites.Grid, c Correlation) (*Embedding, error) {
	var best *Embedding
	var previous [3]int
	for growth := 2.25; ; growth *= 1.3 {
		shape, cells := [3]int{1, 1, 1}, 1.0
		var sizes, reach [3]float64
		for a := range g.Dim {
			n := float64(g.Shape[a])
			sizes[a], reach[a] = n, math.Inf(1)
			if a >= g.Cyclic {
				reach[a] = math.Floor(g.Span(a, c.Reach))
				sizes[a] = min(n+reach[a], math.Ceil(growth*n))
			}
			cells *= sizes[a]
		}
		err := memory.Check(cells*(64+16*float64((g.Dim+1)/2)), fmt.Sprintf("a Gaussian field on %.3g lattice sites", cells))
		if best != nil && (err != nil || cells > maxCells) {
			return best, nil
		}
		if err != nil {
			return nil, err
		}
		for a := range g.Dim {
			if shape[a] = int(sizes[a]); a >= g.Cyclic {
				shape[a] = fft.NextFast(shape[a])
			}
		}
		if shape == previous {
			if growth > maxCells {
				return best, nil
			}
			continue
		}
		previous = shape
		e, err := embed(ctx, g, c, shape, reach)
		if err != nil {
			return nil, err
		}
		// Padding cures nothing that a period causes, so it has to earn its cost.
		if best == nil || e.Error < 0.8*best.Error {
			best = e
		} else if g.Cyclic > 0 {
			return best, nil
		}
		if best.Error <= Tolerance {
			return best, nil
		}
	}
}

// image is a lag that an index of the embedding stands for, along one axis.
type image struct{ lag, weight float64 }

// images lists the lags of index i on an axis of n sites padded to m. With room
// for the correlation to die out, the lags i and i − m simply add. Otherwise one
// fades smoothly into the other, across the indices that no pair of sites has.
func images(dst []image, i, n, m int, reach float64, cyclic bool) []image {
	if cyclic || m == 1 {
		return append(dst, image{float64(i), 1})
	}
	near, far := 1.0, 1.0
	if float64(m) < float64(n)+reach {
		t := min(max(float64(i-n+1)/float64(m-2*n+2), 0), 1)
		far = t * t * t * (10 - 15*t + 6*t*t)
		near = 1 - far
	}
	for _, im := range []image{{float64(i), near}, {float64(i - m), far}} {
		if im.weight > 0 && math.Abs(im.lag) <= reach {
			dst = append(dst, im)
		}
	}
	return dst
}

// embed builds the embedding of one shape, with its negative eigenvalues set to 0.
func embed(ctx context.Context, g *sites.Grid, c Correlation, shape [3]int, reach [3]float64) (*Embedding, error) {
	plan, err := fft.New(shape[:g.Dim]...)
	if err != nil {
		return nil, err
	}
	cells := shape[0] * shape[1] * shape[2]
	e := &Embedding{dim: g.Dim, shape: shape, plan: plan, amplitude: make([]float64, cells)}
	x := make([]complex128, cells)
	// wanted is the variogram where two sites have the lag, and 0 elsewhere.
	wanted := make([]float64, cells)
	err = parallel.Chunks(ctx, cells, 1<<12, func(_, lo, hi int) error {
		var lags [3][]image
		for i := lo; i < hi; i++ {
			needed := true
			for a, j := range [3]int{i / (shape[1] * shape[2]), i / shape[2] % shape[1], i % shape[2]} {
				lags[a] = images(lags[a][:0], j, g.Shape[a], shape[a], reach[a], a < g.Cyclic)
				needed = needed && min(j, shape[a]-j) < g.Shape[a]
			}
			rho := 0.0
			for _, u := range lags[0] {
				for _, v := range lags[1] {
					for _, w := range lags[2] {
						if r := g.Nearest(linear.Vector{u.lag, v.lag, w.lag}.Times(&g.Step), true).Norm(); r <= c.Reach {
							rho += u.weight * v.weight * w.weight * (1 - c.Variogram(r))
						}
					}
				}
			}
			if x[i] = complex(rho, 0); needed {
				wanted[i] = 1 - rho
			}
		}
		return nil
	})
	if err == nil {
		err = plan.Forward(ctx, x)
	}
	if err != nil {
		return nil, err
	}
	for i, eigenvalue := range x {
		variance := max(real(eigenvalue), 0) / float64(cells)
		if i == 0 && !c.Absolute {
			variance = 0
		}
		e.amplitude[i], x[i] = math.Sqrt(variance), complex(variance, 0)
	}
	if err := plan.Inverse(ctx, x); err != nil {
		return nil, err
	}
	if c.Absolute {
		e.Error = math.Abs(real(x[0]) - 1)
	}
	for i, want := range wanted {
		if i > 0 && want > 0 {
			e.Error = max(e.Error, math.Abs(real(x[0]-x[i])/want-1))
		}
	}
	return e, nil
}
