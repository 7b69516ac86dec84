package autocorr

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"hyperlat/core/internal/memory"
	"hyperlat/core/internal/parallel"
)

// Sparse is an array that holds a few weights, less a constant Mean. With C the
// sum over the pairs of weights at a lag, S that of the weights whose place plus
// the lag is in the array, and M the number of such places, its autocorrelation is
//
//	C(h) − Mean (S(h) + S(−h)) + Mean² M(h).
type Sparse struct {
	Shape    []int
	Periodic []bool
	// Reach holds the largest lag along each axis, less than the array's length.
	Reach []int
	// Weight i, of Count, lies at the index Place(i, axis). Nil weights are all 1.
	Count   int
	Place   func(i, axis int) int
	Weights []float64
	Mean    float64
}

// Cheaper reports whether the method Lags is quicker than the function. The costs are
// rough nanoseconds that do not depend on the machine, so neither does the choice.
func (s Sparse) Cheaper() bool {
	const perCandidate, perVisit, perVoxel = 3, 20, 25
	n, reach, _ := s.axes()
	voxels, near := float64(n[0])*float64(n[1])*float64(n[2]), float64(s.Count)/float64(n[0])
	near *= min(float64(2*reach[1]+1)/float64(n[1]), 2) * min(float64(2*reach[2]+s.stripWidth())/float64(n[2]), 2)
	visits := float64(reach[0]+1) * float64(s.Count+n[0]*s.strips())
	return visits*(perVisit+perCandidate*near) < perVoxel*voxels
}

// A plane is cut across its last axis into strips about as wide as the reach, so that
// most weights near a strip are within reach of one in it. Narrow ones would be empty.
func (s Sparse) stripWidth() int {
	_, reach, _ := s.axes()
	return max(reach[2], 32)
}

func (s Sparse) strips() int {
	n, _, _ := s.axes()
	return (n[2]-1)/s.stripWidth() + 1
}

// axes returns the sizes along three axes. The second is searched, so a line lies along it.
func (s Sparse) axes() (n, reach [3]int, periodic [3]bool) {
	n = [3]int{1, 1, 1}
	for i := range s.Shape {
		a := s.axisOf(i)
		n[a], reach[a], periodic[a] = s.Shape[i], s.Reach[i], s.Periodic != nil && s.Periodic[i]
	}
	return n, reach, periodic
}

func (s Sparse) axisOf(i int) int { return i + max(2-len(s.Shape), 0) }

// entry is a weight within a plane.
type entry struct {
	y, z   int32
	weight float64
}

// Lags returns what the function Lags does for the same array, to rounding.
func (s Sparse) Lags(ctx context.Context) ([]float64, error) {
	n, reach, periodic := s.axes()
	bytes := 8*float64(2*reach[0]+1)*float64(2*reach[1]+1)*float64(2*reach[2]+1) + 48*float64(n[0])*float64(s.strips()) + 128*float64(s.Count)
	if err := memory.Check(bytes, fmt.Sprintf("the autocorrelation of %v voxels, to lags of %v,", s.Shape, s.Reach)); err != nil {
		return nil, err
	}
	strips, around, err := s.sort(ctx)
	if err != nil {
		return nil, err
	}
	area, across := (2*reach[1]+1)*(2*reach[2]+1), s.strips()
	out := memory.Large[float64]((2*reach[0] + 1) * area)
	corners := make([]float64, (2*reach[1]+2)*(2*reach[2]+2))
	s.mark(corners, strips, 1, 1)
	s.mark(corners, strips, -1, 1)
	progress := parallel.Track(ctx, "autocorrelation", reach[0]+1)
	err = parallel.For(ctx, reach[0]+1, func(_, dx int) error {
		defer progress.Add(1)
		sums := newPlaneSums(reach[1], reach[2])
		for i, from := range strips {
			if to := i + dx*across; len(from) > 0 && (to < len(strips) || periodic[0]) {
				if err := sums.addPairs(ctx, from, around[to%len(strips)]); err != nil {
					return err
				}
			}
		}
		sums.copyTo(out[(reach[0]+dx)*area:][:area])
		s.subtractMean(out[(reach[0]+dx)*area:][:area], corners, strips, dx)
		return nil
	})
	for i := range len(out) / 2 {
		out[i] = out[len(out)-1-i]
	}
	return out, err
}

