// Package planar is the geometry of a polygon of one or more pieces, with holes.
package planar

import (
	"math"
	"slices"
)

type point struct{ x, y float64 }

func (p point) minus(q point) point   { return point{p.x - q.x, p.y - q.y} }
func (p point) dot(q point) float64   { return p.x*q.x + p.y*q.y }
func (p point) cross(q point) float64 { return p.x*q.y - p.y*q.x }

// edge runs from a to b, with the polygon on its left.
type edge struct {
	a, b point
	ring int
}

// squared returns the squared distance from p to the edge.
func (e edge) squared(p point) float64 {
	along, to := e.b.minus(e.a), p.minus(e.a)
	switch t, length := to.dot(along), along.dot(along); {
	case t >= length:
		to = p.minus(e.b)
	case t > 0:
		return along.cross(to) / length * along.cross(to)
	}
	return to.dot(to)
}

// gap returns the squared distance between two edges that do not cross.
func (e edge) gap(f edge) float64 {
	return min(e.squared(f.a), e.squared(f.b), f.squared(e.a), f.squared(e.b))
}

// straddles reports whether f's ends are on opposite sides of e's line.
func (e edge) straddles(f edge) bool {
	along := e.b.minus(e.a)
	s, t := along.cross(f.a.minus(e.a)), along.cross(f.b.minus(e.a))
	return s < 0 && t > 0 || s > 0 && t < 0
}

// Polygon is what lies to the left of closed lines that touch only at vertices.
type Polygon struct {
	// Area is the area inside the outlines and outside the holes.
	Area float64

	origin point // subtracted from all vertices, to keep their digits
	edges  []edge
	tree   []bounds
}

// crossings visits the y at which each edge crosses the vertical line at x.
func (p *Polygon) crossings(x float64, visit func(y float64)) {
	p.near(bounds{point{x, math.Inf(-1)}, point{x, math.Inf(1)}}, 0, func(i int) {
		if e := &p.edges[i]; (e.a.x <= x) != (e.b.x <= x) {
			visit(e.a.y + (x-e.a.x)/(e.b.x-e.a.x)*(e.b.y-e.a.y))
		}
	})
}

// encloses reports whether an odd number of rings surround q.
func (p *Polygon) encloses(q point) (inside bool) {
	p.crossings(q.x, func(y float64) { inside = inside != (y > q.y) })
	return inside
}

// Encloses reports whether (x, y) is inside; on the boundary it may say either.
func (p *Polygon) Encloses(x, y float64) bool { return p.encloses(point{x, y}.minus(p.origin)) }

// Spans reports whether (x, y) lies within the polygon's bounding box.
func (p *Polygon) Spans(x, y float64) bool {
	return p.tree[1].squared(point{x, y}.minus(p.origin)) == 0
}

// Chords appends the ends of the intervals of y that are inside at x, in order.
func (p *Polygon) Chords(dst []float64, x float64) []float64 {
	n := len(dst)
	p.crossings(x-p.origin.x, func(y float64) { dst = append(dst, y+p.origin.y) })
	slices.Sort(dst[n:])
	return dst
}

// Holds reports whether the rectangle between two corners is inside, clear of the boundary.
func (p *Polygon) Holds(lower, upper []float64) bool {
	b := bounds{point{lower[0], lower[1]}.minus(p.origin), point{upper[0], upper[1]}.minus(p.origin)}
	rising, falling := edge{a: b.lo, b: b.hi}, edge{a: point{b.lo.x, b.hi.y}, b: point{b.hi.x, b.lo.y}}
	cut := false
	p.near(b, 0, func(i int) { cut = cut || p.edges[i].straddles(rising) || p.edges[i].straddles(falling) })
	return !cut && p.Encloses((lower[0]+upper[0])/2, (lower[1]+upper[1])/2)
}

// AreaBelow returns the area in which the given coordinate is less than t.
func (p *Polygon) AreaBelow(axis int, t float64) (area float64) {
	t -= []float64{p.origin.x, p.origin.y}[axis]
	for _, e := range p.edges {
		a, b := e.a, e.b
		if axis == 1 {
			a, b = point{b.y, b.x}, point{a.y, a.x}
		}
		if from, to := min(a.x, t), min(b.x, t); from != to {
			area -= (to - from) * (a.y + ((from+to)/2-a.x)/(b.x-a.x)*(b.y-a.y))
		}
	}
	return area
}
