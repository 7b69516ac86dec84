package noncentral

import (
	"context"
	"math"
	"slices"

	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/linear"
	"hyperlat/core/internal/radial"
	"hyperlat/core/internal/special"
)

// Oblong is Count vectors at Mean, each blurred by its own variance along each axis.
type Oblong struct {
	Count          float64
	Mean, Variance linear.Vector
}

// Mixture is the law of the lengths of oblong terms, as one series of central χ² laws.
type Mixture struct {
	dim                 int
	base                float64
	weights, cumulative []float64
	inverse             []float64
}

// NewMixture expands the terms for lengths up to top.
func NewMixture(ctx context.Context, d int, terms []Oblong, top float64) (*Mixture, error) {
	base := 1.0
	for _, t := range terms {
		base = min(base, slices.Min(t.Variance[:d]))
	}
	size := max(top, 1)/math.Sqrt(2*base) + 8
	if !(size*size*float64(len(terms)+500) < 4e9) {
		return nil, fault.Unsupported("the smallest standard deviation between sites, %.3g spacings, is too small for anisotropic theory out to %.4g spacings; ask for shorter distances", math.Sqrt(base), top)
	}
	n := int(size * size)
	m := &Mixture{d, base, make([]float64, n), make([]float64, n), make([]float64, n+1)}
	for _, t := range terms {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		// The weights are a × exp(log), since the first ones may underflow.
		var q, mup, u, v linear.Vector
		a, log := t.Count, 0.0
		for b := range d {
			p, mu := base/t.Variance[b], t.Mean[b]*t.Mean[b]/(2*t.Variance[b])
			q[b], mup[b], log = 1-p, mu*p, log+math.Log(p)/2-mu
		}
		unit := math.Exp(log)
		for j := 0; j < n && a > 1e-150; j++ {
			m.weights[j] += a * unit
			next := 0.0
			for b := range d {
				u[b] = a + q[b]*u[b]
				v[b] = u[b] + q[b]*v[b]
				next += q[b]/2*u[b] + mup[b]*v[b]
			}
			if a = next / float64(j+1); a > 1e100 {
				log += math.Log(a)
				u, v, a, unit = u.Scaled(1/a), v.Scaled(1/a), 1, math.Exp(log)
			}
		}
	}
	sum := 0.0
	for j, w := range m.weights {
		sum += w
		m.cumulative[j], m.inverse[j] = sum, 1/(float64(d)/2+float64(j))
	}
	return m, nil
}

// Cumulative returns Σ Count × P(|x + Z| ≤ r).
func (m *Mixture) Cumulative(r float64) float64 {
	if r*r == 0 {
		return 0
	}
	return series(float64(m.dim)/2, r*r/(2*m.base), m.cumulative, m.inverse)
}

// Density returns the mean of the terms' total density over the sphere of radius r.
func (m *Mixture) Density(r float64) float64 {
	h, y := float64(m.dim)/2, r*r/(2*m.base)
	if y < 1e-30 {
		return m.weights[0] / math.Pow(2*math.Pi*m.base, h)
	}
	// The χ² density with d + 2j degrees of freedom is the Poisson factor times (h + j)/y.
	mode, sum := int(y), 0.0
	peak := poisson(h+float64(mode), y)
	for j, t := mode, peak; j < len(m.weights) && t > 1e-60*peak; j++ {
		sum += t * m.weights[j] * (h + float64(j))
		t *= y / (h + float64(j+1))
	}
	for j, t := mode-1, peak; j >= 0 && t > 1e-60*peak; j-- {
		t *= (h + float64(j+1)) / y
		sum += t * m.weights[j] * (h + float64(j))
	}
	return 2 * sum / (r * special.SphereArea(m.dim, r))
}

var logRule = radial.Gauss(12)

// Shortening returns E|x + Z| − E|x + √(1 − ρ) Z|, where Z has the given variance
// along each axis. It integrates |x| = ∫ (1 − exp(−t|x|²)) t^(−3/2) dt / 2√π, which
// cancels nothing however small ρ is.
func Shortening(d int, x, variance linear.Vector, rho float64) float64 {
	centre, sum := -math.Log(x.Dot(x)+slices.Max(variance[:d])), 0.0
	for u := centre - 72; u < centre+72; u += 2 {
		sum += logRule.Integral(u, u+2, func(u float64) float64 {
			t := math.Exp(u)
			var log, change float64
			for a := range d {
				full, part, lost := 1+2*t*variance[a], 1+2*t*variance[a]*(1-rho), 2*t*variance[a]*rho
				log -= math.Log(full)/2 + t*x[a]*x[a]/full
				change += math.Log1p(lost/part)/2 - t*x[a]*x[a]/full*lost/part
			}
			return math.Exp(log-u/2) * math.Expm1(change)
		})
	}
	return sum / (2 * math.SqrtPi)
}
