package whittle

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// regression is a gamma regression with a logarithmic link: the mean in bin j is
// a given shape times exp(level + β·zⱼ), with one or two terms z.
type regression struct {
	// z holds the terms, less their weighted means; a missing one is zero.
	z     [][2]float64
	means [2]float64
	terms int
	total float64
}

func newRegression(weight []float64, terms ...[]float64) *regression {
	r := &regression{z: make([][2]float64, len(weight)), terms: len(terms), total: floats.Sum(weight)}
	for t, term := range terms {
		r.means[t] = floats.Dot(weight, term) / r.total
		for j, v := range term {
			r.z[j][t] = v - r.means[t]
		}
	}
	return r
}

// estimate is the best mean of a regression.
type estimate struct {
	beta  [2]float64
	level float64
	// likelihood is the log-likelihood, but for the shape's own term and a constant.
	likelihood float64
}

// solve starts from beta. Each y is a bin's weight times its value over the shape.
// With the level solved for, the log-likelihood is −W log Σ y exp(−β·z), which is concave.
func (r *regression) solve(y []float64, beta [2]float64) estimate {
	const (
		// Newton's step predicts a gain below this to within about 1e-4.
		nearEnough = 0.005
		// mostSteps is reached only where the values span hundreds of powers of ten.
		mostSteps = 200
	)
	best, step := estimate{beta: beta, likelihood: math.Inf(-1)}, [2]float64{}
	for range mostSteps {
		trial := [2]float64{best.beta[0] + step[0], best.beta[1] + step[1]}
		var sum, g0, g1, h00, h01, h11 float64
		for j, z := range r.z {
			e := y[j] * math.Exp(-trial[0]*z[0]-trial[1]*z[1])
			sum, g0, g1 = sum+e, g0+e*z[0], g1+e*z[1]
			h00, h01, h11 = h00+e*z[0]*z[0], h01+e*z[0]*z[1], h11+e*z[1]*z[1]
		}
		level := math.Log(sum / r.total)
		if !(-r.total*level >= best.likelihood) {
			step = [2]float64{step[0] / 2, step[1] / 2}
			continue
		}
		best = estimate{trial, level, -r.total * level}
		g0, g1 = g0/sum, g1/sum
		// The ridge keeps the step finite where one bin holds all of the sum.
		const ridge = 1e-9
		h00, h01, h11 = h00/sum-g0*g0+ridge, h01/sum-g0*g1, h11/sum-g1*g1+ridge
		determinant := h00*h11 - h01*h01
		step = [2]float64{(h11*g0 - h01*g1) / determinant, (h00*g1 - h01*g0) / determinant}
		gain := r.total * (step[0]*g0 + step[1]*g1) / 2
		if gain < nearEnough {
			return estimate{[2]float64{trial[0] + step[0], trial[1] + step[1]}, level - gain/r.total, best.likelihood + gain}
		}
		if length := math.Hypot(step[0], step[1]); length > 10 {
			step = [2]float64{10 * step[0] / length, 10 * step[1] / length}
		}
	}
	return best
}

// intercept returns the logarithm of the factor where all terms are zero.
func (r *regression) intercept(e estimate) float64 {
	return e.level - e.beta[0]*r.means[0] - e.beta[1]*r.means[1]
}

// project returns the least-squares coefficients of the terms for a curve, and
// the variance of the first term's estimate.
func (r *regression) project(weight, curve []float64) (beta [2]float64, variance float64) {
	var g0, g1, h00, h01, h11 float64
	for j, z := range r.z {
		w := weight[j]
		g0, g1 = g0+w*z[0]*curve[j], g1+w*z[1]*curve[j]
		h00, h01, h11 = h00+w*z[0]*z[0], h01+w*z[0]*z[1], h11+w*z[1]*z[1]
	}
	if r.terms == 1 {
		h11 = 1
	}
	determinant := h00*h11 - h01*h01
	return [2]float64{(h11*g0 - h01*g1) / determinant, (h00*g1 - h01*g0) / determinant}, h11 / determinant
}

// powers returns (k/top)^exponent for each bin, where top is the last bin's k.
func (s Spectrum) powers(exponent float64) []float64 {
	values := make([]float64, s.Len())
	for j, k := range s.K {
		values[j] = math.Pow(k/s.K[s.Len()-1], exponent)
	}
	return values
}
