// Package copula holds the law of the difference D = Φ(Z₁) − Φ(Z₂) of two uniform
// numbers, whose standard Gaussian Z₁ and Z₂ have the correlation ρ.
package copula

import (
	"math"

	"gonum.org/v1/gonum/mathext"

	"hyperlat/core/internal/radial"
)

// cells is the number of cells in a law's tables, which makes them good to about 10⁻⁵.
const cells = 128

var alongDiagonal = radial.Gauss(40)

// Law is the law of D. Its density is even, with a cusp of height 1/(1 − ρ) at 0.
type Law struct {
	// Reach bounds |D|, but for a probability of 10⁻¹¹.
	Reach float64
	// density and mass hold p(t) and P(0 < D < t) at equal steps of v, where t = Reach (2v − v²)⁴.
	// That rounds the cusp and the end.
	density, mass [cells + 1]float64
}

func normal(z float64) float64 { return math.Erfc(-z/math.Sqrt2) / 2 }

// NewLaw returns the law for 1 − ρ = gap, which is above 0 and at most 1.
func NewLaw(gap float64) *Law {
	rho, sd := 1-gap, math.Sqrt(gap*(2-gap))
	// |D| is largest where Z₁ + Z₂ = 0, and (Z₁ − Z₂)/2 has the variance gap/2.
	l := &Law{Reach: math.Erf(6.8 * math.Sqrt(gap) / 2)}
	l.density[0] = 1 / gap
	var slope [cells + 1]float64
	for j := 1; j <= cells; j++ {
		v := float64(j) / cells
		root := v * (2 - v)
		t := l.Reach * root * root * root * root
		// The integrand, over Z₂ = z, is symmetric about the place where Z₁ = −z. Where
		// Φ(z) is under 10⁻⁸ t the normal density of z has long since ended it.
		top := mathext.NormalQuantile((1 - t) / 2)
		bottom := mathext.NormalQuantile(1e-8 * min(t/sd, (1-t)/2))
		if t < 1 {
			l.density[j] = 2 * alongDiagonal.Integral(bottom, top, func(z float64) float64 {
				w := mathext.NormalQuantile(normal(z) + t)
				u := (w - rho*z) / sd
				return math.Exp((w*w-z*z-u*u)/2) / (sd * math.Sqrt(2*math.Pi))
			})
		}
		slope[j] = l.density[j] * root * root * root * (1 - v)
	}
	for j := range cells {
		l.mass[j+1] = l.mass[j] + slope[j] + 4*cubic(&slope, float64(j)+0.5) + slope[j+1]
	}
	for j := range l.mass {
		l.mass[j] /= 2 * l.mass[cells]
	}
	return l
}

// cubic interpolates a table at the index x.
func cubic(y *[cells + 1]float64, x float64) float64 {
	j := min(max(int(x), 1), cells-2)
	u := x - float64(j)
	return (u+1)*(u-2)*((u-1)*y[j]-u*y[j+1])/2 + u*(u-1)*((u+1)*y[j+2]-(u-2)*y[j-1])/6
}

func (l *Law) index(t float64) float64 {
	return cells * (1 - math.Sqrt(1-math.Sqrt(math.Sqrt(math.Abs(t)/l.Reach))))
}

// Density returns the density at t.
func (l *Law) Density(t float64) float64 {
	if math.Abs(t) >= l.Reach {
		return 0
	}
	return max(cubic(&l.density, l.index(t)), 0)
}

// Mass returns P(lo < D < hi).
func (l *Law) Mass(lo, hi float64) float64 { return max(l.primitive(hi)-l.primitive(lo), 0) }

func (l *Law) primitive(t float64) float64 {
	if math.Abs(t) >= l.Reach {
		return math.Copysign(0.5, t)
	}
	return math.Copysign(cubic(&l.mass, l.index(t)), t)
}

// Rule returns 2n values of D with their weights, for the mean of a function that is smooth but at 0.
func (l *Law) Rule(n int) (rule radial.Rule) {
	half, total := radial.Gauss(n), 0.0
	for i, v := range half.X {
		half.X[i] = l.Reach * v * v
		half.W[i] *= v * l.Density(half.X[i])
		total += 2 * half.W[i]
	}
	for i, t := range half.X {
		rule.X, rule.W = append(rule.X, t, -t), append(rule.W, half.W[i]/total, half.W[i]/total)
	}
	return rule
}
