package lrt

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
)

// Fit holds the maxima of the likelihood.
type Fit struct {
	// Statistic is T.
	Statistic float64
	// S and T maximise the likelihood over the cone, and T0 does with s = 0.
	S, T, T0 float64

	design  *Design
	profile *profile
	best    peak
	scale   float64 // the best c at θ = 0
}

// Fit maximises the likelihood of x, a positive intensity for each mode.
func (d *Design) Fit(ctx context.Context, x []float64) (*Fit, error) {
	p := d.newProfile(ctx)
	j := 0
	for g, end := range d.ends {
		for ; j < end; j++ {
			p.y[g] += d.weight[j] * x[j] / d.u[g]
		}
	}
	sum := floats.Sum(p.y)
	floats.Scale(1/sum, p.y)
	f := &Fit{design: d, profile: p, best: p.maximize(0), scale: sum / d.total}
	c := f.scale
	if f.best.theta > 0 {
		c *= p.shrink(f.best.theta)
	}
	f.Statistic, f.S, f.T, f.T0 = 2*f.best.value, c*f.best.theta, c*(1-f.best.theta)/d.top, f.scale/d.top
	return f, ctx.Err()
}

// Means returns the fitted s + t κ of each mode, free of cancellation where t < 0.
func (f *Fit) Means() []float64 {
	d, theta := f.design, f.best.theta
	c := f.scale * f.profile.shrink(theta)
	means := make([]float64, 0, len(d.weight))
	for g, end := range d.ends {
		for len(means) < end {
			means = append(means, c*d.u[g]*(1+theta*d.r[g]))
		}
	}
	return means
}

// Interval returns the least and the largest s at which twice the
// log-likelihood, maximised over t, is within cutoff of its maximum.
func (f *Fit) Interval(cutoff float64) (lower, upper float64, err error) {
	p := f.profile
	p.maximize(cutoff / 2)
	lower, upper = f.S, f.S
	if f.Statistic <= cutoff {
		lower = 0
	}
	for _, pk := range p.peaks {
		if 2*(f.best.value-pk.value) > cutoff {
			continue
		}
		upper = max(upper, f.extreme(pk.theta, cutoff, 1))
		if lower > 0 {
			lower = min(lower, 1/f.extreme(pk.theta, cutoff, -1))
		}
	}
	return lower, upper, p.ctx.Err()
}

// extreme returns the largest s^side in the part of the confidence region
// around the peak at theta. The best s for a given θ grows with θ, so the
// search runs from the peak towards that side only.
func (f *Fit) extreme(theta, cutoff, side float64) float64 {
	p := f.profile
	// Outside the region, reach is negative and falls with the likelihood.
	reach := func(logTheta float64) float64 {
		value, shrink := p.at(math.Exp(logTheta))
		slack := cutoff/2 - (f.best.value - value)
		if !(slack >= 0) {
			return slack
		}
		return math.Exp(side * (logTheta + math.Log(f.scale*shrink) + scaleLimit(slack/p.total, side)))
	}
	from := math.Log(theta)
	to := from + side
	if theta == 0 {
		to = math.Log(p.nodes[1])
		from = to - 25
	}
	for math.Abs(to) < 600 && reach(to) > 0 {
		to += side
	}
	const golden = 0.6180339887498949
	a, b := to-golden*(to-from), from+golden*(to-from)
	fa, fb := reach(a), reach(b)
	for math.Abs(to-from) > 1e-6 {
		if fa >= fb {
			to, b, fb = b, a, fa
			a = to - golden*(to-from)
			fa = reach(a)
		} else {
			from, a, fa = a, b, fb
			b = from + golden*(to-from)
			fb = reach(b)
		}
	}
	return max(fa, fb, 0)
}

// scaleLimit returns the v of the given sign with exp(−v) − 1 + v = loss: how
// far log c may stray from its best value at that loss for each unit of weight.
func scaleLimit(loss, side float64) float64 {
	if loss < 1e-14 {
		return 0
	}
	v := side * math.Sqrt(2*loss)
	for range 30 {
		v += (math.Expm1(-v) + v - loss) / math.Expm1(-v)
	}
	return v
}
