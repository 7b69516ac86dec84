package nufft

import (
	"context"
	"math"
	"sync"

	"hyperlat/core/internal/fft"
	"hyperlat/core/internal/memory"
	"hyperlat/core/internal/parallel"
)

// layout is one way to meet the tolerance: the narrower the kernel, the larger
// the grid. Costs are rough nanoseconds on a processor with AVX2. They do not
// depend on the machine at hand, so neither does the choice.
type layout struct {
	width int
	edge  float64
	sizes []int
}

// layouts returns the smallest grid for each width that can meet the tolerance.
func layouts(modes []int, tolerance float64) []layout {
	var all []layout
	for width := minWidth; width <= maxWidth; width++ {
		l := layout{width: width, edge: widestEdge(width, len(modes), tolerance)}
		if l.edge == 0 {
			continue
		}
		for _, m := range modes {
			least := max(float64(m)/l.edge, float64(width))
			l.sizes = append(l.sizes, 4*fft.NextFast(int(math.Ceil(least/4))))
		}
		all = append(all, l)
	}
	return all
}

// pointCost is the cost of sorting and spreading a point.
func (l layout) pointCost() float64 {
	d, vectors := float64(len(l.sizes)), float64((l.width+6)/4)
	return 4*d + 2*d*vectors + 0.5*vectors*math.Pow(float64(l.width), d-1)
}

// gridCost is the cost of clearing and transforming the grid.
func (l layout) gridCost(modes []int) float64 {
	values, last := l.cells()/2, len(modes)-1
	cost := 2 * values
	for a := last; a >= 0; a-- {
		n := float64(l.sizes[a])
		cost += 0.35 * values * math.Log2(n)
		values *= (2*float64(modes[a]) + 1) / n
		if a == 1 || last == 0 {
			cost += 8 * values // These go to fresh memory.
		}
	}
	return cost
}

func (l layout) cells() float64 {
	cells := 1.0
	for _, n := range l.sizes {
		cells *= float64(n)
	}
	return cells
}

// bytes bounds the memory for n points; whole says that all the grid is stored.
func (l layout) bytes(modes []int, n, threads int, whole bool) float64 {
	d := len(modes)
	bytes := 8 * float64(n) * float64(d+3)
	if d == 1 {
		return bytes + 48*l.cells()
	}
	plane := 8.0
	for _, size := range l.sizes[1:] {
		plane *= float64(size + 2*maxWidth)
	}
	planes := float64(l.sizes[0] + l.width)
	if !whole {
		planes = min(planes, max(slabBytes/plane, 64)) * float64(min(threads, l.sizes[0]))
		planes = min(planes, 2*float64(l.sizes[0]+l.width))
	}
	return bytes + plane*planes + 16*float64(l.sizes[0])*float64(halfLen(modes[1:]))
}

// choose returns the cheapest grid for n points that fits in memory, or nil
// if the direct sum is cheaper.
func (p *Plan) choose(ctx context.Context, n int, whole bool) (*grid, error) {
	limit, err := memory.Limit()
	if err != nil {
		return nil, err
	}
	stored := float64(halfLen(p.modes))
	direct := float64(n) * (1.2*stored + 30*float64(len(p.modes)))
	var best layout
	cost, fits, bytes := math.Inf(1), false, math.Inf(1)
	for _, l := range p.layouts() {
		// The choice must not depend on the threads, so it is made for one.
		c, b := 2e4+float64(n)*l.pointCost()+l.gridCost(p.modes), l.bytes(p.modes, n, 1, whole)
		if b <= limit/2 && (!fits || c < cost) || !fits && b < bytes {
			best, cost, fits, bytes = l, c, b <= limit/2, b
		}
	}
	if direct <= cost {
		return nil, p.checkMemory(48*stored*float64(1+n/directChunk) + 8*float64(n))
	}
	if err := p.checkMemory(best.bytes(p.modes, n, parallel.Threads(ctx), whole)); err != nil {
		return nil, err
	}
	return p.grid(best), nil
}

func (p *Plan) grid(l layout) *grid {
	build, _ := p.grids.LoadOrStore(l.width, sync.OnceValue(func() *grid { return newGrid(l, p.modes, p.tolerance) }))
	return build.(func() *grid)()
}
