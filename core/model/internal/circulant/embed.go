package circulant

import (
	"context"
	"fmt"
	"math"

	"hyperlat/core/internal/fft"
	"hyperlat/core/internal/linear"
	"hyperlat/core/internal/memory"
	"hyperlat/core/internal/parallel"
	"hyperlat/core/model/internal/sites"
)

// embedding is a periodic field that agrees with a covariance on a grid.
type embedding struct {
	shape     [3]int
	plan      *fft.Plan
	amplitude []float64
	err       float64
}

// image is a lag that an index of the embedding stands for, along one axis.
type image struct{ lag, weight float64 }

// images lists the lags of index i on an axis of size m. With room for the
// covariance to die out, the lags i and i − m simply add. Otherwise one fades
// smoothly into the other, across the indices that no pair of points has.
func (p part) images(dst []image, g *sites.Grid, axis, i, m int) []image {
	if axis < g.Cyclic || axis >= g.Dim {
		return append(dst, image{float64(i), 1})
	}
	n, near, far := g.Lags[axis], 1.0, 1.0
	if float64(m-n) < math.Floor(g.Span(axis, p.room)) {
		t := min(max(float64(i-n+1)/float64(m-2*n+2), 0), 1)
		far = t * t * t * (10 - 15*t + 6*t*t)
		near = 1 - far
	}
	for _, im := range []image{{float64(i), near}, {float64(i - m), far}} {
		if im.weight > 0 && math.Abs(im.lag) <= g.Span(axis, p.reach) {
			dst = append(dst, im)
		}
	}
	return dst
}

// embed builds an embedding with at least the given sides, sets its negative
// eigenvalues to 0, and measures the error that is left.
func embed(ctx context.Context, g *sites.Grid, p part, sizes [3]float64) (*embedding, error) {
	total := sizes[0] * sizes[1] * sizes[2]
	if err := memory.Check(total*(40+20*float64((g.Dim+1)/2)), fmt.Sprintf("a Gaussian field on %.3g lattice sites", total)); err != nil {
		return nil, err
	}
	e := &embedding{}
	for a, size := range sizes {
		if e.shape[a] = int(size); a >= g.Cyclic {
			e.shape[a] = fft.NextFast(e.shape[a])
		}
	}
	var err error
	if e.plan, err = fft.New(e.shape[:g.Dim]...); err != nil {
		return nil, err
	}
	x := make([]complex128, e.shape[0]*e.shape[1]*e.shape[2])
	err = parallel.Chunks(ctx, len(x), 1<<11, func(_, lo, hi int) error {
		var lags [3][]image
		for i := lo; i < hi; i++ {
			for a, j := range e.index(i) {
				lags[a] = p.images(lags[a][:0], g, a, j, e.shape[a])
			}
			for _, u := range lags[0] {
				for _, v := range lags[1] {
					for _, w := range lags[2] {
						if r := g.Distance(linear.Vector{u.lag, v.lag, w.lag}); r <= p.reach {
							x[i] += complex(u.weight*v.weight*w.weight*p.covariance(r), 0)
						}
					}
				}
			}
		}
		return nil
	})
	if err == nil {
		err = e.plan.Forward(ctx, x)
	}
	if err != nil {
		return nil, err
	}
	e.amplitude = make([]float64, len(x))
	for i, eigenvalue := range x {
		variance := max(real(eigenvalue), 0) / float64(len(x))
		if i == 0 && !p.Absolute {
			variance = 0
		}
		e.amplitude[i], x[i] = math.Sqrt(variance), complex(variance, 0)
	}
	if err := e.plan.Inverse(ctx, x); err != nil {
		return nil, err
	}
	return e, e.measure(ctx, g, p, x)
}

func (e *embedding) index(i int) [3]int {
	return [3]int{i / (e.shape[1] * e.shape[2]), i / e.shape[2] % e.shape[1], i % e.shape[2]}
}

// measure compares the embedding's covariance x with p's, at every lag that matters.
func (e *embedding) measure(ctx context.Context, g *sites.Grid, p part, x []complex128) error {
	variance, far := p.covariance(0), p.Variogram(min(max(p.reach, p.Shortest), 1e12))
	worst := make([]float64, parallel.Threads(ctx))
	err := parallel.Chunks(ctx, len(x), 1<<11, func(worker, lo, hi int) error {
		for i := max(lo, 1); i < hi; i++ {
			// Of the lags that share an index, the shortest is checked. Any other
			// is longer than the room, and so within tolerance of no correlation.
			var lag linear.Vector
			needed := true
			for a, j := range e.index(i) {
				if 2*j > e.shape[a] {
					j -= e.shape[a]
				}
				lag[a], needed = float64(j), needed && (a < g.Cyclic || max(j, -j) < g.Lags[a])
			}
			if !needed {
				continue
			}
			want, scale := variance, far
			if r := g.Distance(lag); r <= p.reach {
				want, scale = variance-p.covariance(r), p.Variogram(r)
			}
			if off := math.Abs(real(x[0]-x[i]) - want); off > worst[worker]*scale {
				worst[worker] = off / scale
			}
		}
		return nil
	})
	if p.Absolute {
		e.err = math.Abs(real(x[0]) - variance)
	}
	for _, off := range worst {
		e.err = max(e.err, off)
	}
	return err
}
