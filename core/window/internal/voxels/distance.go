package voxels

import "math"

// level k of the pyramid says which blocks of 2^(k+1) voxels a side have a
// voxel of the array that is not in the set.
type level struct {
	shape [3]int
	open  []bool
}

func (l *level) index(at [3]int) int { return (at[0]*l.shape[1]+at[1])*l.shape[2] + at[2] }

func halved(shape [3]int) level {
	l := level{shape: [3]int{(shape[0] + 1) / 2, (shape[1] + 1) / 2, (shape[2] + 1) / 2}}
	l.open = make([]bool, l.shape[0]*l.shape[1]*l.shape[2])
	return l
}

func (s *Set) buildPyramid() []level {
	l := halved(s.shape)
	for x := range s.shape[0] {
		for y := range s.shape[1] {
			open, from := l.open[l.index([3]int{x / 2, y / 2}):], 0
			gap := func(to, next int) {
				for z := from; z < to; z++ {
					open[z/2] = true
				}
				from = next
			}
			s.Runs(x, y, gap)
			gap(s.shape[2], 0)
		}
	}
	levels := []level{l}
	for len(l.open) > 1 {
		next := halved(l.shape)
		for row := range l.shape[0] * l.shape[1] {
			to := next.open[next.index([3]int{row / l.shape[1] / 2, row % l.shape[1] / 2}):]
			for z, open := range l.open[row*l.shape[2]:][:l.shape[2]] {
				to[z/2] = to[z/2] || open
			}
		}
		l, levels = next, append(levels, next)
	}
	return levels
}

// Distance returns the distance from x to the nearest place outside the set,
// in the units of the voxels' sides, or limit if that is less.
func (s *Set) Distance(x [3]float64, limit float64) float64 {
	for a := s.first; a < 3; a++ {
		limit = min(limit, x[a]*s.side[a], (float64(s.shape[a])-x[a])*s.side[a])
	}
	if limit <= 0 {
		return 0
	}
	levels := s.pyramid()
	if best := s.closest(levels, [3]int{}, x, limit*limit); best < limit*limit {
		return math.Sqrt(best)
	}
	return limit
}

// closest searches a block of the last of the levels, its nearer parts first.
func (s *Set) closest(levels []level, block [3]int, x [3]float64, best float64) float64 {
	k := len(levels) - 1
	size, shape := float64(int(1)<<k), s.shape
	if k > 0 {
		shape = levels[k-1].shape
	}
	var squares [3][2]float64
	nearest := 0
	for a := range 3 {
		for half := range 2 {
			i := 2*block[a] + half
			gap := max(float64(i)*size-x[a], x[a]-float64(i+1)*size, 0) * s.side[a]
			if squares[a][half] = gap * gap; i >= shape[a] {
				squares[a][half] = math.Inf(1)
			}
		}
		if squares[a][1] < squares[a][0] {
			nearest |= 4 >> a
		}
	}
	for part := range 8 >> s.first {
		part ^= nearest
		squared := squares[0][part>>2] + squares[1][part>>1&1] + squares[2][part&1]
		if squared >= best {
			continue
		}
		at := [3]int{2*block[0] + part>>2, 2*block[1] + part>>1&1, 2*block[2] + part&1}
		if k == 0 {
			if !s.All(at, at) {
				best = squared
			}
		} else if l := &levels[k-1]; l.open[l.index(at)] {
			best = s.closest(levels[:k], at, x, best)
		}
	}
	return best
}
