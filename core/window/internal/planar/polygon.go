// Package planar is the geometry of a polygon with holes.
package planar

import (
	"fmt"
	"math"
	"slices"

	"hyperlat/core/internal/fault"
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

// Polygon is a simple ring, less the simple rings inside it.
type Polygon struct {
	// Area is the area inside the outline and outside the holes.
	Area float64

	origin point // subtracted from all vertices, to keep their digits
	edges  []edge
	tree   []bounds
}

// New returns the polygon whose outline is the first ring. A ring is x₀, y₀,
// x₁, y₁, …, finite, in either sense; it may repeat its first vertex.
func New(rings [][]float64) (*Polygon, error) {
	p := &Polygon{}
	var starts []int
	for k, ring := range rings {
		if len(ring)%2 != 0 {
			return nil, fault.Input("%s has %d coordinates; give an x and a y for each vertex", ringName(k), len(ring))
		}
		if k == 0 && len(ring) > 0 {
			p.origin = point{ring[0], ring[1]}
		}
		var vertices []point
		for i := 0; i < len(ring); i += 2 {
			vertices = append(vertices, point{ring[i], ring[i+1]}.minus(p.origin))
		}
		if vertices = slices.Compact(vertices); len(vertices) > 1 && vertices[0] == vertices[len(vertices)-1] {
			vertices = vertices[1:]
		}
		if len(vertices) < 3 {
			return nil, fault.Input("%s has %d distinct vertices; give at least 3", ringName(k), len(vertices))
		}
		area := 0.0
		for i := 2; i < len(vertices); i++ {
			area += vertices[i-1].minus(vertices[0]).cross(vertices[i].minus(vertices[0])) / 2
		}
		if (area > 0) != (k == 0) {
			slices.Reverse(vertices)
			area = -area
		}
		p.Area += area
		starts = append(starts, len(p.edges))
		for i, v := range vertices {
			p.edges = append(p.edges, edge{v, vertices[(i+1)%len(vertices)], k})
		}
	}
	p.buildTree()
	starts = append(starts, len(p.edges))
	if err := p.checkSimple(starts); err != nil {
		return nil, err
	}
	for k := 1; k < len(rings); k++ {
		if !p.encloses(p.edges[starts[k]].a, k) {
			return nil, fault.Input("%s lies outside the outline or inside another hole; each hole must be cut from the polygon itself", ringName(k))
		}
	}
	return p, nil
}

func ringName(k int) string {
	if k == 0 {
		return "the polygon's outline"
	}
	return fmt.Sprintf("the polygon's hole %d", k)
}

// checkSimple refuses edges that meet anywhere but end to end. Ring k has the
// edges from starts[k] to starts[k+1].
func (p *Polygon) checkSimple(starts []int) (err error) {
	for i, e := range p.edges {
		p.near(e.bounds(), 0, func(j int) {
			f := p.edges[j]
			if j <= i || err != nil {
				return
			}
			if e.ring == f.ring && (j == i+1 || i == starts[e.ring] && j == starts[e.ring+1]-1) {
				if u, v := e.b.minus(e.a), f.b.minus(f.a); u.cross(v) != 0 || u.dot(v) > 0 {
					return
				}
			} else if !(e.straddles(f) && f.straddles(e)) && e.gap(f) > 0 {
				return
			}
			other := "itself"
			if f.ring != e.ring {
				other = ringName(f.ring)
			}
			err = fault.Input("%s crosses or touches %s, on the edge from (%g, %g) to (%g, %g); list the vertices in order along the boundary, and keep the rings apart",
				ringName(e.ring), other, e.a.x+p.origin.x, e.a.y+p.origin.y, e.b.x+p.origin.x, e.b.y+p.origin.y)
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// crossings visits the y at which each edge crosses the vertical line at x.
func (p *Polygon) crossings(x float64, visit func(y float64, ring int)) {
	p.near(bounds{point{x, math.Inf(-1)}, point{x, math.Inf(1)}}, 0, func(i int) {
		if e := &p.edges[i]; (e.a.x <= x) != (e.b.x <= x) {
			visit(e.a.y+(x-e.a.x)/(e.b.x-e.a.x)*(e.b.y-e.a.y), e.ring)
		}
	})
}

// encloses reports whether an odd number of rings, skip apart, surround q.
func (p *Polygon) encloses(q point, skip int) (inside bool) {
	p.crossings(q.x, func(y float64, ring int) { inside = inside != (y > q.y && ring != skip) })
	return inside
}

// Encloses reports whether (x, y) is inside; on the boundary it may say either.
func (p *Polygon) Encloses(x, y float64) bool { return p.encloses(point{x, y}.minus(p.origin), -1) }

// Chords appends the ends of the intervals of y that are inside at x, in order.
func (p *Polygon) Chords(dst []float64, x float64) []float64 {
	n := len(dst)
	p.crossings(x-p.origin.x, func(y float64, _ int) { dst = append(dst, y+p.origin.y) })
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