// sort returns, in the order of y, the weights in each strip of each plane, and those
// or their periodic images that are within reach of it.
func (s Sparse) sort(ctx context.Context) (strips, around [][]entry, err error) {
	n, reach, periodic := s.axes()
	width, across := s.stripWidth(), s.strips()
	strips, around = make([][]entry, n[0]*across), make([][]entry, n[0]*across)
	var shifts [3][]int
	for a := range shifts {
		if shifts[a] = []int{0}; periodic[a] {
			shifts[a] = []int{-n[a], 0, n[a]}
		}
	}
	for i := range s.Count {
		if i%(1<<16) == 0 && ctx.Err() != nil {
			return nil, nil, ctx.Err()
		}
		var at [3]int
		for axis := range s.Shape {
			at[s.axisOf(axis)] = s.Place(i, axis)
		}
		weight, first := 1.0, at[0]*across
		if s.Weights != nil {
			weight = s.Weights[i]
		}
		strips[first+at[2]/width] = append(strips[first+at[2]/width], entry{int32(at[1]), int32(at[2]), weight})
		for _, dy := range shifts[1] {
			for _, dz := range shifts[2] {
				y, z := at[1]+dy, at[2]+dz
				if y < -reach[1] || y >= n[1]+reach[1] || z < -reach[2] || z >= n[2]+reach[2] {
					continue
				}
				for k := first + max(z-reach[2], 0)/width; k <= first+min(z+reach[2], n[2]-1)/width; k++ {
					around[k] = append(around[k], entry{int32(y), int32(z), weight})
				}
			}
		}
	}
	return strips, around, parallel.For(ctx, len(strips), func(_, i int) error {
		byY := parallel.Interruptible(ctx, func(a, b entry) int { return cmp.Compare(a.y, b.y) })
		slices.SortFunc(strips[i], byY)
		slices.SortFunc(around[i], byY)
		return ctx.Err()
	})
}

// planeSums holds C for one lag along the first axis. Each row ends in a spare
// place for the pairs that are too far apart along the last, which saves a branch.
type planeSums struct {
	reachY, reachZ int32
	values         []float64
}

func newPlaneSums(reachY, reachZ int) *planeSums {
	return &planeSums{int32(reachY), int32(reachZ), make([]float64, (2*reachY+1)*(2*reachZ+2))}
}

func (p *planeSums) addPairs(ctx context.Context, from, to []entry) error {
	spare := uint32(2*p.reachZ + 1)
	values, width := p.values, int(spare)+1
	lo, hi, work := 0, 0, 0
	for _, a := range from {
		y, z := a.y-p.reachY, a.z-p.reachZ
		for lo < len(to) && to[lo].y < y {
			lo++
		}
		for hi < len(to) && to[hi].y <= a.y+p.reachY {
			hi++
		}
		for _, b := range to[lo:hi] {
			values[int(b.y-y)*width+int(min(uint32(b.z-z), spare))] += a.weight * b.weight
		}
		if work += hi - lo; work > 1<<22 {
			if work = 0; ctx.Err() != nil {
				break
			}
		}
	}
	return ctx.Err()
}

func (p *planeSums) copyTo(dst []float64) {
	width := int(2*p.reachZ + 1)
	for row := range len(dst) / width {
		copy(dst[row*width:][:width], p.values[row*(width+1):])
	}
}

// mark adds a weight to S(sign·h), within a plane of lags. The lags that keep its place in
// the array form a rectangle, which is marked at its corners, for running sums to fill in.
func (s Sparse) mark(corners []float64, strips [][]entry, sign int, factor float64) {
	n, reach, periodic := s.axes()
	span := func(a int, v int32) (lo, end int) {
		below, above := min(int(v), reach[a]), min(n[a]-1-int(v), reach[a])
		if periodic[a] {
			below, above = reach[a], reach[a]
		} else if sign < 0 {
			below, above = above, below
		}
		return reach[a] - below, reach[a] + above + 1
	}
	width := 2*reach[2] + 2
	for _, entries := range strips {
		for _, e := range entries {
			top, bottom := span(1, e.y)
			left, right := span(2, e.z)
			corners[top*width+left] += factor * e.weight
			corners[top*width+right] -= factor * e.weight
			corners[bottom*width+left] -= factor * e.weight
			corners[bottom*width+right] += factor * e.weight
		}
	}
}

// subtractMean adds the terms with Mean to the plane of the lag dx. Corners has all weights marked.
func (s Sparse) subtractMean(plane, corners []float64, strips [][]entry, dx int) {
	n, reach, periodic := s.axes()
	if corners = slices.Clone(corners); !periodic[0] { // The lag takes the outer planes out of the array.
		s.mark(corners, strips[len(strips)-dx*s.strips():], 1, -1)
		s.mark(corners, strips[:dx*s.strips()], -1, -1)
	}
	width := 2*reach[2] + 2
	places := func(a, lag int) float64 {
		if periodic[a] {
			return float64(n[a])
		}
		return float64(n[a] - max(lag, -lag))
	}
	above := make([]float64, width-1)
	for y := range 2*reach[1] + 1 {
		running, across := 0.0, s.Mean*places(0, dx)*places(1, y-reach[1])
		for z := range above {
			running += corners[y*width+z]
			above[z] += running
			plane[y*len(above)+z] += s.Mean * (across*places(2, z-reach[2]) - above[z])
		}
	}
}
