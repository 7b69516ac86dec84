package pixel

import (
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/stat"
)

const (
	// sampled bounds the number of values from which a step is guessed.
	sampled = 1 << 13
	// tolerance is how far, in steps, a value may lie from its node: a step of 1/3
	// printed with two decimals needs 0.015.
	tolerance = 0.05
	// Fewer distinct values than leastDistinct may fall on a grid by chance. Ten do
	// so for one of 500 candidate steps less than once in 10⁵ times.
	leastDistinct = 10
)

// axis is the set of the values origin + i × step, for whole i.
type axis struct{ step, origin float64 }

func (x axis) index(v float64) float64   { return math.Round((v - x.origin) / x.step) }
func (x axis) nearest(v float64) float64 { return x.origin + x.step*x.index(v) }

// misfit returns the largest distance from coordinate a of a point to its node.
func (x axis) misfit(coords []float64, dim, a int) (worst float64) {
	for i := a; i < len(coords); i += dim {
		worst = max(worst, math.Abs(coords[i]-x.nearest(coords[i])))
	}
	return worst
}

// findAxis returns the coarsest grid, with a step of finest or more, that holds
// coordinate a of all points.
func findAxis(coords []float64, dim, a int, finest float64) (x axis, found bool) {
	n := len(coords) / dim
	// An odd stride seldom keeps step with the rows of a lattice.
	stride := n/sampled | 1
	values := make([]float64, 0, n/stride+1)
	for i := 0; i < n; i += stride {
		values = append(values, coords[i*dim+a])
	}
	slices.Sort(values)
	// Wrapping and rescaling leave equal values a few bits apart.
	values = slices.CompactFunc(values, func(u, v float64) bool { return math.Abs(u-v) < 1e-3*finest })
	if len(values) < leastDistinct {
		return x, false
	}
	gaps := make([]float64, len(values)-1)
	for i := range gaps {
		gaps[i] = values[i+1] - values[i]
	}
	ascending := slices.Sorted(slices.Values(gaps))
	for parts := 1.0; parts <= 1e4 && ascending[0]/parts >= finest*(1-2*tolerance); parts++ {
		step, ok := commonStep(ascending, ascending[0]/parts)
		if !ok {
			continue
		}
		indices := make([]float64, len(values))
		for i, gap := range gaps {
			indices[i+1] = indices[i] + math.Round(gap/step)
		}
		x.origin, x.step = stat.LinearRegression(indices, values, nil, false)
		if x.misfit(values, 1, 0) <= tolerance*x.step {
			x = x.simplest(values)
			return x, x.misfit(coords, dim, a) <= tolerance*x.step
		}
	}
	return x, false
}

// commonStep refines a guess at a number of which the ascending gaps are all multiples.
func commonStep(gaps []float64, step float64) (float64, bool) {
	length, steps := 0.0, 0.0
	for _, gap := range gaps {
		n := math.Round(gap / step)
		if math.Abs(gap-n*step) > 5*tolerance*step {
			return 0, false
		}
		length, steps = length+gap, steps+n
		step = length / steps
	}
	return step, true
}

// simplest returns the grid that holds the values as well as x does, and whose
// step, or its reciprocal, has the fewest digits. So 0.1 comes back as 0.1, and a
// distance of five steps ties with 0.5.
func (x axis) simplest(values []float64) axis {
	size := max(math.Abs(values[0]), math.Abs(values[len(values)-1]))
	allowed := 1.5*x.misfit(values, 1, 0) + 1e-15*size
	for digits := 1; digits <= 6; digits++ {
		for _, step := range []float64{significant(x.step, digits), 1 / significant(1/x.step, digits)} {
			offset := 0.0
			for _, v := range values {
				offset += (v - x.origin - step*x.index(v)) / float64(len(values))
			}
			for _, y := range []axis{{step, 0}, {step, step / 2}, {step, x.origin + offset}} {
				if math.Abs(step/x.step-1) < 1e-3 && y.misfit(values, 1, 0) <= allowed {
					return y
				}
			}
		}
	}
	return x
}

// significant rounds v to so many significant digits.
func significant(v float64, digits int) float64 {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(v, 'e', digits-1, 64), 64)
	return rounded
}
