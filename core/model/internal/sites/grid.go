// Package sites lays a lattice over a window, and displaces its sites.
package sites

import (
	"fmt"
	"math"

	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/linear"
	"hyperlat/core/internal/memory"
	"hyperlat/core/internal/rng"
	"hyperlat/core/lattice"
	"hyperlat/core/window"
)

// Grid is a row-major block of sites that holds every site within a margin of
// a window, once. Its lengths are in lattice spacings.
type Grid struct {
	Dim int
	// Shape is the number of sites along each axis, and 1 from Dim on.
	Shape [3]int
	// Lags is, along each axis, the number of sites across the window and one
	// margin. Sites further apart are hardly ever in the window together.
	Lags [3]int
	// Cyclic is the number of axes, the first ones, that close on themselves.
	Cyclic int
	// Step holds the vector from a site to the next along each axis, up to periods.
	Step linear.Matrix
	// Warnings says how the lattice was strained to fit the periods, if it was.
	Warnings []string

	window       window.Window
	box          bool
	lower, upper linear.Vector    // the window's bounding box
	outer        [2]linear.Vector // the same, widened beyond any rounding, and unbounded along periods
	pad          linear.Vector    // the margin along the window's axes, in its units
	open         [3]bool          // the window's axes that no period moves along
	periods      linear.Matrix    // the periods, then the open axes
	periodDual   linear.Matrix
	basis, dual  linear.Matrix // a basis whose multiples along the cyclic axes are periods
	toWindow     linear.Matrix // from spacings to the window's units
	corner       linear.Vector // the position of site 0 before the shift, in the window's units
	margin       float64
	fixed        bool
	whole        bool // no site of the block is skipped
}

// New lays l, whose cell has volume 1, over w at the given spacing. A fixed
// grid has a site at the origin, and any other is shifted anew for each sample.
func New(l *lattice.Lattice, spacing float64, fixed bool, w window.Window, margin float64) (*Grid, error) {
	g, err := NewVast(l, spacing, fixed, w, margin)
	if err != nil {
		return nil, err
	}
	return g, g.checkBlock()
}

// NewVast is New for a grid whose sites are never placed all at once, and so may be past memory.
func NewVast(l *lattice.Lattice, spacing float64, fixed bool, w window.Window, margin float64) (*Grid, error) {
	return newGrid(l, spacing, fixed, w, margin, false)
}

// checkBlock only bounds the time, since a slanted block is mostly skipped; Check counts what is kept.
func (g *Grid) checkBlock() error {
	return memory.Check(float64(g.Len()), fmt.Sprintf("a block of %.3g lattice sites", float64(g.Len())))
}

// newGrid can also make the cells around the sites cover w, and skip none of them.
func newGrid(l *lattice.Lattice, spacing float64, fixed bool, w window.Window, margin float64, cover bool) (*Grid, error) {
	d := l.Dim()
	lower, upper := w.Bounds()
	g := &Grid{Dim: d, Shape: [3]int{1, 1, 1}, Lags: [3]int{1, 1, 1}, window: w, lower: linear.VectorOf(lower), upper: linear.VectorOf(upper), margin: margin, fixed: fixed}
	g.box = w.Spec().Type == "box"
	g.basis = linear.MatrixOf(l.Basis())
	linear.Reduce(g.basis[:d])
	counts, err := g.fitPeriods(spacing)
	if err != nil {
		return nil, err
	}
	// The window's lower corner, and then site 0, in the lattice's coordinates.
	dual := g.basis.Times(g.toWindow).Dual()
	first, total := dual.Apply(g.lower), 1.0
	var offset linear.Vector
	for a := range d {
		if a >= g.Cyclic {
			pad := margin * g.dual[a].Norm()
			if cover {
				pad, g.whole = pad+0.5, true
			}
			offset[a], counts[a] = -pad, 2*pad
			for b := range d {
				extent := dual[a][b] * (upper[b] - lower[b])
				offset[a] += min(extent, 0)
				counts[a] += math.Abs(extent)
			}
			g.Lags[a] = int(counts[a]-pad+1e-9) + 1
			counts[a] = math.Floor(counts[a]+1e-9) + 1
		}
		if fixed {
			offset[a] = math.Ceil(first[a]+offset[a]-1e-10) - first[a]
		}
		total *= counts[a]
	}
	if !(total < 1e15) {
		return nil, fault.Memory("a block of %.3g lattice sites is more than any memory holds; lower the intensity or shrink the window", total)
	}
	for a := range d {
		g.Shape[a] = int(counts[a])
	}
	g.corner = g.lower.Plus(1, g.Nearest(offset.Times(&g.basis), false).Times(&g.toWindow))
	if fixed {
		var index linear.Vector
		for a := range d {
			index[a] = math.Round(first[a] + offset[a])
		}
		g.corner = index.Times(&g.basis).Times(&g.toWindow)
	}
	for a := range d {
		size, slack := max(math.Abs(lower[a]), math.Abs(upper[a])), math.Inf(1)
		if g.open[a] {
			slack = 1e-14 * size
		}
		g.outer[0][a], g.outer[1][a], g.pad[a] = lower[a]-slack, upper[a]+slack, (margin+1e-9)*g.toWindow.Transposed()[a].Norm()
		if size > 1e13*spacing {
			return nil, fault.Input("the window (%v) is too far from the origin to resolve a lattice spacing of %g; move it nearer", w, spacing)
		}
	}
	return g, nil
}

// Len returns the number of sites in the block.
func (g *Grid) Len() int { return g.Shape[0] * g.Shape[1] * g.Shape[2] }

// Span returns the most that the index along an axis that is not cyclic
// changes over the given distance.
func (g *Grid) Span(axis int, distance float64) float64 { return distance * g.dual[axis].Norm() }

// Distance returns the shortest distance between sites whose indices differ by lag.
func (g *Grid) Distance(lag linear.Vector) float64 { return g.Nearest(lag.Times(&g.Step), true).Norm() }

// Origin draws the position of site 0, in the window's units.
func (g *Grid) Origin(s *rng.Source) linear.Vector {
	if g.fixed {
		return g.corner
	}
	var shift linear.Vector
	for a := range g.Dim {
		shift[a] = s.Float64()
	}
	return g.corner.Plus(1, g.Nearest(shift.Times(&g.basis), false).Times(&g.toWindow))
}

// Nearest returns an image of x under the periods that is near the origin, and
// the nearest of all if exact is set.
func (g *Grid) Nearest(x linear.Vector, exact bool) linear.Vector {
	for a := range g.Cyclic {
		x = x.Plus(-math.Round(x.Dot(g.periodDual[a])), g.periods[a])
	}
	if !exact || g.Cyclic < 2 || g.periods[0].Dot(g.periods[1]) == 0 && g.periods[0].Dot(g.periods[2]) == 0 && g.periods[1].Dot(g.periods[2]) == 0 {
		return x
	}
	best, top := x, float64(g.Cyclic-2)
	for i := -1.0; i <= 1; i++ {
		for j := -1.0; j <= 1; j++ {
			for k := -top; k <= top; k++ {
				if y := x.Plus(1, linear.Vector{i, j, k}.Times(&g.periods)); y.Dot(y) < best.Dot(best) {
					best = y
				}
			}
		}
	}
	return best
}
