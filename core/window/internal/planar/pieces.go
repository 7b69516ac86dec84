package planar

import (
	"context"
	"math"

	"hyperlat/core/internal/memory"
)

// A ragged polygon crosses its shifted copy in hundreds of places, too many to
// visit for each pair of points. By Green's theorem, with Φ = ∫ x dy along a ring,
//
//	c(h) = Σ_crossings ±(Φ on W + h − Φ on W) + Σ_rings area·(1[v − h ∈ W] + 1[v + h ∈ W]),
//
// where v is the ring's first vertex. As long as two edges keep crossing, their
// term is a quadratic in h. So a quadtree over h sums, for each square, the terms
// that hold all over it, and lists the few that come and go. A shift that puts
// a vertex on an edge is left to Index, which needs no decision there.

// quadratic has the coefficients of 1, u, v, u², v² and uv.
type quadratic [6]float64

func (q *quadratic) at(u, v float64) float64 {
	return q[0] + u*(q[1]+u*q[3]+v*q[5]) + v*(q[2]+v*q[4])
}

// add adds the quadratic f, which it samples.
func (q *quadratic) add(f func(u, v float64) float64) {
	o, east, west, north, south := f(0, 0), f(1, 0), f(-1, 0), f(0, 1), f(0, -1)
	for i, c := range [6]float64{o, (east - west) / 2, (north - south) / 2, (east+west)/2 - o, (north+south)/2 - o, f(1, 1) - east - north + o} {
		q[i] += c
	}
}

// crossing is edge e of W and edge f of W + h, which are not parallel.
type crossing struct {
	// They cross if (offset + h) × u and (offset + h) × v both lie from 0 to size.
	offset, u, v point
	size, margin float64
	e, f         int32
}

// piece is a square of shifts.
type piece struct {
	centre   point
	half     float64
	children int // the first of four, or 0
	sum      quadratic
	// crossings and anchors are the terms that are not in sum.
	crossings, anchors []int32
}

// anchor is a ring's term for one sign of h.
type anchor struct {
	vertex     point
	sign, area float64
}

type pieces struct {
	*Index
	potential []float64 // Φ at the start of each edge
	crossings []crossing
	anchors   []anchor
	tree      []piece
}

const (
	fewTerms   = 10
	maxDepth   = 9
	maxEntries = 1 << 21
)

// Piecewise returns x.Covariance, to rounding, for shifts up to reach ≤ x.Reach,
// in a form whose cost hardly grows with the number of vertices.
func (x *Index) Piecewise(ctx context.Context, reach float64) (func(h []float64) float64, error) {
	terms := 0
	for k := range x.sectors {
		for _, pair := range x.sectors[k].pairs {
			if pair.gap <= reach {
				terms++
			}
		}
	}
	if terms <= fewTerms*sectors {
		return x.Covariance, nil
	}
	if err := memory.Check(128*float64(terms)+64*maxEntries, "the set covariance of a polygon with so many vertices"); err != nil {
		return nil, err
	}
	t := &pieces{Index: x}
	if err := t.plant(ctx, reach); err != nil {
		return nil, err
	}
	for first, depth, entries := 0, 0, 0; depth < maxDepth && entries < maxEntries; depth++ {
		end := len(t.tree)
		for entries = 0; first < end; first++ {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			// c is even, so only hx ≥ 0 is needed.
			p := t.tree[first]
			if len(p.crossings) > fewTerms && p.centre.x >= 0 && math.Hypot(p.centre.x, p.centre.y)-1.5*p.half <= reach {
				t.tree[first] = piece{centre: p.centre, children: len(t.tree)}
				for quarter := range 4 {
					t.tree = append(t.tree, t.quarter(&p, float64(quarter/2)-0.5, float64(quarter%2)-0.5))
					entries += len(t.tree[len(t.tree)-1].crossings)
				}
			}
		}
	}
	return t.covariance, nil
}

// plant lists all the terms, in the root of the tree.
func (t *pieces) plant(ctx context.Context, reach float64) error {
	p, root := t.polygon, piece{half: reach}
	diagonal := p.tree[1].hi.minus(p.tree[1].lo)
	total, start := 0.0, 0
	for i, e := range p.edges {
		if err := ctx.Err(); err != nil {
			return err
		}
		t.potential, total = append(t.potential, total), total+(e.a.x+e.b.x)/2*(e.b.y-e.a.y)
		if i+1 == len(p.edges) || p.edges[i+1].ring != e.ring {
			root.anchors = append(root.anchors, int32(len(t.anchors)), int32(len(t.anchors)+1))
			t.anchors = append(t.anchors, anchor{p.edges[start].a, 1, total}, anchor{p.edges[start].a, -1, total})
			total, start = 0, i+1
		}
		p.near(e.bounds(), reach, func(j int) {
			f := p.edges[j]
			c := crossing{offset: f.a.minus(e.a), u: e.b.minus(e.a), v: f.b.minus(f.a), e: int32(i), f: int32(j)}
			if c.size = c.u.cross(c.v); c.size < 0 {
				c.u, c.v, c.size = e.a.minus(e.b), f.a.minus(f.b), -c.size
			}
			if c.margin = 1e-12 * (diagonal.x + diagonal.y) * math.Sqrt(c.u.dot(c.u)+c.v.dot(c.v)); c.size > 0 {
				root.crossings, t.crossings = append(root.crossings, int32(len(t.crossings))), append(t.crossings, c)
			}
		})
	}
	t.tree = []piece{root}
	return nil
}

