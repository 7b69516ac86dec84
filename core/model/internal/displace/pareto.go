package displace

import (
	"math"
	"sync"

	"hyperlat/core/internal/linear"
	"hyperlat/core/internal/radial"
	"hyperlat/core/internal/rng"
)

// MaxPareto is the largest tail index whose transform is accurate.
const MaxPareto = 20

// Pareto has a density proportional to max(|u|, scale)^(−d−alpha). It is uniform
// in a ball whose radius R has P(R > r) = (scale/r)^alpha.
func Pareto(d int, alpha, scale float64) *Law {
	l := &Law{Dim: d, Shape: linear.Identity().Scaled(d, scale), Reach: math.Inf(1), Exponent: min(alpha, 2), Isotropic: true}
	table := sync.OnceValue(func() *pareto { return newPareto(d, alpha) })
	l.transform = func(k linear.Vector) (float64, float64) { return table().transform(k.Norm()) }
	l.Fill = func(s *rng.Source, z []float64) {
		for i := 0; i < len(z); {
			radius, square := math.Exp(min(s.Exp()/alpha, longest)), 0.0
			for square = 2; square > 1; {
				square = 0
				for a := range d {
					t := 2*s.Float64() - 1
					z[i+a], square = radius*t, square+t*t
				}
			}
			i += d
		}
	}
	return l
}

// Between these arguments the transform is integrated; outside it has series.
const paretoNear, paretoFar = 2, 120

var paretoRule = radial.Gauss(12)

// pareto evaluates φ(x) = α ∫₁^∞ F(xt) t^(−α−1) dt, with F the form factor of a ball.
type pareto struct {
	dim   int
	alpha float64
	whole [paretoFar + 1]float64 // φ at whole numbers from paretoNear on
}

func newPareto(d int, alpha float64) *pareto {
	p := &pareto{dim: d, alpha: alpha}
	p.whole[paretoFar] = p.asymptotic(paretoFar)
	for x := paretoFar - 1; x >= paretoNear; x-- {
		p.whole[x] = p.between(float64(x))
	}
	return p
}

func (p *pareto) transform(x float64) (phi, rest float64) {
	switch {
	case x == 0:
		return 1, 0
	case x >= paretoFar:
		phi = p.asymptotic(x)
	case x >= paretoNear:
		phi = p.between(x)
	default:
		// F's Taylor series, integrated term by term from x to paretoNear.
		span := math.Log(paretoNear / x)
		rest = math.Exp(-p.alpha*span) * (1 - p.whole[paretoNear])
		for j, c := 1.0, -p.alpha; j < 15; j++ {
			c *= -paretoNear * paretoNear / (2 * j * (2*j + float64(p.dim)))
			part := span
			if gap := math.Abs(2*j - p.alpha); gap > 0 {
				part = -math.Expm1(-gap*span) / gap
			}
			rest += c * part * math.Exp(-min(2*j, p.alpha)*span)
		}
		return 1 - rest, rest
	}
	return phi, 1 - phi
}

// between integrates from x to the next whole number.
func (p *pareto) between(x float64) float64 {
	next := math.Floor(x) + 1
	return math.Pow(x/next, p.alpha)*p.whole[int(next)] +
		p.alpha*paretoRule.Integral(x, next, func(t float64) float64 { return radial.Form(p.dim, t) * math.Pow(x/t, p.alpha) / t })
}

// asymptotic integrates by parts again and again, which raises the order of the
// Bessel function in F = Γ(ν+1) (2/x)^ν J_ν(x), ν = d/2.
func (p *pareto) asymptotic(x float64) float64 {
	d := float64(p.dim)
	below, bessel := radial.Wave(p.dim, x)*d/x, radial.Form(p.dim, x)
	sum, factor := 0.0, -p.alpha/x
	for n := 0.0; n < 40 && math.Abs(factor) > 1e-17*p.alpha/x; n++ {
		below, bessel = bessel, (d+2*n)/x*bessel-below
		sum += factor * bessel
		factor *= (p.alpha + d + 2 + 2*n) / x
	}
	return sum
}
