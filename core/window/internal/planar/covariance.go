package planar

import (
	"cmp"
	"context"
	"math"
	"slices"

	"hyperlat/core/internal/memory"
)

// Look along h. Each line in that direction enters and leaves the polygon at
// edges, with signs s = ±1, and summing over the lines gives
//
//	c(h) = |W| − ½ Σₑ |e × h| − Σ_{e<f} sₑ s_f ∫ max(|h| − gap, 0) dx,
//
// where gap is the distance from e to f along the line at x. Only edges that
// face each other across less than |h| contribute, and nothing is divided by
// the angle between them, so parallel edges need no care.

// span is an edge seen along a direction: x runs across it and y along it.
type span struct{ x0, x1, y0, y1, sign float64 }

func (e *edge) seen(u point) span {
	x0, x1 := e.a.cross(u), e.b.cross(u)
	if x0 > x1 {
		return span{x1, x0, e.b.dot(u), e.a.dot(u), -1}
	}
	return span{x0, x1, e.a.dot(u), e.b.dot(u), 1}
}

func (s span) at(x float64) float64 { return s.y0 + (x-s.x0)/(s.x1-s.x0)*(s.y1-s.y0) }

// facing returns the term of two edges for a shift of length r.
func facing(e, f span, r float64) float64 {
	from, to := max(e.x0, f.x0), min(e.x1, f.x1)
	if from >= to {
		return 0
	}
	a, b := r-math.Abs(e.at(from)-f.at(from)), r-math.Abs(e.at(to)-f.at(to))
	if a < b {
		a, b = b, a
	}
	switch weight := e.sign * f.sign * (to - from) / 2; {
	case a <= 0:
		return 0
	case b < 0:
		return weight * a * (a / (a - b))
	default:
		return weight * (a + b)
	}
}

// settle turns what rounding leaves of an empty overlap into 0.
func (p *Polygon) settle(c float64) float64 {
	if c < 1e-12*p.Area {
		return 0
	}
	return c
}

// Covariance returns |W ∩ (W + h)|, by a sweep over all the edges.
func (p *Polygon) Covariance(hx, hy float64) float64 {
	r := math.Hypot(hx, hy)
	if size := p.tree[1].hi.minus(p.tree[1].lo); math.Abs(hx) >= size.x || math.Abs(hy) >= size.y {
		return 0
	} else if r == 0 {
		return p.Area
	}
	spans := make([]span, len(p.edges))
	for i := range spans {
		spans[i] = p.edges[i].seen(point{hx / r, hy / r})
	}
	slices.SortFunc(spans, func(e, f span) int { return cmp.Compare(e.x0, f.x0) })
	loss := 0.0
	for i, e := range spans {
		loss += r * (e.x1 - e.x0) / 2
		for j := i + 1; j < len(spans) && spans[j].x0 < e.x1; j++ {
			loss += facing(e, spans[j], r)
		}
	}
	return p.settle(p.Area - loss)
}

const sectors = 512

// sector holds the terms for one narrow range of directions, modulo π.
type sector struct {
	across point   // the sum of the edges that all of them cross, turned the same way
	along  []point // the other edges
	pairs  []pair  // the edges that may face each other, nearest first
}

type pair struct {
	e, f int32
	gap  float64
}

// Index evaluates the set covariance exactly for shifts up to Reach, visiting
// only the edges that contribute. Its values do not depend on Reach.
type Index struct {
	Reach   float64
	polygon *Polygon
	sectors [sectors]sector
}

// sectorsOf visits the sectors that meet the angles from lo to hi.
func sectorsOf(lo, hi float64, visit func(k int)) {
	first, last := int(math.Floor(lo*sectors/math.Pi-1e-6)), int(math.Floor(hi*sectors/math.Pi+1e-6))
	for k := first; k <= min(last, first+sectors-1); k++ {
		visit(k & (sectors - 1))
	}
}

// Index prepares for many shifts no longer than reach.
func (p *Polygon) Index(ctx context.Context, reach float64) (*Index, error) {
	x := &Index{Reach: reach, polygon: p}
	entries, allowed := 0, 1<<16
	for i, e := range p.edges {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if entries > allowed {
			allowed = entries + entries/4
			if err := memory.Check(32*float64(allowed), "the set covariance of a polygon with so many vertices, at this distance,"); err != nil {
				return nil, err
			}
		}
		v := e.b.minus(e.a)
		if v.y < 0 {
			v = point{-v.x, -v.y}
		}
		angle := math.Atan2(math.Abs(v.y), v.x)
		var parallel [sectors]bool
		sectorsOf(angle, angle, func(k int) { parallel[k] = true })
		for k := range x.sectors {
			switch s := &x.sectors[k]; {
			case parallel[k]:
				s.along = append(s.along, v)
			case angle*sectors/math.Pi < float64(k):
				s.across = point{s.across.x + v.x, s.across.y + v.y}
			default:
				s.across = s.across.minus(v)
			}
		}
		p.near(e.bounds(), reach, func(j int) {
			if j <= i {
				return
			}
			if gap := math.Sqrt(e.gap(p.edges[j])); gap <= reach {
				lo, hi := directions(e, p.edges[j])
				sectorsOf(lo, hi, func(k int) {
					x.sectors[k].pairs = append(x.sectors[k].pairs, pair{int32(i), int32(j), gap})
					entries++
				})
			}
		})
	}
	for k := range x.sectors {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		slices.SortFunc(x.sectors[k].pairs, func(a, b pair) int {
			return cmp.Or(cmp.Compare(a.gap, b.gap), cmp.Compare(a.e, b.e), cmp.Compare(a.f, b.f))
		})
	}
	return x, nil
}

// directions returns the range of the angles of the lines from e to f.
func directions(e, f edge) (lo, hi float64) {
	middle := point{f.a.x - e.a.x + f.b.x - e.b.x, f.a.y - e.a.y + f.b.y - e.b.y}
	for _, v := range [4]point{f.a.minus(e.a), f.a.minus(e.b), f.b.minus(e.a), f.b.minus(e.b)} {
		if v != (point{}) {
			turn := math.Atan2(middle.cross(v), middle.dot(v))
			lo, hi = min(lo, turn), max(hi, turn)
		}
	}
	angle := math.Atan2(middle.y, middle.x)
	return angle + lo, angle + hi
}

// Covariance returns |W ∩ (W + h)| for |h| ≤ Reach.
func (x *Index) Covariance(h []float64) float64 {
	p, v := x.polygon, point{h[0], h[1]}
	r := math.Sqrt(v.dot(v))
	if r == 0 {
		return p.Area
	}
	s := &x.sectors[int(math.Floor(math.Atan2(v.y, v.x)*(sectors/math.Pi)))&(sectors-1)]
	loss := math.Abs(s.across.cross(v)) / 2
	for _, e := range s.along {
		loss += math.Abs(e.cross(v)) / 2
	}
	u := point{v.x / r, v.y / r}
	for _, pair := range s.pairs {
		if pair.gap >= r {
			break
		}
		loss += facing(p.edges[pair.e].seen(u), p.edges[pair.f].seen(u), r)
	}
	return p.settle(p.Area - loss)
}
