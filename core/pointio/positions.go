package pointio

import (
	"slices"

	"hyperlat/core/internal/fault"
)

// positionColumns returns the columns that hold the atoms' positions, in the order of their axes,
// and the axes that are asked for; or else the columns asked for, and no axes.
func (a *atoms) positionColumns(asked []int) (columns, axes []int) {
	holders := [3]int{-1, -1, -1}
	for _, c := range asked {
		_, axis := a.kind(c)
		if axis < 0 || holders[axis] >= 0 {
			return asked, nil
		}
		holders[axis], axes = c, append(axes, axis)
	}
	// Columns of one kind are taken together where they can be: the kind asked for, or else the fullest.
	merit := func(set [3]string) (n int) {
		for _, name := range set {
			if c := slices.Index(a.names, name); slices.Contains(asked, c) {
				n += len(set) + 1
			} else if c >= 0 {
				n++
			}
		}
		return n
	}
	for _, set := range slices.SortedStableFunc(slices.Values(a.positions), func(p, q [3]string) int { return merit(q) - merit(p) }) {
		for axis, name := range set {
			if holders[axis] < 0 {
				holders[axis] = slices.Index(a.names, name)
			}
		}
	}
	for axis, c := range holders {
		if c >= 0 {
			columns = append(columns, c)
		}
		if c >= 0 && asked == nil {
			axes = append(axes, axis)
		}
	}
	return columns, axes
}

// kind returns the place among the positions of the set that a column belongs to, and its axis, or −1.
func (a *atoms) kind(c int) (set, axis int) {
	for set, names := range a.positions {
		if axis := slices.Index(names[:], a.names[c]); axis >= 0 {
			return set, axis
		}
	}
	return -1, -1
}

// isScaled reports whether a column holds fractions of an edge.
func (a *atoms) isScaled(c int) bool { return slices.Contains(a.scaled, a.names[c]) }

// checkKinds refuses columns of different kinds along axes that a tilt couples. A shift by a tilted
// edge moves an atom along both, so a wrapped coordinate and an unwrapped one are of different images.
func (a *atoms) checkKinds(columns []int) error {
	for _, c := range columns {
		for _, other := range columns {
			kind, edge := a.kind(c)
			otherKind, axis := a.kind(other)
			if kind == otherKind || a.cell.basis[edge][axis] == 0 || a.isScaled(c) && a.isScaled(other) {
				continue
			}
			if a.cell.periodic[edge] || a.isScaled(c) || a.isScaled(other) {
				return fault.Input("the columns %s and %s are of different kinds, which do not make one position in a tilted box; dump all three alike, as x y z", a.names[other], a.names[c])
			}
		}
	}
	return nil
}

// project turns the positions read into coordinates along the axes.
func (r *reading) project(a *atoms, axes []int) {
	read := r.table.columns
	if !slices.ContainsFunc(read, a.isScaled) && len(axes) == r.dim && slices.IsSorted(axes) {
		return
	}
	var (
		along, holders [3]int // the axis of each column read, and the column of each axis
		scaled         [3]bool
	)
	for i, c := range read {
		_, axis := a.kind(c)
		along[i], holders[axis], scaled[axis] = axis, c, a.isScaled(c)
	}
	placed := r.coords[:0]
	for values := range slices.Chunk(r.coords, r.dim) {
		var x [3]float64
		for i, v := range values {
			x[along[i]] = v
		}
		for _, axis := range axes {
			v := x[axis]
			if scaled[axis] {
				v = a.cell.origin[axis]
				for edge, fraction := range x { // Edges of other kinds have no part along this axis.
					v += fraction * a.cell.basis[edge][axis]
				}
			}
			placed = append(placed, v)
		}
	}
	r.coords, r.dim, r.table.columns = placed, len(axes), nil
	for _, axis := range axes {
		r.table.columns = append(r.table.columns, holders[axis])
	}
}
