// Package noncentral gives the law of |x + Z|, for a centred Gaussian vector Z
// with independent coordinates of equal variance, summed over many x. Small
// values keep their relative accuracy.
package noncentral

import (
	"math"

	"hyperlat/core/internal/radial"
	"hyperlat/core/internal/special"
)

// Term is Count vectors of length Distance, each blurred by Variance in every
// coordinate.
type Term struct{ Count, Distance, Variance float64 }

// Density returns the mean over the sphere of radius r of the term's density in
// d dimensions. The variance is positive.
func (t Term) Density(d int, r float64) float64 { return t.density(d, r, r-t.Distance) }

// density takes r − Distance as well, which a caller may know more precisely.
func (t Term) density(d int, r, gap float64) float64 {
	exponent := gap * gap / (2 * t.Variance)
	if exponent > 700 {
		return 0
	}
	z, peak := r*t.Distance/t.Variance, 1/math.Sqrt(2*math.Pi*t.Variance)
	switch {
	case d == 1:
		peak *= (1 + math.Exp(-2*z)) / 2
	case d == 2:
		peak *= peak * scaledI0(z)
	case z == 0:
		peak *= peak * peak
	default:
		peak *= peak * peak * -math.Expm1(-2*z) / (2 * z)
	}
	return t.Count * peak * math.Exp(-exponent)
}

var rule = radial.Crowded(96)

// Mean returns Count × E f(|x + Z|), for a smooth f that is 0 beyond top.
func (t Term) Mean(d int, top float64, f func(r float64) float64) float64 {
	sd := math.Sqrt(t.Variance)
	if sd <= 1e-15*t.Distance || sd < 1e-100 {
		if t.Distance >= top {
			return 0
		}
		return t.Count * f(t.Distance)
	}
	return rule.Integral(max(-t.Distance, -9*sd), min(top-t.Distance, 9*sd), func(gap float64) float64 {
		r := t.Distance + gap
		return f(r) * special.SphereArea(d, r) * t.density(d, r, gap)
	})
}

// scaledI0 returns exp(−z) I₀(z), for z ≥ 0.
func scaledI0(z float64) float64 {
	sum, term := 1.0, 1.0
	if z < 20 {
		for j := 1.0; term > 1e-17*sum; j++ {
			term *= z * z / (4 * j * j)
			sum += term
		}
		return sum * math.Exp(-z)
	}
	for j := 1.0; term > 1e-17 && j < 2*z; j++ {
		term *= (2*j - 1) * (2*j - 1) / (8 * j * z)
		sum += term
	}
	return sum / math.Sqrt(2*math.Pi*z)
}
