package planar

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"hyperlat/core/internal/fault"
)

// Rings may touch, at points or along edges. New reduces that to one case: it
// gives the rings a common vertex wherever they touch, drops the stretches that
// have the polygon on both sides or on neither, and links up the rest.

// Ring is a closed line: x₀, y₀, x₁, y₁, …, finite, in either sense. It may
// repeat its first vertex.
type Ring struct {
	// Name stands for the ring in errors.
	Name     string
	Vertices []float64
	Hole     bool
}

// New returns what lies inside the rings that are no holes, less the holes.
// Lines within slack of each other touch.
func New(ctx context.Context, rings []Ring, slack float64) (*Polygon, error) {
	p := &Polygon{}
	if first := rings[0].Vertices; len(first) > 1 {
		p.origin = point{first[0], first[1]}
	}
	for k, ring := range rings {
		if err := p.add(k, ring); err != nil {
			return nil, err
		}
	}
	p.buildTree()
	p.mergeVertices(ctx, slack)
	p.splitEdges(ctx, slack)
	if err := p.checkCrossings(ctx, rings); err != nil { // It also sees that those two were cut short.
		return nil, err
	}
	if p.dropShared(); len(p.edges) == 0 {
		return nil, fault.Input("the polygon encloses no area; list the vertices in order along its boundary")
	}
	p.buildTree()
	if err := p.checkNesting(ctx, rings); err != nil {
		return nil, err
	}
	p.link()
	return p, nil
}

// add appends the edges of ring k, turned so that the polygon is on their left.
func (p *Polygon) add(k int, ring Ring) error {
	if len(ring.Vertices)%2 != 0 {
		return fault.Input("%s has %d coordinates; give an x and a y for each vertex", ring.Name, len(ring.Vertices))
	}
	var vertices []point
	for v := range slices.Chunk(ring.Vertices, 2) {
		vertices = append(vertices, point{v[0], v[1]}.minus(p.origin))
	}
	vertices = slices.Compact(vertices)
	if len(vertices) > 1 && vertices[0] == vertices[len(vertices)-1] {
		vertices = vertices[1:]
	}
	if len(vertices) < 3 {
		return fault.Input("%s has %d distinct vertices; give at least 3", ring.Name, len(vertices))
	}
	area := 0.0
	for i := 2; i < len(vertices); i++ {
		area += vertices[i-1].minus(vertices[0]).cross(vertices[i].minus(vertices[0])) / 2
	}
	if (area > 0) == ring.Hole {
		slices.Reverse(vertices)
		area = -area
	}
	p.Area += area
	for i, v := range vertices {
		p.edges = append(p.edges, edge{v, vertices[(i+1)%len(vertices)], k})
	}
	return nil
}

// mergeVertices moves each vertex onto the first one within slack of it.
func (p *Polygon) mergeVertices(ctx context.Context, slack float64) {
	moved := map[point]point{}
	for i, e := range p.edges {
		if ctx.Err() != nil {
			return
		}
		p.near(bounds{e.a, e.a}, slack, func(j int) {
			v := p.edges[j].a
			_, done := moved[e.a]
			_, gone := moved[v]
			if gap := v.minus(e.a); j < i && !done && !gone && v != e.a && gap.dot(gap) <= slack*slack {
				moved[e.a] = v
			}
		})
	}
	for i := range p.edges {
		for _, end := range []*point{&p.edges[i].a, &p.edges[i].b} {
			if to, ok := moved[*end]; ok {
				*end = to
			}
		}
	}
	p.edges = slices.DeleteFunc(p.edges, func(e edge) bool { return e.a == e.b })
	p.buildTree()
}

// splitEdges cuts each edge at the vertices within slack of it.
func (p *Polygon) splitEdges(ctx context.Context, slack float64) {
	var parts []edge
	for _, e := range p.edges {
		if ctx.Err() != nil {
			return
		}
		var cuts []point
		p.near(e.bounds(), slack, func(j int) {
			if v := p.edges[j].a; v != e.a && v != e.b && e.squared(v) <= slack*slack {
				cuts = append(cuts, v)
			}
		})
		along := e.b.minus(e.a)
		slices.SortFunc(cuts, func(u, v point) int { return cmp.Compare(u.minus(v).dot(along), 0) })
		from := e.a
		for _, to := range append(slices.Compact(cuts), e.b) {
			parts, from = append(parts, edge{from, to, e.ring}), to
		}
	}
	p.edges = parts
	p.buildTree()
}

