package pointio

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"hyperlat/core/internal/special"
)

// reach returns the least and the greatest fraction of each edge at which there is a point.
// The points' coordinates are along the axes. It fails if the edges span no volume.
func (c *cell) reach(coords []float64, axes []int) (low, high [3]float64, ok bool) {
	d := len(axes)
	edges := mat.NewDense(d, d, nil)
	for i, edge := range axes {
		for j, axis := range axes {
			edges.Set(j, i, c.basis[edge][axis])
		}
	}
	var inverse mat.Dense
	if len(coords) == 0 || inverse.Inverse(edges) != nil {
		return low, high, false
	}
	for i, edge := range axes {
		row := inverse.RawRowView(i)
		low[edge], high[edge] = math.Inf(1), math.Inf(-1)
		for x := range slices.Chunk(coords, d) {
			fraction := 0.0
			for j, axis := range axes {
				fraction += row[j] * (x[j] - c.origin[axis])
			}
			low[edge], high[edge] = min(low[edge], fraction), max(high[edge], fraction)
		}
	}
	return low, high, true
}

// stretch moves the faces at the ends of an edge to these fractions of it.
func (c *cell) stretch(edge int, low, high float64) {
	floats.AddScaled(c.origin[:], low, c.basis[edge][:])
	floats.Scale(high-low, c.basis[edge][:])
}

// enclose moves the faces of a cell that do not bound its atoms, so that they do.
func (r *reading) enclose(c *cell, axes []int) {
	if c.following == [3][2]bool{} && (!c.nominal || r.Crop || c.periodic == everyAxis) {
		return
	}
	lows, highs, ok := c.reach(r.coords, axes)
	for _, edge := range axes {
		if !ok || c.periodic[edge] {
			continue
		}
		low, high := min(lows[edge], 0), max(highs[edge], 1)
		if !c.nominal {
			if !c.following[edge][0] {
				low = 0
			}
			if !c.following[edge][1] {
				high = 1
			}
			c.stretch(edge, low, high)
			continue
		}
		if r.onlyRounded(c, edge, axes, low, 0) && r.onlyRounded(c, edge, axes, high, 1) {
			continue
		}
		how := "widened to hold them"
		if spare := 1 - (highs[edge] - lows[edge]); c.adrift {
			low, high = lows[edge]-max(spare, 0)/2, highs[edge]+max(spare, 0)/2
			how = "centred on them, as the file gives no origin"
			if spare < 0 {
				how = "fitted to them"
			}
		}
		c.stretch(edge, low, high)
		r.warn("atoms lie outside the cell along its edge %c, which is not periodic, so it was %s; if the sample has other bounds, give the window", "abc"[edge], how)
	}
}

// onlyRounded reports whether the file's rounding explains an atom at a fraction of an edge, beyond the face at another.
func (r *reading) onlyRounded(c *cell, edge int, axes []int, fraction, face float64) bool {
	if fraction == face {
		return true
	}
	volume := 1.0
	for _, axis := range axes {
		volume *= floats.Norm(c.basis[axis][:], 2)
	}
	rounding := findRounding(r.coords, special.Spacing(r.dim, float64(len(r.coords)/r.dim)/volume))
	side := c.basis[edge][edge]
	return math.Abs((fraction-face)*floats.Norm(c.basis[edge][:], 2)) <= rounding(c.origin[edge]+fraction*side)
}
