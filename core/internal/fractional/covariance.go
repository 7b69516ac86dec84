package fractional

import (
	"context"
	"math"

	"hyperlat/core/internal/parallel"
)

// supports lists, in diameters, the supports of the covariance that are worth
// trying. The last is valid in theory, and the others often are in practice.
func supports(d int, hurst float64) []float64 {
	if hurst <= []float64{1, 0.75, 0.5}[d-1] {
		return []float64{1}
	}
	return []float64{1.25, 2}
}

// incrementCovariance fills a circle with the covariance of unit increments,
//
//	γ(k) = ½ (|k+1|^α − 2|k|^α + |k−1|^α) = Σₘ C(α, 2m) k^(α−2m),  m ≥ 1.
//
// The series does not cancel, as the first form does, and its Taylor polynomial
// serves a run of k/512 lags to rounding, with one power for the whole run.
func incrementCovariance(ctx context.Context, c []float64, alpha float64) error {
	n := len(c)
	c[0], c[1], c[n-1] = 1, math.Exp2(alpha-1)-1, math.Exp2(alpha-1)-1
	for k := 2; k <= n/2; {
		if err := ctx.Err(); err != nil {
			return err
		}
		var p [6]float64
		x := float64(k)
		term := math.Pow(x, alpha)
		for m := 2.0; m == 2 || math.Abs(term) > 1e-17*math.Abs(p[0]); m += 2 {
			term *= (alpha - m + 2) * (alpha - m + 1) / (m * (m - 1) * x * x)
			derivative := term
			for i := range p {
				p[i] += derivative
				derivative *= (alpha - m - float64(i)) / (float64(i+1) * x)
			}
		}
		for j, end := 0.0, min(k+k/512, n/2); k <= end; j, k = j+1, k+1 {
			v := p[0] + j*(p[1]+j*(p[2]+j*(p[3]+j*(p[4]+j*p[5]))))
			c[k], c[n-k] = v, v
		}
	}
	return nil
}

// steinCovariance fills a zeroed torus with the sum of the images of ½ D^α φ(|x|/D),
// where D is the diameter, R the support, and
//
//	φ(r) = c₀ − r^α + c₂r² up to 1,  β (R − r)³/r up to R,  and 0 beyond.
//
// Within D, its variogram falls short of |x|^α by that of a random plane, whose
// slope is returned.
func steinCovariance(ctx context.Context, c []float64, size [3]int, alpha, diameter, support float64) (slope float64, err error) {
	beta := 0.0
	if support > 1 {
		beta = alpha * (2 - alpha) / (3 * support * (support*support - 1))
	}
	c2 := (alpha - beta*(support-1)*(support-1)*(support+2)) / 2
	c0, scale := beta*math.Pow(support-1, 3)+1-c2, math.Pow(diameter, alpha)/2
	phi := func(lag2 int) float64 {
		r2 := float64(lag2) / (diameter * diameter)
		if r2 <= 1 {
			return c0 - math.Exp(alpha/2*math.Log(r2)) + c2*r2
		}
		if r2 >= support*support {
			return 0
		}
		r := math.Sqrt(r2)
		return beta * (support - r) * (support - r) * (support - r) / r
	}
	// Index i stands for the lags i and i − n, and has the value of index n − i.
	lags := func(i, n int) []int { return []int{i * i, (n - i) * (n - i)}[:min(n, 2)] }
	columns := size[1]/2 + 1
	err = parallel.Chunks(ctx, (size[0]/2+1)*columns, 16, func(_, lo, hi int) error {
		for i := lo; i < hi; i++ {
			x, y, n := i/columns, i%columns, size[2]
			row := c[(x*size[1]+y)*n:][:n]
			for _, x2 := range lags(x, size[0]) {
				for _, y2 := range lags(y, size[1]) {
					for z := range n/2 + 1 {
						row[z] += scale * (phi(x2+y2+z*z) + phi(x2+y2+(n-z)*(n-z)))
						row[(n-z)%n] = row[z]
					}
				}
			}
			for _, u := range []int{x, (size[0] - x) % size[0]} {
				for _, v := range []int{y, (size[1] - y) % size[1]} {
					copy(c[(u*size[1]+v)*n:], row)
				}
			}
		}
		return nil
	})
	return math.Sqrt(2*c2*scale) / diameter, err
}
