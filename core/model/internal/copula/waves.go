package copula

import "math"

// Series is the characteristic function E cos(sD) at one s, as a power series in ρ. By
// Mehler's formula its coefficients are |E exp(isΦ(Z)) hₙ(Z)|², for the orthonormal Hermite
// polynomials hₙ, and add up to 1.
type Series []float64

// Terms returns the length of the series that NewSeries makes.
func Terms(s, rho float64) float64 {
	// Either the powers of ρ or the coefficients have then fallen to 10⁻¹³.
	return math.Ceil(min(30/math.Abs(math.Log(rho)), 150+40*math.Abs(s)+s*s)) + 2
}

// NewSeries returns the series at s, for correlations up to rho.
func NewSeries(s, rho float64) Series {
	n := int(Terms(s, rho))
	// The trapezoidal rule resolves the wave, the polynomial and the normal density.
	// Each hₙ times that density is below 10⁻¹³ beyond 11.
	step := 2 * math.Pi / (0.6*math.Abs(s) + 2*math.Sqrt(float64(n)) + 16)
	roots, c := make([]float64, n+1), make(Series, n)
	for j := range roots {
		roots[j] = math.Sqrt(float64(j))
	}
	for z := step / 2; z < 11; z += step {
		// The even polynomials see the cosine, and the odd ones the sine.
		sin, cos := math.Sincos(s * math.Erf(z/math.Sqrt2) / 2)
		wave := [2]float64{cos, sin}
		before, h := 0.0, 2*step*math.Exp(-z*z/2)/math.Sqrt(2*math.Pi)
		for j := range c {
			c[j] += h * wave[j&1]
			before, h = h, (z*h-roots[j]*before)/roots[j+1]
		}
	}
	for j, v := range c {
		c[j] = v * v
	}
	return c
}

// Gain returns what the correlation rho adds to the function of independent numbers, which is c[0].
func (c Series) Gain(rho float64) (sum float64) {
	for j, power := 1, rho; j < len(c) && power > 1e-17*rho; j, power = j+1, power*rho {
		sum += c[j] * power
	}
	return sum
}
