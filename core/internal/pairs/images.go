package pairs

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/memory"
	"hyperlat/core/internal/parallel"
)

// repeats measures a set's points in units of its periods.
type repeats struct {
	Set
	// Row a of dual measures a displacement along period a, which is row a of step.
	dual, step [3][3]float64
	// near bounds, in those units, what may be within reach of a point.
	near box
}

func newRepeats(ctx context.Context, s Set, reach float64) (*repeats, error) {
	m, d := len(s.Periods), s.Dim
	periods, unit := mat.NewDense(d, m, nil), mat.NewDiagDense(d, slices.Repeat([]float64{1}, d))
	for a, period := range s.Periods {
		periods.SetCol(a, period)
	}
	var solved mat.Dense
	if err := solved.Solve(periods, unit); err != nil {
		return nil, fault.Input("the periods %v are not independent", s.Periods)
	}
	r := &repeats{Set: s}
	for a := range m {
		copy(r.dual[a][:], solved.RawRowView(a))
		copy(r.step[a][:], s.Periods[a])
	}
	var err error
	r.near, err = boundsByParts(ctx, len(s.Coords)/d, func(lo, hi int) (b box) {
		for i := lo; i < hi; i++ {
			for a, f := range r.fractions(i) {
				if f < b.lower[a] {
					b.lower[a] = f
				} else if f > b.upper[a] {
					b.upper[a] = f
				}
			}
		}
		return b
	})
	for a := range m {
		margin := reach*floats.Norm(r.dual[a][:], 2) + 1e-12
		r.near.lower[a], r.near.upper[a] = r.near.lower[a]-margin, r.near.upper[a]+margin
	}
	return r, err
}

// fractions returns the displacement from point 0 to point i, in periods.
func (r *repeats) fractions(i int) [3]float64 {
	var u, v, w float64
	for b, x := range r.Coords[i*r.Dim:][:r.Dim] {
		x -= r.Coords[b]
		u, v, w = u+r.dual[0][b]*x, v+r.dual[1][b]*x, w+r.dual[2][b]*x
	}
	return [3]float64{u, v, w}
}

// images returns the periodic images that may be within reach of a point, and
// the point that each copies. Of each two opposite translations it uses one,
// so that an unordered pair is met once.
func (s Set) images(ctx context.Context, reach float64) ([]float64, []int32, error) {
	n := len(s.Coords) / s.Dim
	if len(s.Periods) == 0 || n == 0 {
		return nil, nil, nil
	}
	r, err := newRepeats(ctx, s, reach)
	if err != nil {
		return nil, nil, err
	}
	expected := float64(n) // For evenly spread points.
	for a := range s.Periods {
		expected *= max(1, r.near.upper[a]-r.near.lower[a])
	}
	if err := memory.Check(expected*float64(8*s.Dim+4), "listing the periodic images within the radius"); err != nil {
		return nil, nil, err
	}
	parts := (n + partSize - 1) / partSize
	coords, ids := make([][]float64, parts), make([][]int32, parts)
	err = parallel.Chunks(ctx, n, partSize, func(_, lo, hi int) error {
		coords[lo/partSize], ids[lo/partSize] = r.imagesOf(lo, hi)
		return nil
	})
	return slices.Concat(coords...), slices.Concat(ids...), err
}

func (r *repeats) imagesOf(lo, hi int) (coords []float64, ids []int32) {
	for i := lo; i < hi; i++ {
		var from, to [3]int
		for a, f := range r.fractions(i) {
			if f-1 >= r.near.lower[a] || f+1 <= r.near.upper[a] {
				from[a], to[a] = int(math.Ceil(r.near.lower[a]-f)), int(math.Floor(r.near.upper[a]-f))
			}
		}
		for u := 0; u <= to[0]; u++ {
			for v := from[1]; v <= to[1]; v++ {
				for w := from[2]; w <= to[2]; w++ {
					if u == 0 && (v < 0 || v == 0 && w <= 0) {
						continue
					}
					for b, x := range r.Coords[i*r.Dim:][:r.Dim] {
						coords = append(coords, x+(float64(u)*r.step[0][b]+float64(v)*r.step[1][b]+float64(w)*r.step[2][b]))
					}
					ids = append(ids, int32(i))
				}
			}
		}
	}
	return coords, ids
}
