package pairs

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/memory"
)

// images returns the periodic images that may be within reach of a point, and
// the point that each copies. Of each two opposite translations it uses one,
// so that an unordered pair is met once.
func (s Set) images(reach float64) (coords []float64, ids []int32, err error) {
	m, d, n := len(s.Periods), s.Dim, len(s.Coords)/s.Dim
	if m == 0 || n == 0 {
		return nil, nil, nil
	}
	// Row a of dual measures a displacement in units of period a.
	periods, unit := mat.NewDense(d, m, nil), mat.NewDiagDense(d, nil)
	for a, period := range s.Periods {
		periods.SetCol(a, period)
	}
	for a := range d {
		unit.SetDiag(a, 1)
	}
	var solved mat.Dense
	if err := solved.Solve(periods, unit); err != nil {
		return nil, nil, fault.Input("the periods %v are not independent", s.Periods)
	}
	var dual, step [3][3]float64
	for a := range m {
		copy(dual[a][:], solved.RawRowView(a))
		copy(step[a][:], s.Periods[a])
	}
	fraction := func(i, a int) float64 {
		f := 0.0
		for b, v := range s.Coords[i*d:][:d] {
			f += dual[a][b] * (v - s.Coords[b])
		}
		return f
	}
	var lower, upper [3]float64
	for a := range m {
		for i := range n {
			if f := fraction(i, a); f < lower[a] {
				lower[a] = f
			} else if f > upper[a] {
				upper[a] = f
			}
		}
		margin := reach*floats.Norm(dual[a][:], 2) + 1e-12
		lower[a], upper[a] = lower[a]-margin, upper[a]+margin
	}

	checked := 1e6
	for i := range n {
		var from, to [3]int
		count := 1.0
		for a := range m {
			if f := fraction(i, a); f-1 >= lower[a] || f+1 <= upper[a] {
				lo, hi := math.Ceil(lower[a]-f), math.Floor(upper[a]-f)
				from[a], to[a], count = int(lo), int(hi), count*(hi-lo+1)
			}
		}
		if count == 1 {
			continue
		}
		if need := float64(len(ids)) + count; need > checked {
			checked = 1.5 * need
			if err := memory.Check(checked*float64(16*d+8), "listing the periodic images within the radius"); err != nil {
				return nil, nil, err
			}
		}
		for u := 0; u <= to[0]; u++ {
			for v := from[1]; v <= to[1]; v++ {
				for w := from[2]; w <= to[2]; w++ {
					if u == 0 && (v < 0 || v == 0 && w <= 0) {
						continue
					}
					for b, x := range s.Coords[i*d:][:d] {
						coords = append(coords, x+(float64(u)*step[0][b]+float64(v)*step[1][b]+float64(w)*step[2][b]))
					}
					ids = append(ids, int32(i))
				}
			}
		}
	}
	return coords, ids, nil
}
