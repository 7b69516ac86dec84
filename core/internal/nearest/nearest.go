// Package nearest finds the points near a place.
package nearest

//go:generate go run -C ../simd/gen ./nearest -pkg nearest -out ../../nearest/around_amd64.s -stubs ../../nearest/around_amd64.go

import (
	"context"
	"math"

	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/kdtree"
	"hyperlat/core/internal/memory"
	"hyperlat/core/internal/pairs"
	"hyperlat/core/internal/parallel"
)

type vector = [3]float64

// Tree is safe for concurrent use. With periods, it finds the images among the
// set's Shifts.
type Tree struct {
	kd     kdtree.Tree
	dim    int
	shifts []vector
}

// New builds the tree of one or more points.
func New(ctx context.Context, s pairs.Set) (*Tree, error) {
	n := len(s.Coords) / s.Dim
	if n > math.MaxInt32 {
		return nil, fault.Input("the search for nearest neighbours takes up to 2^31 − 1 points, not %d; crop the pattern", n)
	}
	if err := memory.Check(96*float64(n), "the search for nearest neighbours"); err != nil {
		return nil, err
	}
	sites := make([]kdtree.Site, n)
	for i := range sites {
		copy(sites[i].At[:], s.Coords[i*s.Dim:][:s.Dim])
		sites[i].ID = int32(i)
	}
	kd, err := kdtree.New(ctx, sites)
	return &Tree{kd, s.Dim, s.Shifts()}, err
}

func (t *Tree) gap(k int32, x *vector) float64 { return t.kd.Nodes[k].Gap(x[0], x[1], x[2]) }

func squared(p *kdtree.Site, x *vector) float64 {
	dx, dy, dz := p.At[0]-x[0], p.At[1]-x[1], p.At[2]-x[2]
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
	found := make([]Neighbor, len(t.kd.Sites))
	return found, parallel.Chunks(ctx, len(t.kd.Sites), 4096, func(_, lo, hi int) error {
		for _, p := range t.kd.Sites[lo:hi] {
			found[p.ID] = t.nearest(p, limit)
		}
		return nil
	})
}

// Nearest returns the nearest point closer than limit to each place, a row of places.
func (t *Tree) Nearest(ctx context.Context, places []float64, limit float64) ([]Neighbor, error) {
	found := make([]Neighbor, len(places)/t.dim)
	return found, parallel.Chunks(ctx, len(found), 4096, func(_, lo, hi int) error {
		for i := lo; i < hi; i++ {
			place := kdtree.Site{ID: -1}
			copy(place.At[:], places[i*t.dim:][:t.dim])
			found[i] = t.nearest(place, limit)
		}
		return nil
	})
}

// nearest returns the point nearest to p that has another id.
func (t *Tree) nearest(p kdtree.Site, limit float64) Neighbor {
	q := query{id: p.ID, best: limit * limit}
	for _, shift := range t.shifts {
		q.x = plus(p.At, shift)
		if t.gap(0, &q.x) < q.best {
			t.search(0, &q)
		}
	}
	if q.best == limit*limit {
		return Neighbor{Distance: math.Inf(1)}
	}
	return Neighbor{math.Sqrt(q.best), q.delta}
}

type query struct {
	x, delta vector
	id       int32
	best     float64
}

func (t *Tree) search(k int32, q *query) {
	n := &t.kd.Nodes[k]
	if n.Right == 0 {
		for i := n.Lo; i < n.Hi; i++ {
			p := &t.kd.Sites[i]
			if square := squared(p, &q.x); square < q.best && p.ID != q.id {
				q.best, q.delta = square, vector{p.At[0] - q.x[0], p.At[1] - q.x[1], p.At[2] - q.x[2]}
			}
		}
		return
	}
	first, second, near, far := k+1, n.Right, t.gap(k+1, &q.x), t.gap(n.Right, &q.x)
	if far < near {
		first, second, near, far = second, first, far, near
	}
	if near < q.best {
		t.search(first, q)
	}
	if far < q.best {
		t.search(second, q)
	}
}

// Within appends the squared distances from x to the points within radius of it.
func (t *Tree) Within(dst, x []float64, radius float64) []float64 {
	t.around(x, radius*radius, func(sites []kdtree.Site, x vector) {
		found, limit := dst, radius*radius
		for i := range sites {
			if square := squared(&sites[i], &x); square <= limit {
				found = append(found, square)
			}
		}
		dst = found
	})
	return dst
}

// EachWithin visits the points within radius of x, with their rows in the set and
// their squared distances.
func (t *Tree) EachWithin(x []float64, radius float64, visit func(row int, squared float64)) {
	t.around(x, radius*radius, func(sites []kdtree.Site, x vector) {
		for i := range sites {
			if square := squared(&sites[i], &x); square <= radius*radius {
				visit(int(sites[i].ID), square)
			}
		}
	})
}

// around visits runs of sites that hold all within a squared distance of an image of x, with that image.
func (t *Tree) around(x []float64, limit float64, visit func([]kdtree.Site, vector)) {
	var centre vector
	copy(centre[:], x)
	for _, shift := range t.shifts {
		moved := plus(centre, shift)
		t.descend(0, &moved, limit, visit)
	}
}

func (t *Tree) descend(k int32, x *vector, limit float64, visit func([]kdtree.Site, vector)) {
	switch n := &t.kd.Nodes[k]; {
	case t.gap(k, x) > limit:
	case n.Hi-n.Lo > 2*kdtree.LeafSize:
		t.descend(k+1, x, limit, visit)
		t.descend(n.Right, x, limit, visit)
	default:
		visit(t.kd.Sites[n.Lo:n.Hi], *x)
	}
}
