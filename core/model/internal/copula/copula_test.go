package copula

import (
	"fmt"
	"math"
	"testing"

	"hyperlat/core/internal/linear"
	"hyperlat/core/internal/radial"
	"hyperlat/core/internal/testkit"
)

// mean returns E f(D) by the trapezoidal rule over the sum and the difference of the Gaussian pair.
func mean(rho float64, f func(t float64) float64) (sum float64) {
	const h = 0.05
	for a := -8.0; a < 8; a += h {
		for b := -8.0; b < 8; b += h {
			common, own := a*math.Sqrt((1+rho)/2), b*math.Sqrt((1-rho)/2)
			sum += f(normal(common+own)-normal(common-own)) * math.Exp(-(a*a+b*b)/2)
		}
	}
	return sum * h * h / (2 * math.Pi)
}

func TestLawAndSeries(t *testing.T) {
	for _, rho := range []float64{0, 0.1, 0.67, 0.95, 0.999} {
		l, what := NewLaw(1-rho), fmt.Sprint("at ρ = ", rho)
		rule, variance := l.Rule(40), 0.0
		for i, x := range rule.X {
			variance += rule.W[i] * x * x
		}
		// Spearman's correlation of a Gaussian pair is 6 asin(ρ/2)/π.
		want := 1.0/6 - math.Asin(rho/2)/math.Pi
		testkit.Close(t, "the variance "+what, variance, want, 3e-5*want)
		testkit.Close(t, "the density's integral "+what, radial.Crowded(200).Integral(0, l.Reach/5, l.Density), l.Mass(0, l.Reach/5), 1e-5)
		for _, s := range []float64{0.1, 2 * math.Pi, 40} {
			c := NewSeries(s, rho)
			testkit.Close(t, fmt.Sprint("E cos sD at ", s, what), c[0]+c.Gain(rho), mean(rho, func(t float64) float64 { return math.Cos(s * t) }), 1e-10)
		}
	}
}

// Two uniform points of a unit square or cube are within r ≤ 1 with these probabilities (Ghosh 1951; Bailey, Borwein and Crandall 2007).
func TestBallOfIndependentPoints(t *testing.T) {
	l, r := NewLaw(1), 0.8
	square, cube := NewBall(2, linear.Identity(), 1, 12), NewBall(3, linear.Identity(), 1, 12)
	testkit.Close(t, "the square", square.Within(l, linear.Vector{}, r), r*r*(math.Pi-8*r/3+r*r/2), 1e-5)
	testkit.Close(t, "its density", square.Density(l, linear.Vector{}, r), r*(2*math.Pi-8*r+2*r*r), 1e-4)
	testkit.Close(t, "the cube", cube.Within(l, linear.Vector{}, r), r*r*r*(4*math.Pi/3-1.5*math.Pi*r+1.6*r*r-r*r*r/6), 1e-5)
}
