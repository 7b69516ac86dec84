// Package nearest finds the points near a place, with a k-d tree. The tree
// splits at medians and keeps tight bounds, so clusters and duplicates cost no
// more than even points.
package nearest

//go:generate go run -C ../simd/gen ./nearest -pkg nearest -out ../../nearest/around_amd64.s -stubs ../../nearest/around_amd64.go

import (
	"context"
	"math"
	"math/bits"

	"hyperlat/core/internal/memory"
	"hyperlat/core/internal/pairs"
	"hyperlat/core/internal/parallel"
	"hyperlat/core/internal/rng"
)

type vector = [3]float64

type point struct {
	x  vector
	id int
}

type node struct {
	lower, upper vector
	from, to     int
}

const leafSize = 16

// Tree is safe for concurrent use. With periods, it finds the images among the
// set's Shifts.
type Tree struct {
	dim    int
	points []point
	nodes  []node // a heap: node k has the children 2k and 2k+1
	shifts []vector
}

// New builds the tree of one or more points.
func New(ctx context.Context, s pairs.Set) (*Tree, error) {
	n := len(s.Coords) / s.Dim
	if err := memory.Check(96*float64(n), "the search for nearest neighbours"); err != nil {
		return nil, err
	}
	depth := bits.Len(uint((n - 1) / leafSize))
	t := &Tree{dim: s.Dim, points: make([]point, n), nodes: make([]node, 2<<depth), shifts: s.Shifts()}
	for i := range t.points {
		copy(t.points[i].x[:], s.Coords[i*s.Dim:][:s.Dim])
		t.points[i].id = i
	}
	t.nodes[1].to = n
	for level := range depth + 1 {
		err := parallel.Chunks(ctx, 1<<level, 1+1<<level/256, func(_, lo, hi int) error {
			for k := lo; k < hi; k++ {
				t.split(1<<level + k)
			}
			return nil
		})
		if err != nil {
			return nil, err
		}
	}
	return t, nil
}

// split finds the bounds of node k, and halves it across its longest side.
func (t *Tree) split(k int) {
	n := &t.nodes[k]
	points, axis := t.points[n.from:n.to], 0
	for a := range t.dim {
		lo, hi := points[0].x[a], points[0].x[a]
		for i := range points {
			if v := points[i].x[a]; v < lo {
				lo = v
			} else if v > hi {
				hi = v
			}
		}
		if n.lower[a], n.upper[a] = lo, hi; hi-lo > n.upper[axis]-n.lower[axis] {
			axis = a
		}
	}
	if 2*k >= len(t.nodes) {
		return
	}
	// Hoare's selection; random pivots make no order of the input slow.
	half, random := len(points)/2, rng.New(uint64(k))
	for lo, hi := 0, len(points)-1; lo < hi; {
		pivot, i, j := points[lo+random.IntN(hi-lo+1)].x[axis], lo, hi
		for i <= j {
			for points[i].x[axis] < pivot {
				i++
			}
			for points[j].x[axis] > pivot {
				j--
			}
			if i <= j {
				points[i], points[j] = points[j], points[i]
				i, j = i+1, j-1
			}
		}
		if j < half {
			lo = i
		}
		if half < i {
			hi = j
		}
	}
	t.nodes[2*k], t.nodes[2*k+1] = node{from: n.from, to: n.from + half}, node{from: n.from + half, to: n.to}
}

func (n *node) squared(x *vector) (sum float64) {
	for a, v := range x {
		if v < n.lower[a] {
			sum += (n.lower[a] - v) * (n.lower[a] - v)
		} else if v > n.upper[a] {
			sum += (v - n.upper[a]) * (v - n.upper[a])
		}
	}
	return sum
}

func (p *point) squared(x *vector) float64 {
	dx, dy, dz := p.x[0]-x[0], p.x[1]-x[1], p.x[2]-x[2]
	return dx*dx + dy*dy + dz*dz
}

func plus(x, y vector) vector { return vector{x[0] + y[0], x[1] + y[1], x[2] + y[2]} }

// Neighbor is the nearest other point.
type Neighbor struct {
	// Distance is +Inf if there is none within the limit.
	Distance float64
	// Delta runs from the point to its neighbour.
	Delta [3]float64
}

// Neighbors returns each point's nearest neighbour closer than limit.
func (t *Tree) Neighbors(ctx context.Context, limit float64) ([]Neighbor, error) {
	found := make([]Neighbor, len(t.points))
	return found, parallel.Chunks(ctx, len(t.points), 4096, func(_, lo, hi int) error {
		for _, p := range t.points[lo:hi] {
			found[p.id] = t.nearest(p, limit)
		}
		return nil
	})
}

// Nearest returns the nearest point closer than limit to each place, a row of places.
func (t *Tree) Nearest(ctx context.Context, places []float64, limit float64) ([]Neighbor, error) {
	found := make([]Neighbor, len(places)/t.dim)
	return found, parallel.Chunks(ctx, len(found), 4096, func(_, lo, hi int) error {
		for i := lo; i < hi; i++ {
			place := point{id: -1}
			copy(place.x[:], places[i*t.dim:][:t.dim])
			found[i] = t.nearest(place, limit)
		}
		return nil
	})
}

// nearest returns the point nearest to p that has another id.
func (t *Tree) nearest(p point, limit float64) Neighbor {
	q := query{id: p.id, best: limit * limit}
	for _, shift := range t.shifts {
		q.x = plus(p.x, shift)
		if t.nodes[1].squared(&q.x) < q.best {
			t.search(1, &q)
		}
	}
	if q.best == limit*limit {
		return Neighbor{Distance: math.Inf(1)}
	}
	return Neighbor{math.Sqrt(q.best), q.delta}
}

type query struct {
	x, delta vector
	id       int
	best     float64
}

func (t *Tree) search(k int, q *query) {
	if 2*k >= len(t.nodes) {
		for i := t.nodes[k].from; i < t.nodes[k].to; i++ {
			p := &t.points[i]
			if squared := p.squared(&q.x); squared < q.best && p.id != q.id {
				q.best, q.delta = squared, vector{p.x[0] - q.x[0], p.x[1] - q.x[1], p.x[2] - q.x[2]}
			}
		}
		return
	}
	child, near, far := 2*k, t.nodes[2*k].squared(&q.x), t.nodes[2*k+1].squared(&q.x)
	if far < near {
		child, near, far = child+1, far, near
	}
	if near < q.best {
		t.search(child, q)
	}
	if far < q.best {
		t.search(child^1, q)
	}
}

// Within appends the squared distances from x to the points within radius of it.
func (t *Tree) Within(dst, x []float64, radius float64) []float64 {
	var centre vector
	copy(centre[:], x)
	for _, shift := range t.shifts {
		moved := plus(centre, shift)
		dst = t.collect(dst, 1, &moved, radius*radius)
	}
	return dst
}

func (t *Tree) collect(dst []float64, k int, x *vector, limit float64) []float64 {
	n := &t.nodes[k]
	if n.squared(x) > limit {
		return dst
	}
	if n.to-n.from > 2*leafSize {
		return t.collect(t.collect(dst, 2*k, x, limit), 2*k+1, x, limit)
	}
	for i := n.from; i < n.to; i++ {
		if squared := t.points[i].squared(x); squared <= limit {
			dst = append(dst, squared)
		}
	}
	return dst
}
