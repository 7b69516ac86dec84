// Package kdtree builds the k-d tree that neighbour searches and tessellations walk. It splits
// at medians and keeps tight bounds, so it adapts to clusters and uneven weights, as a grid would not.
package kdtree

import (
	"context"
	"math"
	"math/bits"
	"slices"

	"hyperlat/core/internal/linear"
	"hyperlat/core/internal/parallel"
)

// Site is a point, with its weight W and its row ID.
type Site struct {
	At linear.Vector
	W  float64
	ID int32
}

// Node is the box around Sites[Lo:Hi]. Its children are the next node and the node
// Right, which is 0 for a leaf.
type Node struct {
	Lower, Upper linear.Vector
	// W is the largest weight, and First the lowest ID.
	W                    float64
	First, Lo, Hi, Right int32
}

// Tree has its root at Nodes[0].
type Tree struct {
	Sites []Site
	Nodes []Node
}

// LeafSize is the most sites in a leaf.
const LeafSize = 16

// Bytes is the memory of a tree for each site.
const Bytes = 40 + 2*72/LeafSize

// New returns the tree of the sites, which it reorders and keeps. There must be at least one.
func New(ctx context.Context, sites []Site) (Tree, error) {
	leaves := (len(sites) + LeafSize - 1) / LeafSize
	t := Tree{Sites: sites, Nodes: make([]Node, 2*leaves-1)}
	t.Nodes[0].Hi = int32(len(sites))
	// A subtree of this size takes a millisecond or two. Larger ones are split a level at a time.
	const small = 1 << 14
	var upper []int32
	for level := []int32{0}; len(level) > 0; {
		err := parallel.For(ctx, len(level), func(_, i int) error {
			if n := &t.Nodes[level[i]]; n.Hi-n.Lo <= small {
				t.grow(ctx, level[i])
			} else {
				t.split(ctx, level[i])
			}
			return ctx.Err()
		})
		if err != nil {
			return Tree{}, err
		}
		var next []int32
		for _, k := range level {
			if n := &t.Nodes[k]; n.Hi-n.Lo > small {
				upper, next = append(upper, k), append(next, k+1, n.Right)
			}
		}
		level = next
	}
	for _, k := range slices.Backward(upper) {
		t.join(k)
	}
	return t, nil
}

// grow builds the whole subtree of node k.
func (t *Tree) grow(ctx context.Context, k int32) {
	n := &t.Nodes[k]
	if n.Hi-n.Lo > LeafSize {
		t.split(ctx, k)
		t.grow(ctx, k+1)
		t.grow(ctx, n.Right)
		t.join(k)
		return
	}
	n.Lower, n.Upper = bounds(t.Sites[n.Lo:n.Hi], 1)
	n.W, n.First = math.Inf(-1), math.MaxInt32
	for _, s := range t.Sites[n.Lo:n.Hi] {
		n.W, n.First = max(n.W, s.W), min(n.First, s.ID)
	}
}

// bounds returns the box around every step-th site.
func bounds(sites []Site, step int) (lower, upper linear.Vector) {
	x0, y0, z0 := sites[0].At[0], sites[0].At[1], sites[0].At[2]
	x1, y1, z1 := -x0, -y0, -z0 // Go's min is quicker than its max.
	for i := step; i < len(sites); i += step {
		at := &sites[i].At
		x0, y0, z0 = min(x0, at[0]), min(y0, at[1]), min(z0, at[2])
		x1, y1, z1 = min(x1, -at[0]), min(y1, -at[1]), min(z1, -at[2])
	}
	return linear.Vector{x0, y0, z0}, linear.Vector{-x1, -y1, -z1}
}

