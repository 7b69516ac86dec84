package nufft

import (
	"context"
	"unsafe"

	"hyperlat/core/internal/parallel"
	"hyperlat/core/internal/simd"
)

// Workspace keeps the grid of AddGradient from one call to the next, since fresh
// memory costs as much as the transform. The zero value is ready for use.
type Workspace struct {
	grid   *grid
	nodes  []float64
	planes []complex128
}

// AddGradient adds to dst, a row for each point, the gradient of Type2's function by
// the points' coordinates. It takes one transform in any dimension, by
// differentiating the kernel. That makes the relative error of mode m larger than
// the tolerance, by up to about 3·max(modes)/|m|.
func (p *Plan) AddGradient(ctx context.Context, dst []float64, s *Spectrum, points []float64, w *Workspace) error {
	n, err := p.checkType2(s, points)
	if err != nil || n == 0 {
		return err
	}
	best, _ := p.cheapest(n, true)
	if err := p.checkMemory(best.bytes(p.modes, n, parallel.Threads(ctx), true)); err != nil {
		return err
	}
	g := p.grid(best)
	order, err := g.sort(ctx, &p.frame, points, func(j int) float64 { return float64(j) }, func() {})
	if err != nil {
		return err
	}
	if err := g.synthesize(ctx, s, w); err != nil {
		return err
	}
	// chain[a][b] is the derivative of a point's place on axis a of the grid by its coordinate b.
	var chain [3][3]float64
	for a, size := range g.sizes {
		chain[a][a] = p.frame.scale[a]
		if p.frame.oblique != nil {
			chain[a] = p.frame.oblique[a]
		}
		for b := range g.dim {
			chain[a][b] *= float64(size)
		}
	}
	stencils := make([]*slopeStencil, parallel.Threads(ctx))
	return parallel.Chunks(ctx, n, runLimit/4, func(worker, lo, hi int) error {
		if stencils[worker] == nil {
			stencils[worker] = g.newSlopeStencil(order)
		}
		d, stride := g.dim, order.stride
		for ; lo < hi; lo += stencilBatch {
			records := order.records[lo*stride : min(lo+stencilBatch, hi)*stride]
			slopes := stencils[worker].gather(w.nodes, records)
			for at := 0; at < len(records); at += stride {
				row := dst[int(records[at+d])*d:][:d]
				for b := range row {
					for a := range d {
						row[b] += slopes[a][at] * chain[a][b]
					}
				}
			}
		}
		return nil
	})
}

// derivative returns the polynomials of the kernel's slope, by the place in cells.
func (f *polynomials) derivative() *polynomials {
	slope := &polynomials{width: f.width, terms: max(f.terms-1, 2)}
	for piece := range f.powers {
		for p := 1; p < f.terms; p++ {
			for j, c := range f.powers[piece][p] {
				slope.powers[piece][p-1][j] = c * float64(p) * pieces
			}
		}
	}
	return slope
}

// slopeStencil gathers with the kernel's slope along one axis after another.
type slopeStencil struct {
	value, slope *stencil
	results      [3][stencilBatch * 4]float64
}

func (g *grid) newSlopeStencil(s *sorted) *slopeStencil {
	both := &slopeStencil{value: g.newStencil(s), slope: g.newStencil(s)}
	both.slope.table = g.slopeTables()[g.level()]
	both.slope.terms = both.slope.table.terms
	return both
}

// newSlopeTables returns the tables of the kernel's slope, for each level of vectors.
func (g *grid) newSlopeTables(tolerance float64) (tables [simd.Levels]*table) {
	// Differentiating magnifies the terms that a fit leaves out.
	slope := g.kernel.fit(tolerance / 400).derivative()
	for _, level := range simd.Supported() {
		tables[level] = slope.table(g.tables[level].lanes)
	}
	return tables
}

// gather takes at most a batch of records. It returns a copy for each axis, in which
// the first entry of each is the slope along that axis.
func (s *slopeStencil) gather(nodes, records []float64) *[3][stencilBatch * 4]float64 {
	v, d := s.value, s.value.dim
	if v.vector.locate == nil {
		for at := 0; at < len(records); at += v.stride {
			for a := range d {
				for b, place := range records[at:][:d] {
					table := v.table
					if b == a {
						table = s.slope.table
					}
					table.evaluatePlain(v.weights[b*v.width:], place)
				}
				copy(s.results[a][at:], records[at:][:d])
				v.gatherPlain(nodes, s.results[a][at:])
			}
		}
		return &s.results
	}
	n, vectors := len(records)/v.stride, v.table.span/v.table.lanes
	for _, each := range [2]*stencil{v, s.slope} {
		coefficients := &each.table.coefficients[each.table.lanes]
		v.vector.evaluate[d-1][vectors](&each.weights[0], coefficients, &records[0], n, (*[8]int)(unsafe.Pointer(&each.geometry)))
	}
	// Axis a needs its own slope's weights, and the kernel's for the others. The two stencils
	// take turns to hold that set, which takes the fewest exchanges: one in the plane.
	var exchanged [3]bool
	for a := range d {
		holder := [2]*stencil{v, s.slope}[a%2]
		for b := range d {
			holdsSlope := exchanged[b]
			if holder == s.slope {
				holdsSlope = !exchanged[b]
			}
			if holdsSlope != (b == a) {
				s.exchange(b, n)
				exchanged[b] = !exchanged[b]
			}
		}
		copy(s.results[a][:], records)
		v.vector.gather[d-1][vectors](&nodes[0], &holder.weights[0], &s.results[a][0], n, (*[8]int)(unsafe.Pointer(&v.geometry)))
	}
	return &s.results
}

// exchange swaps the weights of n points along one axis between the two stencils.
func (s *slopeStencil) exchange(axis, n int) {
	d, span := s.value.dim, s.value.table.span
	for at := axis * span; at < n*d*span; at += d * span {
		value, slope := s.value.weights[at:][:span], s.slope.weights[at:][:span]
		// A span is whole vectors, and so whole pairs, which move in one instruction.
		for i := 0; i < span; i += 2 {
			x, y := (*[2]float64)(value[i:]), (*[2]float64)(slope[i:])
			*x, *y = *y, *x
		}
	}
}
