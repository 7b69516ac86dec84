package planar

import (
	"cmp"
	"context"
	"math"
	"slices"

	"hyperlat/core/internal/parallel"
)

const (
	reachDirections, reachLines = 360, 256
	// mostCrossings of lines and edges take about half a second. A boundary so ragged
	// that it has more gets fewer lines, which can only lower the reach.
	mostCrossings = 1 << 23
	// Shifts are sought from the first chords of a line only, to bound the work.
	mostChords = 32
)

// Reach returns the length of the shortest shift that parts the polygon from
// itself. For a convex polygon that is its least width. For others it is found
// on 256 lines in each of 360 directions.
func (p *Polygon) Reach(ctx context.Context) (float64, error) {
	if width, convex := p.convexWidth(); convex {
		return width, nil
	}
	// By Crofton's formula, the share of the lines that meet an edge is about its length over π times the radius.
	perimeter, diagonal := 0.0, p.tree[1].hi.minus(p.tree[1].lo)
	for _, e := range p.edges {
		perimeter += math.Hypot(e.b.x-e.a.x, e.b.y-e.a.y)
	}
	perLine := perimeter / math.Hypot(diagonal.x, diagonal.y)
	lines := min(reachLines, int(mostCrossings/reachDirections/perLine)|1)

	threads := parallel.Threads(ctx)
	reaches, spans, ends := make([]float64, reachDirections), make([][]span, threads), make([][][]float64, threads)
	err := parallel.For(ctx, reachDirections, func(worker, k int) error {
		if spans[worker] == nil {
			spans[worker], ends[worker] = make([]span, len(p.edges)), make([][]float64, lines)
		}
		sin, cos := math.Sincos(math.Pi * float64(k) / reachDirections)
		p.chordsAlong(point{cos, sin}, ends[worker], spans[worker])
		reaches[k] = covered(ends[worker])
		return nil
	})
	return slices.Min(reaches), err
}

// chordsAlong sets each row of ends to the ends of the chords, in order, on one of
// as many lines along u. Spans is scratch space for each edge.
func (p *Polygon) chordsAlong(u point, ends [][]float64, spans []span) {
	for i := range spans {
		spans[i] = p.edges[i].seen(u)
	}
	from, to := p.closeGaps(spans)
	step := (to - from) / float64(len(ends))
	line := func(x float64) int { return int(math.Ceil((x-from)/step - 0.5)) }
	for j := range ends {
		ends[j] = ends[j][:0]
	}
	for i := range spans {
		s := &spans[i]
		for j, end := line(s.x0), line(s.x1); j < end; j++ {
			ends[j] = append(ends[j], s.at(min(max(from+(float64(j)+0.5)*step, s.x0), s.x1)))
		}
	}
	for _, y := range ends {
		slices.Sort(y)
	}
}

// covered returns how far every shift along the lines carries some chord onto another.
// The shifts that do so for two chords form an interval.
func covered(ends [][]float64) (reach float64) {
	for before := -1.0; reach > before; {
		before = reach
		for _, y := range ends {
			for a, b := 0, 0; a+1 < min(len(y), 2*mostChords); a += 2 {
				for b = max(a, b-2); b+1 < len(y) && y[b]-y[a+1] <= reach; b += 2 {
					reach = max(reach, y[b+1]-y[a])
				}
			}
		}
	}
	return reach
}

// closeGaps slides the spans of the edges together, across their direction, until
// every line between from and to meets some piece. Otherwise the lines could all
// pass between small pieces that are far apart.
func (p *Polygon) closeGaps(spans []span) (from, to float64) {
	type shadow struct {
		from, to   float64
		first, end int
	}
	var rings []shadow
	for i := range spans {
		s := &spans[i]
		if i == 0 || p.edges[i].ring != p.edges[i-1].ring {
			rings = append(rings, shadow{from: s.x0, to: s.x1, first: i})
		}
		r := &rings[len(rings)-1]
		// The built-in min and max, which look for NaN, would take most of the time.
		if r.end = i + 1; s.x0 < r.from {
			r.from = s.x0
		}
		if s.x1 > r.to {
			r.to = s.x1
		}
	}
	slices.SortFunc(rings, func(a, b shadow) int { return cmp.Compare(a.from, b.from) })
	covered, gaps := rings[0].from, 0.0
	to = covered
	for _, r := range rings {
		gaps += max(r.from-covered, 0)
		covered, to = max(covered, r.to), max(to, r.to-gaps)
		for i := r.first; i < r.end && gaps > 0; i++ {
			spans[i].x0, spans[i].x1 = spans[i].x0-gaps, spans[i].x1-gaps
		}
	}
	return rings[0].from, to
}

// convexWidth returns the least width, by rotating calipers, if the polygon is convex.
func (p *Polygon) convexWidth() (width float64, convex bool) {
	n := len(p.edges)
	along := func(i int) point { return p.edges[i%n].b.minus(p.edges[i%n].a) }
	for i, e := range p.edges {
		if e.ring > 0 || along(i).cross(along(i+1)) < 0 {
			return 0, false
		}
	}
	width = math.Inf(1)
	far := 0
	for i, e := range p.edges {
		u := along(i)
		for far = max(far, i+1); far < i+n && (u.cross(along(far)) > 0 || u.dot(along(far)) > 0 && u.cross(along(far)) > -1e-9*u.dot(along(far))); {
			far++
		}
		width = min(width, u.cross(p.edges[far%n].a.minus(e.a))/math.Sqrt(u.dot(u)))
	}
	return width, true
}
