// Package displace holds the symmetric laws by which points are displaced
// independently: how to draw from each, and its characteristic function.
package displace

import (
	"math"

	"hyperlat/core/internal/linear"
	"hyperlat/core/internal/rng"
)

// Law is the law of u = z × Shape, for a standard vector z.
type Law struct {
	Dim   int
	Shape linear.Matrix
	// Fill draws standard vectors, one to a row.
	Fill func(s *rng.Source, z []float64)
	// Reach bounds every component of u that matters; +Inf marks a heavy tail.
	Reach float64
	// Exponent is α in 1 − φ(k) ~ |k|^α near 0.
	Exponent float64
	// Isotropic says that φ depends on |k| alone.
	Isotropic bool

	// transform returns the characteristic function φ of z, and 1 − φ.
	transform func(k linear.Vector) (phi, rest float64)
}

// Weight returns φ(k)², the factor by which displacements damp a wave.
func (l *Law) Weight(k linear.Vector) float64 {
	phi, _ := l.transform(l.Shape.Apply(k))
	return phi * phi
}

// Diffuse returns 1 − φ(k)², without cancellation.
func (l *Law) Diffuse(k linear.Vector) float64 {
	phi, rest := l.transform(l.Shape.Apply(k))
	return rest * (1 + phi)
}

// Draw returns one displacement, given room for Dim numbers.
func (l *Law) Draw(s *rng.Source, scratch []float64) linear.Vector {
	l.Fill(s, scratch)
	return linear.VectorOf(scratch).Times(&l.Shape)
}

// GaussianReach is the number of standard deviations sampled beyond a window.
// Under 2·10⁻¹⁰ σ ρ points are missed for each unit of its surface.
const GaussianReach = 6

// Gaussian has independent coordinates with the standard deviation sigma.
func Gaussian(d int, sigma float64) *Law {
	return &Law{Dim: d, Shape: linear.Identity().Scaled(d, sigma), Fill: (*rng.Source).Normals, Reach: GaussianReach * sigma, Exponent: 2, Isotropic: true,
		transform: func(k linear.Vector) (float64, float64) { return decay(k.Dot(k) / 2) }}
}

func decay(x float64) (phi, rest float64) { return math.Exp(-x), -math.Expm1(-x) }

// Uniform is uniform on the centred cell that the rows of cell span.
func Uniform(d int, cell linear.Matrix) *Law {
	l := &Law{Dim: d, Shape: cell, Exponent: 2, Isotropic: d == 1, transform: product(sinc)}
	l.Fill = func(s *rng.Source, z []float64) {
		local := *s // A copy stays in registers.
		for i := range z {
			z[i] = local.Float64() - 0.5
		}
		*s = local
	}
	for _, corner := range []linear.Vector{{1, 1, 1}, {-1, 1, 1}, {1, -1, 1}, {1, 1, -1}} {
		l.Reach = max(l.Reach, linear.VectorOf(corner[:d]).Times(&cell).Norm()/2)
	}
	return l
}

// sinc is the characteristic function of the uniform law on [−½, ½]. It is exactly
// 0 where k is a multiple of 2π up to rounding.
func sinc(k float64) (phi, rest float64) {
	x := k / 2
	if s := x * x; s < 0.01 {
		rest = s / 6 * (1 - s/20*(1-s/42*(1-s/72*(1-s/110))))
		return 1 - rest, rest
	}
	if phi = math.Sin(x) / x; math.Abs(phi) < 1e-14 {
		phi = 0
	}
	return phi, 1 - phi
}

// product returns the transform of independent coordinates.
func product(one func(k float64) (phi, rest float64)) func(linear.Vector) (float64, float64) {
	return func(k linear.Vector) (phi, rest float64) {
		phi = 1
		for _, v := range k {
			p, r := one(v)
			phi, rest = phi*p, rest+phi*r
		}
		return phi, rest
	}
}

// Fejer has independent coordinates along the rows of axes, each with the
// density 2 sin²(x/2)/(πx²), whose transform is max(1 − |k|, 0).
func Fejer(d int, axes linear.Matrix) *Law {
	l := &Law{Dim: d, Shape: axes, Reach: math.Inf(1), Exponent: 1, Isotropic: d == 1}
	l.transform = product(func(k float64) (float64, float64) {
		rest := min(math.Abs(k), 1)
		return 1 - rest, rest
	})
	l.Fill = func(s *rng.Source, z []float64) {
		for i := 0; i < len(z); {
			// sin²t/t² lies under min(1, 1/t²), the law of a uniform number or its inverse.
			t, bound := 2*s.Open()-1, 1.0
			if s.Uint64()&1 == 0 {
				bound = t * t
			} else {
				t = 1 / t
			}
			if sin := math.Sin(t); s.Float64()*bound <= sin*sin {
				z[i] = 2 * t
				i++
			}
		}
	}
	return l
}

// longest is the logarithm of the longest jump, which keeps its square finite.
const longest = 200

// Stable is the isotropic law with φ(k) = exp(−|scale k|^alpha), 0 < alpha ≤ 2.
// It is a Gaussian vector whose variance is one-sided stable (Kanter 1975).
func Stable(d int, alpha, scale float64) *Law {
	if alpha == 2 {
		return Gaussian(d, math.Sqrt2*scale)
	}
	l := &Law{Dim: d, Shape: linear.Identity().Scaled(d, scale), Reach: math.Inf(1), Exponent: alpha, Isotropic: true}
	l.transform = func(k linear.Vector) (float64, float64) { return decay(math.Pow(k.Norm(), alpha)) }
	beta := alpha / 2
	l.Fill = func(s *rng.Source, z []float64) {
		s.Normals(z)
		for i := 0; i < len(z); i += d {
			var sd float64
			if alpha == 1 {
				sd = 1 / max(math.Abs(s.Normal()), 1e-80)
			} else {
				theta := math.Pi * s.Open()
				inner := math.Sin((1-beta)*theta) / max(s.Exp(), 1e-80)
				sd = math.Sqrt(2*math.Sin(beta*theta)/inner) * math.Exp(min(math.Log(inner/math.Sin(theta))/alpha, longest))
			}
			for a := range d {
				z[i+a] *= sd
			}
		}
	}
	return l
}
