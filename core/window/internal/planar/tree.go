package planar

import "math"

// The tree is a heap of bounding boxes: node k has the children 2k and 2k+1,
// and the second half holds the edges, whose order along the rings already
// keeps neighbours together.

type bounds struct{ lo, hi point }

func (e edge) bounds() bounds { return bounds{e.a, e.a}.join(bounds{e.b, e.b}) }

func (b bounds) join(c bounds) bounds {
	return bounds{point{min(b.lo.x, c.lo.x), min(b.lo.y, c.lo.y)}, point{max(b.hi.x, c.hi.x), max(b.hi.y, c.hi.y)}}
}

func (b bounds) squared(p point) float64 {
	dx, dy := max(b.lo.x-p.x, p.x-b.hi.x, 0), max(b.lo.y-p.y, p.y-b.hi.y, 0)
	return dx*dx + dy*dy
}

func (p *Polygon) buildTree() {
	leaves := 1
	for leaves < len(p.edges) {
		leaves *= 2
	}
	p.tree = make([]bounds, 2*leaves)
	const far = math.MaxFloat64
	for k := 2*leaves - 1; k > 0; k-- {
		switch {
		case k < leaves:
			p.tree[k] = p.tree[2*k].join(p.tree[2*k+1])
		case k-leaves < len(p.edges):
			p.tree[k] = p.edges[k-leaves].bounds()
		default:
			p.tree[k] = bounds{point{far, far}, point{-far, -far}}
		}
	}
}

// near visits, in order, the edges whose bounds come within margin of b along both axes.
func (p *Polygon) near(b bounds, margin float64, visit func(i int)) {
	leaves := len(p.tree) / 2
	for k := 1; ; k++ {
		for {
			n := &p.tree[k]
			if !(n.lo.x <= b.hi.x+margin && n.hi.x >= b.lo.x-margin && n.lo.y <= b.hi.y+margin && n.hi.y >= b.lo.y-margin) {
				break
			}
			if k >= leaves {
				if k-leaves < len(p.edges) {
					visit(k - leaves)
				}
				break
			}
			k *= 2
		}
		for k%2 == 1 {
			k /= 2
		}
		if k == 0 {
			return
		}
	}
}

// Distance returns the distance from (x, y) to the boundary, or +Inf if that is above limit.
func (p *Polygon) Distance(x, y, limit float64) float64 {
	start := math.Nextafter(limit*limit, math.Inf(1))
	if best := p.closest(1, point{x, y}.minus(p.origin), start); best < start {
		return math.Sqrt(best)
	}
	return math.Inf(1)
}

func (p *Polygon) closest(k int, q point, best float64) float64 {
	if leaves := len(p.tree) / 2; k >= leaves {
		return min(best, p.edges[k-leaves].squared(q))
	}
	child, first, second := 2*k, p.tree[2*k].squared(q), p.tree[2*k+1].squared(q)
	if second < first {
		child, first, second = child+1, second, first
	}
	if first < best {
		best = p.closest(child, q, best)
	}
	if second < best {
		best = p.closest(child^1, q, best)
	}
	return best
}
