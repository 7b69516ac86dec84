package voxels

import (
	"cmp"
	"context"
	"math"
	"slices"

	"hyperlat/core/internal/autocorr"
	"hyperlat/core/internal/parallel"
)

// overlap returns the number of voxels that the set shares with its copy moved by a lag.
func (s *Set) overlap(lag [3]int) float64 {
	count := 0
	for x := s.Lower[0]; x < s.Upper[0]; x++ {
		for y := s.Lower[1]; y < s.Upper[1]; y++ {
			for p, q := s.row(x, y), s.row(x+lag[0], y+lag[1]); len(p) > 0 && len(q) > 0; {
				lo, hi := int(p[0].lo)+lag[2], int(p[0].hi)+lag[2]
				count += max(min(hi, int(q[0].hi))-max(lo, int(q[0].lo)), 0)
				if hi < int(q[0].hi) {
					p = p[1:]
				} else {
					q = q[1:]
				}
			}
		}
	}
	return float64(count)
}

// between returns the set covariance, in voxels, at a shift h in the units of
// the sides. That of a union of voxels is multilinear between whole lags.
func (s *Set) between(h []float64, at func(lag [3]int) float64) (c float64) {
	var (
		base    [3]int
		weights = [3][2]float64{{1}, {1}, {1}}
	)
	for i, v := range h {
		a := s.first + i
		if v /= s.side[a]; !(math.Abs(v) < float64(s.Upper[a]-s.Lower[a])) {
			return 0
		}
		floor := math.Floor(v)
		base[a], weights[a] = int(floor), [2]float64{1 - (v - floor), v - floor}
	}
	for corner := range 8 >> s.first {
		x, y, z := corner>>2, corner>>1&1, corner&1
		if weight := weights[0][x] * weights[1][y] * weights[2][z]; weight > 0 {
			c += weight * at([3]int{base[0] + x, base[1] + y, base[2] + z})
		}
	}
	return c
}

// Covariance returns |W ∩ (W + h)| in voxels, by counting.
func (s *Set) Covariance(h []float64) float64 { return s.between(h, s.overlap) }

// Table returns Covariance for shifts no longer than reach, from a table made by FFT.
func (s *Set) Table(ctx context.Context, reach float64) (func(h []float64) float64, error) {
	var lags [3]int
	for a := s.first; a < 3; a++ {
		lags[a] = int(min(reach/s.side[a]+2, float64(s.Upper[a]-s.Lower[a])))
	}
	table, err := autocorr.Lags(ctx, autocorr.Array{Shape: s.shape[s.first:], Row: func(i int, dst []float64) {
		s.Runs(i/s.shape[1], i%s.shape[1], func(lo, hi int) {
			for z := lo; z < hi; z++ {
				dst[z] = 1
			}
		})
	}}, lags[s.first:])
	if err != nil {
		return nil, err
	}
	for i, count := range table {
		table[i] = math.Round(count)
	}
	at := func(lag [3]int) float64 {
		return table[len(table)/2+(lag[0]*(2*lags[1]+1)+lag[1])*(2*lags[2]+1)+lag[2]]
	}
	return func(h []float64) float64 { return s.between(h, at) }, nil
}

// Reach returns the length of the shortest shift that parts the set from
// itself, which is a whole lag. If finding it would take more than about a
// second, it returns a lower bound.
func (s *Set) Reach(ctx context.Context) (float64, error) {
	reach := math.Inf(1)
	for a := s.first; a < 3; a++ {
		reach = min(reach, float64(s.Upper[a]-s.Lower[a])*s.side[a])
	}
	// Shifts across the rows, of one of each two opposite signs, shortest first.
	type shift struct {
		x, y   int
		length float64
	}
	var shifts []shift
	for x := range s.Upper[0] - s.Lower[0] {
		for y := -min(x, 1) * (s.Upper[1] - s.Lower[1]); y < s.Upper[1]-s.Lower[1]; y++ {
			if length := math.Hypot(float64(x)*s.side[0], float64(y)*s.side[1]); length < reach {
				shifts = append(shifts, shift{x, y, length})
			}
		}
	}
	slices.SortStableFunc(shifts, parallel.Interruptible(ctx, func(a, b shift) int { return cmp.Compare(a.length, b.length) }))
	c := cover{work: 2e8}
	for _, h := range shifts {
		if h.length >= reach || ctx.Err() != nil {
			break
		}
		need := int(math.Ceil(math.Sqrt(reach*reach-h.length*h.length) / s.side[2]))
		free := s.firstFree(&c, h.x, h.y, need)
		if c.work < 0 && h.length > 0 {
			return h.length, ctx.Err()
		}
		if free < need {
			reach = min(reach, math.Hypot(h.length, float64(free)*s.side[2]))
		}
	}
	return reach, ctx.Err()
}

// cover is the state of the search in Reach.
type cover struct {
	work int // steps left
	row  int // the row that last gave progress, which is likely to again
}

// firstFree returns the least |z| at which the lag (x, y, z) has no overlap,
// or need if none is less.
func (s *Set) firstFree(c *cover, x, y, need int) int {
	rows := s.shape[0] * s.shape[1]
	for _, sign := range []int{1, -1} {
		// All lags sign·z with 0 ≤ z < free overlap. A whole round of the rows
		// without progress shows that free does not.
		free := 0
		for idle := 0; free < need && idle < rows && c.work >= 0; idle++ {
			i, j := c.row/s.shape[1], c.row%s.shape[1]
			p, q := s.row(i, j), s.row(i+x, j+y)
			if sign < 0 {
				p, q = q, p
			}
			next := free
			for c.work -= 2; next == free && len(p) > 0 && len(q) > 0; c.work-- {
				if int(p[0].lo)+free < int(q[0].hi) && int(q[0].lo) < int(p[0].hi)+free {
					next = int(q[0].hi - p[0].lo)
				}
				if int(p[0].hi)+free < int(q[0].hi) {
					p = p[1:]
				} else {
					q = q[1:]
				}
			}
			if next > free {
				free, idle = next, -1
			} else {
				c.row = (c.row + stride) % rows
			}
		}
		need = min(need, free)
	}
	return need
}

// stride is a prime above any number of rows, so its steps visit them all, scattered.
const stride = 2654435761
