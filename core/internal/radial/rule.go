package radial

import (
	"math"

	"gonum.org/v1/gonum/integrate/quad"
)

// Rule is a quadrature rule on [0, 1].
type Rule struct{ X, W []float64 }

// Gauss returns the Gauss–Legendre rule with n nodes.
func Gauss(n int) Rule {
	r := Rule{make([]float64, n), make([]float64, n)}
	quad.Legendre{}.FixedLocations(r.X, r.W, 0, 1)
	return r
}

// Crowded returns a Gauss rule in t, for x = sin²(πt/2). It stays accurate where
// the integrand has a square root at either end.
func Crowded(n int) Rule {
	r := Gauss(n)
	for i, t := range r.X {
		sin, cos := math.Sincos(math.Pi * t / 2)
		r.X[i], r.W[i] = sin*sin, r.W[i]*math.Pi*sin*cos
	}
	return r
}

// Integral applies the rule to f on [lo, hi]. It is 0 if hi ≤ lo.
func (r Rule) Integral(lo, hi float64, f func(x float64) float64) float64 {
	if hi <= lo {
		return 0
	}
	sum := 0.0
	for i, t := range r.X {
		sum += r.W[i] * f(lo+t*(hi-lo))
	}
	return sum * (hi - lo)
}
