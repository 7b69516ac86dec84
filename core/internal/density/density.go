// Package density describes a smooth trend in the density of points, fits one to a
// pattern, and warps space so as to make or to remove it.
package density

import (
	"cmp"
	"math"
	"slices"

	"hyperlat/core/internal/fault"
)

// MostDegree bounds a trend's degree. Beyond it the powers are too nearly dependent, and
// the trend follows single clusters.
const MostDegree = 6

// Trend is a density in a box, up to a factor. Its logarithm is Σ Coefficients[j] Πₐ uₐ^Powers[j][a],
// where uₐ runs from −1 to 1 between Lower[a] and Upper[a].
type Trend struct {
	Lower, Upper []float64
	Powers       [][]int
	Coefficients []float64
	// Limits, if not empty, holds the least and the greatest logarithm. It keeps a
	// polynomial tame in the parts of the box that the data's window left out.
	Limits []float64
}

// mostContrast bounds the range of the logarithm. At a ratio of e³⁰ a region holds no point in any sample.
const mostContrast = 30

// Check validates a trend that a user may have written.
func (t Trend) Check(dim int) error {
	if len(t.Lower) != dim || len(t.Upper) != dim {
		return fault.Input("lower and upper have %d and %d coordinates; give the corners of the trend's box, in %d dimensions", len(t.Lower), len(t.Upper), dim)
	}
	for a := range dim {
		if err := fault.Positive("a side of the trend's box", t.Upper[a]-t.Lower[a]); err != nil {
			return err
		}
	}
	if len(t.Powers) == 0 || len(t.Powers) != len(t.Coefficients) || len(t.Powers) > len(monomials(dim, []int{0, 1, 2}[:dim], MostDegree)) {
		return fault.Input("the trend has %d rows of powers and %d coefficients; give a row and a coefficient for each term, once", len(t.Powers), len(t.Coefficients))
	}
	for j, powers := range t.Powers {
		if len(powers) != dim || slices.Min(powers) < 0 || slices.Max(powers) > MostDegree {
			return fault.Input("a term of the trend has the powers %v; give %d, each from 0 to %d", powers, dim, MostDegree)
		}
		if !fault.Finite(t.Coefficients[j]) {
			return fault.Input("a coefficient of the trend is %g; each must be finite", t.Coefficients[j])
		}
	}
	if n := len(t.Limits); n != 0 && (n != 2 || !(t.Limits[0] <= t.Limits[1]) || !fault.Finite(t.Limits[1]-t.Limits[0])) {
		return fault.Input("limits is %v; give the least and the greatest logarithm of the density, or leave it out", t.Limits)
	}
	return nil
}

// Degree returns that of the polynomial.
func (t Trend) Degree() (degree int) {
	for _, powers := range t.Powers {
		sum := 0
		for _, power := range powers {
			sum += power
		}
		degree = max(degree, sum)
	}
	return degree
}

// powersAt returns the powers of each coordinate of x in the box.
func (t Trend) powersAt(x []float64) (table [3][MostDegree + 1]float64) {
	for a, v := range x {
		u, power := 2*(v-t.Lower[a])/(t.Upper[a]-t.Lower[a])-1, 1.0
		for i := range table[a] {
			table[a][i], power = power, power*u
		}
	}
	return table
}

func term(table *[3][MostDegree + 1]float64, powers []int) float64 {
	product := 1.0
	for a, power := range powers {
		product *= table[a][power]
	}
	return product
}

// Log returns the logarithm of the density at x.
func (t Trend) Log(x []float64) (sum float64) {
	table := t.powersAt(x)
	for j, powers := range t.Powers {
		sum += t.Coefficients[j] * term(&table, powers)
	}
	if len(t.Limits) == 2 {
		return min(max(sum, t.Limits[0]), t.Limits[1])
	}
	return sum
}

// Axes returns those along which the density varies, the one along which it varies most first.
func (t Trend) Axes() (axes []int) {
	var sizes [3]float64
	for a := range t.Lower {
		varies := false
		for j, powers := range t.Powers {
			if powers[a] > 0 {
				varies, sizes[a] = true, sizes[a]+math.Abs(t.Coefficients[j])
			}
		}
		if varies {
			axes = append(axes, a)
		}
	}
	slices.SortStableFunc(axes, func(a, b int) int { return cmp.Compare(sizes[b], sizes[a]) })
	return axes
}

// monomials returns the powers of all terms of degree 1 and up, in the given axes.
func monomials(dim int, axes []int, degree int) (all [][]int) {
	var extend func(powers []int, axes []int, left int)
	extend = func(powers []int, axes []int, left int) {
		if len(axes) == 1 {
			powers[axes[0]] = left
			all = append(all, slices.Clone(powers))
			return
		}
		for power := left; power >= 0; power-- {
			powers[axes[0]] = power
			extend(powers, axes[1:], left-power)
		}
	}
	for total := 1; total <= degree; total++ {
		extend(make([]int, dim), axes, total)
	}
	return all
}
