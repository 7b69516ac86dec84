// Package projection samples the determinantal process whose kernel is the projection on
// some Fourier waves of the unit torus, point by point (Hough, Krishnapur, Peres and Virág
// 2006; Lavancier, Møller and Rubak 2015).
//
// With v(u) the waves' values at u, the next point has a density proportional to the
// squared part of v(u) that is orthogonal to the v of all points so far. It is drawn by
// rejection. Candidates come in batches, so that nearly all the work is products of matrices.
package projection

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"hyperlat/core/internal/linear"
	"hyperlat/core/internal/parallel"
	"hyperlat/core/internal/rng"
)

// A batch has at most mostCandidates, and ends after taking mostTaken directions. More of
// those would speed up the products, and slow down the work within the batch.
const mostCandidates, mostTaken = 256, 48

// Bytes returns the memory that a sample takes, if the waves' values are n real numbers.
func Bytes(n float64) float64 { return 8 * (n + 32) * (n + 4*mostCandidates + 4*mostTaken) }

// sampler takes complex values for pairs of real ones. A point then takes two directions
// out of the space: that of v, and that of iv.
type sampler struct {
	Waves
	random   *rng.Source
	evaluate func(dst []float64, u linear.Vector)
	bound    float64
	// The first left columns of basis, which has n rows, span what the points so far have left.
	basis   matrix
	n, left int
	// values has a row for each candidate, and parts and twins the coordinates of its v and iv in the basis.
	values, parts, twins matrix
	// The batch has taken so many directions, by Householder's reflections I − wwᵀ. The
	// rows of mirrors are the w, and their product is I + pullsᵀ × mirrors.
	taken                 int
	mirrors, pulls, moved matrix
}

// candidate is accepted if its squared part exceeds the bar.
type candidate struct {
	u   linear.Vector
	bar float64
}

// Sample returns as many points of the unit cube as there are waves.
func Sample(ctx context.Context, random *rng.Source, w Waves) ([]float64, error) {
	n := len(w.List) * w.parts()
	s := &sampler{Waves: w, random: random, evaluate: w.evaluator(), bound: w.bound(), n: n, left: n, basis: newMatrix(n, n),
		values: newMatrix(mostCandidates, n), parts: newMatrix(mostCandidates, n), twins: newMatrix(mostCandidates, n),
		mirrors: newMatrix(mostTaken, n), pulls: newMatrix(mostTaken, n), moved: newMatrix(n, mostTaken)}
	for i := range n {
		s.basis.row(i, n)[i] = 1
	}
	progress := parallel.Track(ctx, "placing the points", len(w.List))
	var coords []float64
	for s.left > 0 {
		batch, err := s.propose(ctx)
		if err != nil {
			return nil, err
		}
		// The candidates are independent of all before, so those that a full batch leaves unseen are no loss.
		for i := 0; i < len(batch) && s.taken < min(mostTaken, s.left); i++ {
			if s.accept(i, batch[i].bar) {
				coords = append(coords, batch[i].u[:w.Dim]...)
				progress.Add(1)
			}
		}
		if err := s.narrow(ctx); err != nil {
			return nil, err
		}
	}
	return coords, nil
}

// propose draws candidates, and returns those that the points before this batch do not rule out.
func (s *sampler) propose(ctx context.Context) ([]candidate, error) {
	// One in n/left passes.
	batch := make([]candidate, min(mostCandidates, min(mostTaken, s.left)/s.Waves.parts()*s.n/s.left))
	for i := range batch {
		v := s.values.row(i, s.n)
		for c := &batch[i]; ; {
			for a := range s.Dim {
				c.u[a] = s.random.Float64()
			}
			c.bar = s.bound * s.random.Open()
			s.evaluate(v, c.u)
			if floats.Dot(v, v) > c.bar {
				break
			}
		}
	}
	err := s.project(ctx, s.parts, len(batch))
	kept := batch[:0]
	for i, c := range batch {
		if y := s.parts.row(i, s.left); floats.Dot(y, y) > c.bar {
			copy(s.parts.row(len(kept), s.left), y)
			from, to := s.values.row(i, s.n), s.values.row(len(kept), s.n)
			for j := 0; j < s.n && !s.Real; j += 2 {
				to[j], to[j+1] = -from[j+1], from[j]
			}
			kept = append(kept, c)
		}
	}
	if s.Real || err != nil {
		return kept, err
	}
	return kept, s.project(ctx, s.twins, len(kept))
}

// project writes the coordinates of the first rows of values in the basis.
func (s *sampler) project(ctx context.Context, dst matrix, rows int) error {
	for i := range roundUp(rows, tileRows) {
		clear(dst.row(i, s.left))
	}
	return dst.addProduct(ctx, s.values, s.basis, false, rows, s.n, s.left)
}

// accept decides on candidate i, and takes its directions if it is a point.
func (s *sampler) accept(i int, bar float64) bool {
	y := s.rest(s.parts.row(i, s.left))
	if floats.Dot(y, y) <= bar {
		return false
	}
	s.take(y)
	if !s.Real {
		s.take(s.rest(s.twins.row(i, s.left)))
	}
	return true
}

// rest reflects y in place, and returns its part outside the directions that the batch has taken.
func (s *sampler) rest(y []float64) []float64 {
	for j := range s.taken {
		w := s.mirrors.row(j, s.left)
		floats.AddScaled(y, -floats.Dot(w, y), w)
	}
	return y[:s.left-s.taken]
}

// take adds the reflection that turns y to its last axis.
func (s *sampler) take(y []float64) {
	w, pull, last := s.mirrors.row(s.taken, s.left), s.pulls.row(s.taken, s.left), len(y)-1
	clear(w[copy(w, y):])
	w[last] += math.Copysign(math.Sqrt(floats.Dot(y, y)), y[last])
	floats.Scale(math.Sqrt(2/floats.Dot(w, w)), w)
	floats.ScaleTo(pull, -1, w)
	for j := range s.taken {
		floats.AddScaled(pull, -floats.Dot(s.mirrors.row(j, s.left), w), s.pulls.row(j, s.left))
	}
	s.taken++
}

// narrow reflects the basis, and drops the columns that the batch has taken.
func (s *sampler) narrow(ctx context.Context) error {
	taken, before := s.taken, s.left
	s.taken, s.left = 0, before-taken
	clear(s.moved.data)
	if err := s.moved.addProduct(ctx, s.basis, s.pulls, true, s.n, before, taken); err != nil {
		return err
	}
	return s.basis.addProduct(ctx, s.moved, s.mirrors, false, s.n, taken, s.left)
}
