package pointio

import (
	"math"
	"slices"
	"strconv"

	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/special"
	"hyperlat/core/pattern"
)

// review questions the coordinates of a table, once all are read.
func (r *reading) review() error {
	if len(r.coords) == 0 {
		return nil
	}
	w := r.expected()
	if r.dim == 3 && (w == nil || w.Dim() == 2) {
		r.dropConstant(w == nil)
	}
	if r.guessed && r.dim == 3 && r.marks.Labels.Names == nil {
		r.takeLabels()
	}
	r.warnOfDegrees()
	if !r.guessed || w != nil {
		return nil
	}
	r.warnOfThinAxis()
	r.warnOfMap()
	if r.isCurve() && !r.asGiven {
		return fault.Input("%s only rises, and %s follows it smoothly, so the table holds a curve and not positions; if they are points after all, say so with %s",
			r.describe(r.table.names, r.table.columns[0]), r.describe(r.table.names, r.table.columns[1]), r.option("columns"))
	}
	return nil
}

// extent returns the least and the greatest coordinate along an axis.
func (r *reading) extent(axis int) (low, high float64) {
	low, high = math.Inf(1), math.Inf(-1)
	for i := axis; i < len(r.coords); i += r.dim {
		low, high = min(low, r.coords[i]), max(high, r.coords[i])
	}
	return low, high
}

// constant reports whether there are several points, all alike along an axis.
func (r *reading) constant(axis int) bool {
	for i := axis; i < len(r.coords); i += r.dim {
		if r.coords[i] != r.coords[axis] {
			return false
		}
	}
	return len(r.coords) > r.dim
}

// dropAxis takes one coordinate from all points.
func (r *reading) dropAxis(axis int) {
	kept := r.coords[:0]
	for x := range slices.Chunk(r.coords, r.dim) {
		for a, v := range x {
			if a != axis {
				kept = append(kept, v)
			}
		}
	}
	r.coords, r.dim = kept, r.dim-1
	r.table.columns = slices.Delete(slices.Clone(r.table.columns), axis, axis+1)
}

// dropConstant makes points in a plane two-dimensional: one across z, or across any axis.
func (r *reading) dropConstant(anyAxis bool) {
	for axis := 2; axis == 2 || anyAxis && axis >= 0; axis-- {
		if r.constant(axis) {
			r.warn("%s is %g for all points, so it was dropped, and the pattern is two-dimensional", r.describe(r.table.names, r.table.columns[axis]), r.coords[axis])
			r.dropAxis(axis)
			return
		}
	}
}

// mostClasses is the most values of a column that is taken for labels unasked.
const mostClasses = 20

// distinct counts the different values in every stride-th, up to limit + 1.
func distinct(values []float64, stride, limit int) int {
	seen := map[float64]bool{}
	for i := 0; i < len(values) && len(seen) <= limit; i += stride {
		seen[values[i]] = true
	}
	return len(seen)
}

// fewValues returns the number of different values if they are whole, few and repeated, and otherwise 0.
func fewValues(values []float64) int {
	k := distinct(values, 1, mostClasses)
	if k > mostClasses || 3*k > 2*len(values) || !allWhole(values) {
		return 0
	}
	return k
}

// takeLabels turns the last or first of three coordinates into labels if it has
// a few whole values, unless the points are a grid with a few layers.
func (r *reading) takeLabels() {
	n := len(r.coords) / 3
	for _, axis := range []int{2, 0} {
		k := distinct(r.coords[axis:], 3, mostClasses)
		if k > mostClasses {
			continue
		}
		values := make([]float64, n)
		for i := range values {
			values[i] = r.coords[3*i+axis]
		}
		// In a grid, the other two coordinates have so few values that their pairs repeat.
		limit := 2 * int(math.Sqrt(float64(n))+1)
		a, b := distinct(r.coords[(axis+1)%3:], 3, limit), distinct(r.coords[(axis+2)%3:], 3, limit)
		if fewValues(values) == 0 || min(a, b) <= k || a*b <= 2*n {
			continue
		}
		var names dictionary
		labels := pattern.Labels{Codes: make([]int32, n)}
		for i, v := range values {
			labels.Codes[i] = int32(names.code(strconv.AppendFloat(nil, v+0, 'f', -1, 64)))
		}
		labels.Names = names.words
		labels.Sort()
		r.marks.Labels = labels
		column := r.table.columns[axis]
		r.dropAxis(axis)
		r.warnOfLabels(r.table.names, column, r.table.columns)
		return
	}
}

func (r *reading) warnOfLabels(names []string, label int, others []int) {
	r.warn("%s has only a few whole values, so it was read as labels; if it is a coordinate, use %s",
		r.describe(names, label), r.spellColumns(names, slices.Sorted(slices.Values(append([]int{label}, others...)))))
}

// warnOfThinAxis doubts a third coordinate that hardly varies, as a radius would.
func (r *reading) warnOfThinAxis() {
	n := len(r.coords) / r.dim
	if r.dim != 3 || n < enoughRows {
		return
	}
	var sides [3]float64
	for a := range sides {
		low, high := r.extent(a)
		sides[a] = high - low
	}
	if sides[2] < special.Spacing(2, float64(n)/(sides[0]*sides[1])) {
		t := r.table
		r.warn("%s was read as z, but spans only %.3g, less than the spacing of the points in x and y; if it is a size or another value, use %s",
			r.describe(t.names, t.columns[2]), sides[2], r.spellColumns(t.names, t.columns[:2]))
	}
}

// warnOfMap doubts points that have one z at each node of a grid in x and y.
func (r *reading) warnOfMap() {
	n := len(r.coords) / r.dim
	if r.dim != 3 || n < enoughRows {
		return
	}
	limit := 10 * int(math.Sqrt(float64(n))) // a grid a hundred times as long as it is wide
	nx, ny := distinct(r.coords, 3, limit), distinct(r.coords[1:], 3, limit)
	if nx*ny == n && max(nx, ny) <= limit {
		r.warn("the first two columns are a full grid of %d × %d nodes, so the table may be a map of the values in the third, and not positions", nx, ny)
	}
}

// isCurve reports whether the points are the graph of a function, such as a spectrum.
func (r *reading) isCurve() bool {
	n := len(r.coords) / r.dim
	if r.dim < 2 || n < enoughRows {
		return false
	}
	travelled := 0.0
	for i := r.dim; i < len(r.coords); i += r.dim {
		if r.coords[i] <= r.coords[i-r.dim] {
			return false
		}
		travelled += math.Abs(r.coords[i+1] - r.coords[i+1-r.dim])
	}
	// Sorted by x, scattered points cross their height n/3 times, and a turned lattice at least √n times.
	low, high := r.extent(1)
	return travelled < 0.5*math.Sqrt(float64(n))*(high-low)
}

var degrees = lazily(`(?i)°|(^|[^a-z])deg(rees?)?($|[^a-z])`)

// warnOfDegrees warns if the coordinates are named, or known, as longitude and latitude.
func (r *reading) warnOfDegrees() {
	named := 0
	for _, c := range r.table.columns {
		name := r.table.names[c]
		if longitude().MatchString(name) || latitude().MatchString(name) || degrees().MatchString(name) {
			named++
		}
	}
	if r.dim < 2 || named < 2 && !r.geographic {
		return
	}
	for axis := range 2 {
		if low, high := r.extent(axis); low < -180 || high > 360 {
			return
		}
	}
	r.warn("the coordinates seem to be longitude and latitude, and were taken as planar, which distorts distances; project them first, as to UTM with GeoPandas' to_crs or sf::st_transform")
}
