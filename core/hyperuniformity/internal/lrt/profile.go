package lrt

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
)

// profile is ℓ for one set of intensities. Once its context is cancelled, a
// large one gives NaN, which ends every search; the caller checks ctx.Err.
type profile struct {
	*grid
	ctx    context.Context
	y      []float64 // of each shell; positive, and summing to 1
	values []float64 // ℓ at the nodes
	peaks  []peak
}

// peak is a local maximum of ℓ.
type peak struct{ theta, value float64 }

func (g *grid) newProfile(ctx context.Context) *profile {
	return &profile{grid: g, ctx: ctx, y: make([]float64, len(g.r)), values: make([]float64, len(g.nodes))}
}

func (p *profile) cancelled() bool { return p.kernel == nil && p.ctx.Err() != nil }

// shrink returns Σ y/(1 + θr): the best c at θ, over the best c at 0.
func (p *profile) shrink(theta float64) (sum float64) {
	if p.cancelled() {
		return math.NaN()
	}
	for j, r := range p.r {
		sum += p.y[j] / (1 + theta*r)
	}
	return sum
}

// at returns ℓ(θ) and shrink(θ).
func (p *profile) at(theta float64) (value, shrink float64) {
	if shrink = p.shrink(theta); math.IsNaN(shrink) {
		return shrink, shrink
	}
	return -p.total*math.Log(shrink) - p.penaltyAt(theta), shrink
}

// derivatives returns ℓ′(θ) and ℓ″(θ).
func (p *profile) derivatives(theta float64) (slope, curvature float64) {
	if p.cancelled() {
		return math.NaN(), math.NaN()
	}
	var a0, a1, a2, b1, b2 float64
	y, w := p.y[:len(p.r)], p.w[:len(p.r)]
	for j, r := range p.r {
		q := 1 / (1 + theta*r)
		b, yq := r*q, y[j]*q
		a0, a1, a2 = a0+yq, a1+yq*b, a2+yq*b*b
		b1, b2 = b1+w[j]*b, b2+w[j]*b*b
	}
	a1, a2 = a1/a0, a2/a0
	return p.total*a1 - b1, p.total*(a1*a1-2*a2) + b2
}

// maximize returns the global maximum of ℓ. It also lists in p.peaks every
// local maximum that may be within margin of it.
func (p *profile) maximize(margin float64) (best peak) {
	n, highest := len(p.r), 0.0
	for i := 1; i < len(p.nodes); i++ {
		var shrink float64
		if p.kernel != nil {
			shrink = floats.Dot(p.kernel[i*n:(i+1)*n], p.y)
		} else {
			shrink = p.shrink(p.nodes[i])
		}
		p.values[i] = -p.total*math.Log(shrink) - p.penalty[i]
		highest = max(highest, p.values[i])
	}
	p.peaks = p.peaks[:0]
	last := len(p.nodes) - 1
	for i, v := range p.values {
		before, after := p.values[max(i-1, 0)], p.values[min(i+1, last)]
		if !(v >= before && v >= after) {
			continue
		}
		lo, hi := p.nodes[max(i-1, 0)], p.nodes[min(i+1, last)]
		if i == last {
			// An intensity near 0 at the largest κ draws a peak far out.
			for slope, _ := p.derivatives(hi); slope > 0 && hi < 1e150; slope, _ = p.derivatives(hi) {
				lo, hi = hi, 4*hi
			}
		} else if i > 0 && v+4*(v-min(before, after))+1+margin < highest {
			continue
		}
		found := p.climb(lo, max(lo, p.nodes[i]), hi)
		if p.peaks = append(p.peaks, found); found.value > best.value {
			best = found
		}
	}
	return best
}

// climb finds a maximum in [lo, hi] by Newton's method from theta, bisecting
// whenever a step would leave the bracket.
func (p *profile) climb(lo, theta, hi float64) peak {
	for range 100 {
		slope, curvature := p.derivatives(theta)
		if slope > 0 {
			lo = theta
		} else if hi = theta; theta == 0 || math.IsNaN(slope) {
			return peak{}
		}
		step := -slope / curvature
		if !(curvature < 0 && theta+step >= lo && theta+step <= hi) {
			if theta = (lo + hi) / 2; hi-lo < 1e-12*hi {
				break
			}
		} else if theta += step; slope*step < 1e-11 {
			break
		}
	}
	value, _ := p.at(theta)
	return peak{theta, value}
}