// split shares the leaves of node k between its children, across its longest side.
func (t *Tree) split(ctx context.Context, k int32) {
	n := &t.Nodes[k]
	sites := t.Sites[n.Lo:n.Hi]
	// A sample finds the longest side. An odd step does not keep to one row of most lattices.
	lower, upper := bounds(sites, len(sites)/32|1)
	sides := upper.Plus(-1, lower)
	axis := slices.Index(sides[:], slices.Max(sides[:]))
	leaves := (n.Hi - n.Lo + LeafSize - 1) / LeafSize / 2
	middle := n.Lo + leaves*LeafSize
	selectLowest(ctx, sites, int(middle-n.Lo), axis)
	n.Right = k + 2*leaves
	t.Nodes[k+1], t.Nodes[n.Right] = Node{Lo: n.Lo, Hi: middle}, Node{Lo: middle, Hi: n.Hi}
}

func (t *Tree) join(k int32) {
	n := &t.Nodes[k]
	left, right := &t.Nodes[k+1], &t.Nodes[n.Right]
	for a := range n.Lower {
		n.Lower[a], n.Upper[a] = min(left.Lower[a], right.Lower[a]), max(left.Upper[a], right.Upper[a])
	}
	n.W, n.First = max(left.W, right.W), min(left.First, right.First)
}

// selectLowest moves the k sites that are lowest along an axis to the front.
func selectLowest(ctx context.Context, sites []Site, k, axis int) {
	for state := uint64(len(sites)); k > 0 && k < len(sites); {
		if len(sites) > 1<<16 && ctx.Err() != nil {
			return
		}
		var three [3]float64
		for i := range three {
			state = state*6364136223846793005 + 1442695040888963407 // Knuth's generator
			three[i] = sites[(state>>32)*uint64(len(sites))>>32].At[axis]
		}
		pivot := max(min(three[0], three[1]), min(max(three[0], three[1]), three[2]))
		below := partition(sites, axis, pivot)
		if below == 0 { // The pivot is the least, and those that tie with it are in place.
			below = partition(sites, axis, math.Nextafter(pivot, math.Inf(1)))
			if k <= below {
				return
			}
		}
		if k < below {
			sites = sites[:below]
		} else {
			sites, k = sites[below:], k-below
		}
	}
}

// partition moves the sites below the pivot to the front, and counts them. It compares
// 64 at a time, since a branch on each could not be predicted.
func partition(sites []Site, axis int, pivot float64) (below int) {
	for first := 0; first < len(sites); first += 64 {
		block, lower := sites[first:min(first+64, len(sites))], uint64(0)
		for i := len(block) - 1; i >= 0; i-- {
			bit := uint64(0)
			if block[i].At[axis] < pivot {
				bit = 1
			}
			lower = 2*lower + bit
		}
		for ; lower != 0; lower &= lower - 1 {
			i := bits.TrailingZeros64(lower)
			block[i], sites[below] = sites[below], block[i]
			below++
		}
	}
	return below
}

// Subtrees returns, in order, the largest nodes that hold at most so many sites, or are leaves.
func (t *Tree) Subtrees(dst []int32, k int32, most int32) []int32 {
	n := &t.Nodes[k]
	if n.Hi-n.Lo <= most || n.Right == 0 {
		return append(dst, k)
	}
	return t.Subtrees(t.Subtrees(dst, k+1, most), n.Right, most)
}

// Spacing returns the mean spacing of a node's sites. If they lie near a plane or
// a line, it is their spacing in it.
func (n *Node) Spacing() float64 {
	sides := n.Upper.Plus(-1, n.Lower)
	slices.Sort(sides[:])
	each := sides[2] / float64(n.Hi-n.Lo)
	return max(each, math.Sqrt(each*sides[1]), math.Cbrt(each*sides[1]*sides[0]))
}

// Gap returns the squared distance from a place to the node's box.
func (n *Node) Gap(x, y, z float64) float64 {
	dx := min(x-n.Lower[0], n.Upper[0]-x, 0)
	dy := min(y-n.Lower[1], n.Upper[1]-y, 0)
	dz := min(z-n.Lower[2], n.Upper[2]-z, 0)
	return dx*dx + dy*dy + dz*dz
}
