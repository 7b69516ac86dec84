// Package voxels is the geometry of a set of voxels, kept as runs along the
// last axis. Positions are in voxels from the lower corner of the array. There
// are always three axes; fewer dimensions have axes of one voxel in front.
package voxels

import (
	"math"
	"sort"
	"sync"

	"hyperlat/core/internal/memory"
)

// run is the voxels from lo up to, but without, hi.
type run struct{ lo, hi int32 }

// Set is immutable and safe for concurrent use.
type Set struct {
	// Count is the number of voxels in the set.
	Count int
	// Lower and Upper are the corners of the least box around it.
	Lower, Upper [3]int

	first  int // the first axis in use
	shape  [3]int
	side   [3]float64
	starts []int // where each row begins in runs
	runs   []run

	marginals [3][]int
	pyramid   func() []level
}

// New returns the set of the true voxels of a row-major array.
func New(inside []bool, shape []int, side []float64) (*Set, error) {
	s := &Set{first: 3 - len(shape), shape: [3]int{1, 1, 1}}
	copy(s.shape[s.first:], shape)
	copy(s.side[s.first:], side)
	rows, n := s.shape[0]*s.shape[1], s.shape[2]
	// At worst every other voxel is a run.
	if err := memory.Check(8*float64(rows+n)+float64(len(inside))/2, "the mask"); err != nil {
		return nil, err
	}
	for a := range s.marginals {
		s.marginals[a] = make([]int, s.shape[a]+1)
	}
	s.starts = make([]int, rows+1)
	for i := range rows {
		row := inside[i*n:][:n]
		for z := 0; z < n; z++ {
			if !row[z] {
				continue
			}
			lo := z
			for z < n && row[z] {
				z++
			}
			if len(s.runs) == cap(s.runs) && len(s.runs) > 1<<20 {
				if err := memory.Check(20*float64(len(s.runs)), "a mask with so ragged a boundary"); err != nil {
					return nil, err
				}
			}
			s.runs = append(s.runs, run{int32(lo), int32(z)})
			s.Count += z - lo
			s.marginals[0][i/s.shape[1]] += z - lo
			s.marginals[1][i%s.shape[1]] += z - lo
			s.marginals[2][lo]++
			s.marginals[2][z]--
		}
		s.starts[i+1] = len(s.runs)
	}
	for z := range n {
		s.marginals[2][z+1] += s.marginals[2][z]
	}
	for a, counts := range s.marginals {
		total := 0
		for i, count := range counts {
			if count > 0 {
				s.Upper[a] = i + 1
			}
			if total == 0 {
				s.Lower[a] = i
			}
			counts[i], total = total, total+count
		}
	}
	s.pyramid = sync.OnceValue(s.buildPyramid)
	return s, nil
}

// row returns the runs at (x, y): none outside the array.
func (s *Set) row(x, y int) []run {
	if x < 0 || x >= s.shape[0] || y < 0 || y >= s.shape[1] {
		return nil
	}
	i := x*s.shape[1] + y
	return s.runs[s.starts[i]:s.starts[i+1]]
}

// after returns the first run at (x, y) that ends after voxel z begins.
func (s *Set) after(x, y, z int) (r run, ok bool) {
	row := s.row(x, y)
	if i := sort.Search(len(row), func(i int) bool { return int(row[i].hi) > z }); i < len(row) {
		return row[i], true
	}
	return r, false
}

// Runs visits the runs at (x, y), in order.
func (s *Set) Runs(x, y int, visit func(lo, hi int)) {
	for _, r := range s.row(x, y) {
		visit(int(r.lo), int(r.hi))
	}
}

// Flags returns the array that New was given.
func (s *Set) Flags() []bool {
	inside := make([]bool, s.shape[0]*s.shape[1]*s.shape[2])
	for i := range len(s.starts) - 1 {
		for _, r := range s.runs[s.starts[i]:s.starts[i+1]] {
			for z := r.lo; z < r.hi; z++ {
				inside[i*s.shape[2]+int(z)] = true
			}
		}
	}
	return inside
}

// Any reports whether the set has a voxel from lo to hi, both included.
func (s *Set) Any(lo, hi [3]int) bool {
	for x := max(lo[0], 0); x <= min(hi[0], s.shape[0]); x++ {
		for y := max(lo[1], 0); y <= min(hi[1], s.shape[1]); y++ {
			if r, ok := s.after(x, y, lo[2]); ok && int(r.lo) <= hi[2] {
				return true
			}
		}
	}
	return false
}

// All reports whether the set has every voxel from lo to hi, both included.
func (s *Set) All(lo, hi [3]int) bool {
	for x := lo[0]; x <= hi[0]; x++ {
		for y := lo[1]; y <= hi[1]; y++ {
			if r, ok := s.after(x, y, hi[2]); !ok || int(r.lo) > lo[2] {
				return false
			}
		}
	}
	return true
}

// Share returns the share of the set's volume below t along an axis.
func (s *Set) Share(axis int, t float64) float64 {
	below := s.marginals[axis]
	t = min(max(t, 0), float64(s.shape[axis]))
	i := min(int(math.Floor(t)), s.shape[axis]-1)
	return (float64(below[i]) + (t-float64(i))*float64(below[i+1]-below[i])) / float64(s.Count)
}
