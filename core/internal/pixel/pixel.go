// Package pixel finds the grid to which a pattern's coordinates were rounded, as
// those read from an image are, and rounds other patterns to it.
package pixel

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/rng"
	"hyperlat/core/pattern"
)

// The steps that Find looks for, in mean spacings. A finer grid moves no statistic
// by a visible share of its noise, and a coarser one is a lattice that the points
// themselves form.
const finest, coarsest = 1.0 / 500, 0.5

// Grid has the nodes Origin + i × Step along each axis. An axis whose Step is 0 is
// not rounded, and neither is any axis of the zero Grid.
type Grid struct{ Step, Origin []float64 }

// Find returns the grid on which p's coordinates lie, or the zero Grid.
func Find(p *pattern.Pattern) Grid {
	d := p.Dim()
	g, found := Grid{make([]float64, d), make([]float64, d)}, false
	for a := range d {
		x, ok := findAxis(p.Coords(), d, a, finest*p.Spacing())
		if ok && x.step <= coarsest*p.Spacing() {
			g.Step[a], g.Origin[a], found = x.step, x.origin, true
		}
	}
	if !found {
		return Grid{}
	}
	return g
}

// Check validates a grid that may have been through a file.
func (g Grid) Check(dim int) error {
	valid := len(g.Step) == len(g.Origin) && (len(g.Step) == 0 || len(g.Step) == dim)
	for a := 0; valid && a < len(g.Step); a++ {
		valid = g.Step[a] >= 0 && fault.Finite(g.Step[a]) && fault.Finite(g.Origin[a])
	}
	if !valid {
		return fault.Input("the grid has the steps %v and the origin %v in %d dimensions; pass the result of a fit unchanged", g.Step, g.Origin, dim)
	}
	return nil
}

// Found reports whether any axis is rounded.
func (g Grid) Found() bool { return len(g.Step) > 0 }

// Variance returns the variance that rounding adds to a coordinate, as a mean over the axes.
func (g Grid) Variance() (v float64) {
	for _, step := range g.Step {
		v += step * step / 12 / float64(len(g.Step))
	}
	return v
}

// String gives the steps in words.
func (g Grid) String() string {
	var steps []string
	for a, step := range g.Step {
		if step > 0 {
			steps = append(steps, fmt.Sprintf("%.4g along %c", step, "xyz"[a]))
		}
	}
	return "a grid with steps of " + strings.Join(steps, ", ")
}

// Round moves each point to its nearest node. Those whose node is outside the
// window are left out, as they are of data that were rounded and then cropped.
func (g Grid) Round(p *pattern.Pattern) (*pattern.Pattern, error) { return g.round(p, false) }

// Snap takes the noise of printing or of single precision out of the coordinates in
// which g was found. It keeps every point.
func (g Grid) Snap(p *pattern.Pattern) (*pattern.Pattern, error) { return g.round(p, true) }

func (g Grid) round(p *pattern.Pattern, keepAll bool) (*pattern.Pattern, error) {
	if !g.Found() {
		return p, nil
	}
	w := p.Window()
	lower, upper := w.Bounds()
	coords, node := make([]float64, 0, len(p.Coords())), make([]float64, p.Dim())
	for x := range slices.Chunk(p.Coords(), p.Dim()) {
		for a, step := range g.Step {
			node[a] = x[a]
			if step == 0 {
				continue
			}
			node[a] = axis{step, g.Origin[a]}.nearest(x[a])
			// A face that is meant to pass through nodes may miss them by the grid's own error.
			if inside := min(max(node[a], lower[a]), upper[a]); math.Abs(inside-node[a]) <= tolerance*step {
				node[a] = inside
			}
		}
		w.Wrap(node)
		if w.Contains(node) {
			coords = append(coords, node...)
		} else if keepAll {
			coords = append(coords, x...)
		}
	}
	moved, err := pattern.New(coords, w)
	if err != nil {
		return nil, err
	}
	return moved.WithWarnings(p.Warnings()...), nil
}

// Spread moves each point to a random place in its pixel, so that the distances
// between points no longer form a comb. Together with the rounding, that adds twice
// Variance to each coordinate. The result depends on p alone.
func (g Grid) Spread(p *pattern.Pattern) (*pattern.Pattern, error) {
	if !g.Found() {
		return p, nil
	}
	d, w := p.Dim(), p.Window()
	// The seed is the same in any unit, and differs between patterns.
	seed := uint64(0)
	for i, v := range p.Coords() {
		if step := g.Step[i%d]; step > 0 {
			seed = 31*seed + uint64(math.Round(math.Abs(v-p.Coords()[i%d])/step))
		}
	}
	source, coords, moved := rng.New(seed), slices.Clone(p.Coords()), make([]float64, d)
	for x := range slices.Chunk(coords, d) {
		// A pixel in a corner has an eighth of its volume inside.
		for range 32 {
			for a, step := range g.Step {
				moved[a] = x[a] + step*(source.Float64()-0.5)
			}
			w.Wrap(moved)
			if w.Contains(moved) {
				copy(x, moved)
				break
			}
		}
	}
	return pattern.New(coords, w)
}

// Restore returns p's coordinates, unless they are single-precision numbers that
// stand for the nodes of a grid. Then it returns those nodes, between which equal
// distances are equal again.
func Restore(p *pattern.Pattern) []float64 {
	coords, d := p.Coords(), p.Dim()
	size := 0.0
	for _, v := range coords {
		if float64(float32(v)) != v {
			return coords
		}
		size = max(size, math.Abs(v))
	}
	var restored []float64
	for a := range d {
		x, ok := findAxis(coords, d, a, finest*p.Spacing())
		if !ok {
			continue
		}
		// Two units in the last place allow for a product computed in single precision.
		if misfit := x.misfit(coords, d, a); misfit == 0 || misfit > 0x1p-22*size {
			continue
		}
		if restored == nil {
			restored = slices.Clone(coords)
		}
		for i := a; i < len(coords); i += d {
			restored[i] = x.nearest(coords[i])
		}
	}
	if restored == nil {
		return coords
	}
	return restored
}
