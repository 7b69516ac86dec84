package planar

import (
	"cmp"
	"math"
	"slices"
)

// Reach returns the length of the shortest shift that parts the polygon from
// itself. For a convex polygon that is its least width. For others it is found
// on 256 lines in each of 360 directions.
func (p *Polygon) Reach() float64 {
	if width, convex := p.convexWidth(); convex {
		return width
	}
	const directions, lines = 360, 256
	reach := math.Inf(1)
	spans := make([]span, len(p.edges))
	var ends [lines][]float64
	for k := range directions {
		sin, cos := math.Sincos(math.Pi * float64(k) / directions)
		for i := range spans {
			spans[i] = p.edges[i].seen(point{cos, sin})
		}
		from, to := p.closeGaps(spans)
		step := (to - from) / lines
		line := func(x float64) int { return int(math.Ceil((x-from)/step - 0.5)) }
		for _, s := range spans {
			for j := line(s.x0); j < line(s.x1); j++ {
				ends[j] = append(ends[j], s.at(min(max(from+(float64(j)+0.5)*step, s.x0), s.x1)))
			}
		}
		// The shifts that carry one chord of a line onto another form an interval.
		var shifts [][2]float64
		for j, y := range ends {
			slices.Sort(y)
			for a := 0; a+1 < min(len(y), 64); a += 2 {
				for b := a; b+1 < len(y); b += 2 {
					shifts = append(shifts, [2]float64{y[b] - y[a+1], y[b+1] - y[a]})
				}
			}
			ends[j] = y[:0]
		}
		slices.SortFunc(shifts, func(a, b [2]float64) int { return cmp.Compare(a[0], b[0]) })
		covered := 0.0
		for _, s := range shifts {
			if s[0] <= covered {
				covered = max(covered, s[1])
			}
		}
		reach = min(reach, covered)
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
	for i, s := range spans {
		if i == 0 || p.edges[i].ring != p.edges[i-1].ring {
			rings = append(rings, shadow{from: s.x0, to: s.x1, first: i})
		}
		r := &rings[len(rings)-1]
		r.from, r.to, r.end = min(r.from, s.x0), max(r.to, s.x1), i+1
	}
	slices.SortFunc(rings, func(a, b shadow) int { return cmp.Compare(a.from, b.from) })
	covered, gaps := rings[0].from, 0.0
	to = covered
	for _, r := range rings {
		gaps += max(r.from-covered, 0)
		covered, to = max(covered, r.to), max(to, r.to-gaps)
		for i := r.first; i < r.end; i++ {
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