// status says whether the edges surely cross, or surely do not, for all shifts
// within half of h along both axes.
func (c *crossing) status(h point, half float64) (always, never bool) {
	d := point{c.offset.x + h.x, c.offset.y + h.y}
	a, b := math.Abs(d.cross(c.u)-c.size/2)-c.size/2, math.Abs(d.cross(c.v)-c.size/2)-c.size/2
	da, db := half*(math.Abs(c.u.x)+math.Abs(c.u.y))+c.margin, half*(math.Abs(c.v.x)+math.Abs(c.v.y))+c.margin
	return a < -da && b < -db, a > da || b > db
}

// term returns the term of two edges that cross at the shift h.
func (t *pieces) term(c *crossing, h point) float64 {
	e, f := &t.polygon.edges[c.e], &t.polygon.edges[c.f]
	u, v, d := e.b.minus(e.a), f.b.minus(f.a), point{c.offset.x + h.x, c.offset.y + h.y}
	// The place on f is projected from that on e, so that between nearly parallel
	// edges their errors cancel.
	onE := d.cross(c.v) / c.size
	onF := (onE*u.dot(v) - d.dot(v)) / v.dot(v)
	difference := t.potential[c.f] - t.potential[c.e] + onF*v.y*(f.a.x+onF*v.x/2) + h.x*(f.a.y+onF*v.y) - onE*u.y*(e.a.x+onE*u.x/2)
	if u == c.u {
		return -difference
	}
	return difference
}

func (a anchor) moved(h point) point { return point{a.vertex.x + a.sign*h.x, a.vertex.y + a.sign*h.y} }

// quarter returns the quarter of a piece whose centre is at (u0, v0) in it.
func (t *pieces) quarter(parent *piece, u0, v0 float64) piece {
	p, edges := piece{centre: point{parent.centre.x + u0*parent.half, parent.centre.y + v0*parent.half}, half: parent.half / 2}, t.polygon.edges
	p.sum.add(func(u, v float64) float64 { return parent.sum.at(u0+u/2, v0+v/2) })
	for _, i := range parent.crossings {
		c := &t.crossings[i]
		always, never := c.status(p.centre, p.half)
		if always {
			p.sum.add(func(u, v float64) float64 { return t.term(c, point{p.centre.x + u*p.half, p.centre.y + v*p.half}) })
		} else if !never {
			// Nearly parallel edges may be in line and yet far apart.
			e, f := &edges[c.e], &edges[c.f]
			if math.Abs(c.offset.x+p.centre.x+(f.b.x-f.a.x-e.b.x+e.a.x)/2) <= 1.01*(p.half+(math.Abs(c.u.x)+math.Abs(c.v.x))/2) &&
				math.Abs(c.offset.y+p.centre.y+(f.b.y-f.a.y-e.b.y+e.a.y)/2) <= 1.01*(p.half+(math.Abs(c.u.y)+math.Abs(c.v.y))/2) {
				p.crossings = append(p.crossings, i)
			}
		}
	}
	for _, i := range parent.anchors {
		if q, clear := t.anchors[i].moved(p.centre), 2.1*p.half*p.half; t.polygon.closest(1, q, clear) < clear {
			p.anchors = append(p.anchors, i)
		} else if t.polygon.encloses(q) {
			p.sum[0] += t.anchors[i].area
		}
	}
	return p
}

func (t *pieces) covariance(shift []float64) float64 {
	h, p := point{shift[0], shift[1]}, &t.tree[0]
	if h.x < 0 {
		h = point{-h.x, -h.y}
	}
	for p.children > 0 {
		child := p.children
		if h.x >= p.centre.x {
			child += 2
		}
		if h.y >= p.centre.y {
			child++
		}
		p = &t.tree[child]
	}
	sum := p.sum.at((h.x-p.centre.x)/p.half, (h.y-p.centre.y)/p.half)
	for _, i := range p.crossings {
		if always, never := t.crossings[i].status(h, 0); always {
			sum += t.term(&t.crossings[i], h)
		} else if !never {
			return t.Index.Covariance(shift)
		}
	}
	for _, i := range p.anchors {
		if t.polygon.encloses(t.anchors[i].moved(h)) {
			sum += t.anchors[i].area
		}
	}
	return t.polygon.settle(sum)
}
