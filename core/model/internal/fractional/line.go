package fractional

import (
	"context"
	"math"

	"gonum.org/v1/gonum/mathext"
)

// lineSpectrum gives, without a transform, the eigenvalues of the circulant of
// order 2N whose entries are the covariances of unit increments,
//
//	γ(k) = ½ (|k+1|^α − 2|k|^α + |k−1|^α) = ∫ e^(−kt) μ(t) dt,  μ(t) = (cosh t − 1) t^(−α−1)/Γ(−α).
//
// Eigenvalue j is the spectral density at ω = πj/N, less what the lags beyond N
// would add. Under the integral those are a geometric series, whose sum is
// (−1)ʲ e^(−Nt) sinh t/(cosh t − cos ω).
type lineSpectrum struct {
	alpha, half float64
	// The integral's nodes have sinh²(t/2), and the factors that do not depend on ω.
	pole, weight []float64
}

func newLineSpectrum(half int, alpha float64) lineSpectrum {
	s := lineSpectrum{alpha: alpha, half: float64(half)}
	// 1/Γ(−α), by reflection, since it is 0 for Brownian motion.
	factor := math.Sin(math.Pi*(alpha-1)) * math.Gamma(1+alpha) / math.Pi
	// In log t, the trapezoidal rule with this step is exact to rounding.
	const step = 0.25
	for u := -36.0; u < 4.5; u += step {
		t := math.Exp(u) / s.half
		pole := math.Pow(math.Sinh(t/2), 2)
		s.pole, s.weight = append(s.pole, pole), append(s.weight, step*factor*pole*math.Sinh(t)*math.Exp(-s.half*t-alpha*math.Log(t)))
	}
	return s
}

// at returns the eigenvalue for an even and for an odd j > 0, as smooth functions of j.
func (s lineSpectrum) at(j float64) [2]float64 {
	x, p := j/(2*s.half), s.alpha+1
	sin2 := math.Pow(math.Sin(math.Pi*x), 2)
	density := 4 * math.Sin(math.Pi*s.alpha/2) * math.Gamma(p) * sin2 * math.Pow(2*math.Pi, -p) * (mathext.Zeta(p, x) + mathext.Zeta(p, 1-x))
	beyond := 0.0
	for i, weight := range s.weight {
		beyond += weight / (s.pole[i] + sin2)
	}
	return [2]float64{density - beyond, density + beyond}
}

// lineAmplitudes returns the amplitudes of that circulant, with N = half. They
// vary so slowly that one polynomial gives a run of j/8 of them to rounding.
func lineAmplitudes(ctx context.Context, half int, alpha float64) ([]float64, error) {
	const nodes = 10
	s, amplitude := newLineSpectrum(half, alpha), make([]float64, half+1)
	at := func(j float64, parity int) float64 { return math.Sqrt(max(s.at(j)[parity], 0) / (4 * s.half)) }
	for lo := 1; lo <= half; {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		hi := min(lo+lo/8, lo+1<<20, half)
		if hi-lo < 2*nodes {
			amplitude[lo] = at(float64(lo), lo%2)
			lo++
			continue
		}
		middle, radius := float64(lo+hi)/2, float64(hi-lo)/2
		for _, first := range []int{lo, lo + 1} {
			// Divided differences at Chebyshev's nodes, then the coefficients of powers.
			var x, c [nodes]float64
			for i := range x {
				x[i] = radius * math.Cos(math.Pi*(float64(i)+0.5)/nodes)
				c[i] = at(middle+x[i], first%2)
				for k := range i {
					c[i] = (c[i] - c[k]) / (x[i] - x[k])
				}
			}
			for k := nodes - 2; k >= 0; k-- {
				for i := k; i < nodes-1; i++ {
					c[i] -= x[k] * c[i+1]
				}
			}
			for j, t := first, float64(first)-middle; j <= hi; j, t = j+2, t+2 {
				t2 := t * t
				amplitude[j] = c[0] + t2*(c[2]+t2*(c[4]+t2*(c[6]+t2*c[8]))) + t*(c[1]+t2*(c[3]+t2*(c[5]+t2*(c[7]+t2*c[9]))))
			}
		}
		lo = hi + 1
	}
	// Eigenvalue 0 telescopes to ½ ((N+1)^α − (N−1)^α). Both ends count once, not twice.
	amplitude[0] = math.Sqrt(math.Pow(s.half-1, alpha) * math.Expm1(alpha*math.Log1p(2/(s.half-1))) / (4 * s.half))
	amplitude[half] *= math.Sqrt2
	return amplitude, nil
}