// checkCrossings refuses edges that pass through each other.
func (p *Polygon) checkCrossings(ctx context.Context, rings []Ring) error {
	for _, e := range p.edges {
		if err := ctx.Err(); err != nil {
			return err
		}
		crossed := -1
		p.near(e.bounds(), 0, func(j int) {
			if f := p.edges[j]; !e.meets(f) && e.straddles(f) && f.straddles(e) {
				crossed = f.ring
			}
		})
		if crossed >= 0 {
			other := rings[crossed].Name
			if crossed == e.ring {
				other = "itself"
			}
			return fault.Input("%s crosses %s, on %s; list the vertices in order along the boundary, and let rings touch at most", rings[e.ring].Name, other, p.describe(e))
		}
	}
	return nil
}

// meets reports whether two edges have an end in common.
func (e edge) meets(f edge) bool { return e.a == f.a || e.a == f.b || e.b == f.a || e.b == f.b }

func (p *Polygon) describe(e edge) string {
	return fmt.Sprintf("the edge from (%.12g, %.12g) to (%.12g, %.12g)", e.a.x+p.origin.x, e.a.y+p.origin.y, e.b.x+p.origin.x, e.b.y+p.origin.y)
}

// dropShared removes the pairs of edges that run between two vertices in opposite senses.
func (p *Polygon) dropShared() {
	excess := map[[2]point]int{}
	for _, e := range p.edges {
		excess[[2]point{e.a, e.b}]++
		excess[[2]point{e.b, e.a}]--
	}
	p.edges = slices.DeleteFunc(p.edges, func(e edge) bool {
		excess[[2]point{e.a, e.b}]--
		return excess[[2]point{e.a, e.b}] < 0
	})
}

// leaving returns the edges that start at each vertex.
func (p *Polygon) leaving() map[point][]int {
	from := make(map[point][]int, len(p.edges))
	for i, e := range p.edges {
		from[e.a] = append(from[e.a], i)
	}
	return from
}

// checkNesting refuses rings that cover a place twice, or cut away what is not there.
func (p *Polygon) checkNesting(ctx context.Context, rings []Ring) error {
	leaving := p.leaving()
	for i, e := range slices.Backward(p.edges) { // Of two rings at odds, the later one is named.
		// What lies beside a line can change only where it touches another.
		if i > 0 && p.edges[i-1].b == e.a && len(leaving[e.a]) == 1 {
			continue
		}
		if err := ctx.Err(); err != nil {
			return err
		}
		twice := slices.ContainsFunc(leaving[e.a], func(j int) bool { return j != i && p.edges[j].b == e.b })
		ring := rings[e.ring]
		switch {
		case !twice && p.coverLeftOf(e) == 1:
		case ring.Hole:
			return fault.Input("%s lies outside the outline or inside another hole, at %s; each hole must be cut from the polygon itself", ring.Name, p.describe(e))
		default:
			return fault.Input("%s overlaps itself or another piece, at %s; list the vertices in order along the boundary, and give a ring inside a piece as a hole", ring.Name, p.describe(e))
		}
	}
	return nil
}

// coverLeftOf returns the winding number just to the left of an edge, from the
// other edges that cross a ray from its middle.
func (p *Polygon) coverLeftOf(e edge) (cover int) {
	middle := point{(e.a.x + e.b.x) / 2, (e.a.y + e.b.y) / 2}
	ray, turn := bounds{middle, point{middle.x, math.Inf(1)}}, func(v point) point { return v }
	if along := e.b.minus(e.a); math.Abs(along.y) > math.Abs(along.x) {
		// The ray runs along x, and a quarter turn makes it point up.
		ray, turn = bounds{middle, point{math.Inf(1), middle.y}}, func(v point) point { return point{-v.y, v.x} }
	}
	q := turn(middle)
	p.near(ray, 0, func(j int) {
		f := p.edges[j]
		a, b := turn(f.a), turn(f.b)
		if f.a == e.a && f.b == e.b || (a.x <= q.x) == (b.x <= q.x) || a.y+(q.x-a.x)/(b.x-a.x)*(b.y-a.y) <= q.y {
			return
		}
		cover += cmp.Compare(a.x, b.x)
	})
	if turn(e.b).x < turn(e.a).x { // The ray left by the right side.
		cover++
	}
	return cover
}

// link puts the edges in order along closed lines, and numbers those as the rings.
func (p *Polygon) link() {
	leaving, linked := p.leaving(), make([]edge, 0, len(p.edges))
	for ring, first := range p.edges {
		// As many edges leave a vertex as reach it, so a line ends where it began.
		for at := first.a; len(leaving[at]) > 0; {
			e := p.edges[leaving[at][0]]
			leaving[at] = leaving[at][1:]
			linked, at = append(linked, edge{e.a, e.b, ring}), e.b
		}
	}
	p.edges = linked
	p.buildTree()
}
