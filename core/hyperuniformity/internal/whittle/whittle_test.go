package whittle

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/optimize"

	"hyperlat/core/internal/rng"
	"hyperlat/core/internal/testkit"
)

// draw returns the modes of a square torus of side 60 below k = 1.5, with exponential intensities about a curve.
func draw(random *rng.Source, mean func(k float64) float64) (k, x []float64, binned Spectrum) {
	const step = 2 * math.Pi / 60
	bins := Bins{Lowest: step}
	for i := range 15 {
		for j := -15; j <= 15; j++ {
			if at := step * math.Hypot(float64(i), float64(j)); (i > 0 || j > 0) && at < 1.5 {
				k, x = append(k, at), append(x, mean(at)*random.Exp())
				bins.Add(at, 1, x[len(x)-1])
			}
		}
	}
	return k, x, bins.Spectrum()
}

// maximize returns the best parameters of a mean for the modes one by one, by Nelder and Mead's search.
func maximize(k, x []float64, mean func(p []float64, k float64) float64, start ...float64) (p []float64, likelihood float64) {
	best := testkit.Must(optimize.Minimize(optimize.Problem{Func: func(p []float64) (loss float64) {
		for j := range k {
			loss += math.Log(mean(p, k[j])) + x[j]/mean(p, k[j])
		}
		return loss
	}}, start, nil, &optimize.NelderMead{}))
	return best.X, -best.F
}

func TestFitsAgreeWithADirectSearch(t *testing.T) {
	for seed := range uint64(4) {
		k, x, s := draw(rng.New(seed), func(k float64) float64 { return (0.004 + 0.1*k*k) * math.Exp(-0.2*k*k) })
		free, top := maximize(k, x, func(p []float64, k float64) float64 { return (p[0]*p[0] + math.Exp(p[1])*k*k) * math.Exp(p[2]*k*k) }, 0.1, -2, 0)
		_, null := maximize(k, x, func(p []float64, k float64) float64 { return k * k * math.Exp(p[0]+p[1]*k*k) }, -2, 0)
		// Bins leave out what varies within them, a thousandth of the information: √T moves by about 0.03.
		binned := 2 * (PlateauLikelihood(s, 2) - PowerLikelihood(s, 2))
		testkit.Close(t, "the root of the statistic", math.Sqrt(binned), math.Sqrt(2*(top-null)), 0.03*testkit.Sigmas)
		if fit := FitPlateau(s, 2); fit.Band.Len() == s.Len() {
			testkit.Close(t, "the plateau", fit.Best.S, free[0]*free[0], 0.1*fit.Best.S)
		}
		power, _ := maximize(k, x, func(p []float64, k float64) float64 { return math.Pow(k, p[0]) * math.Exp(p[1]+p[2]*k*k) }, 1, -2, 0)
		slope := FitSlope(s)
		testkit.Close(t, "the exponent", slope.Exponent, power[0], 0.06*testkit.Sigmas*slope.StdErr)
	}
}

func TestPValuesKeepTheirLevelWhereTheLawBends(t *testing.T) {
	testkit.Slow(t)
	const n = 1000
	for _, exponent := range []float64{2, 1, 0.5} {
		random, below := rng.New(1), map[float64]int{0.2: 0, 0.05: 0, 0.005: 0}
		for range n {
			_, _, s := draw(random, func(k float64) float64 { return 0.3 * math.Pow(k, exponent) * math.Exp(-0.8*k*k) })
			p := testkit.Must(FitPlateau(s, exponent).PValue(t.Context()))
			for level := range below {
				if p <= level {
					below[level]++
				}
			}
		}
		for level, hits := range below {
			testkit.Rate(t, fmt.Sprintf("p ≤ %g at the exponent %g", level, exponent), hits, n, level)
		}
	}
}

func TestIntervalsCover(t *testing.T) {
	const n, z = 600, 1.959964
	random := rng.New(2)
	var plateaus, slopes int
	for range n {
		_, _, s := draw(random, func(k float64) float64 { return 0.02 + 0.1*k*k })
		if lower, upper := FitPlateau(s, 2).Interval(z); lower <= 0.02 && 0.02 <= upper {
			plateaus++
		}
		_, _, s = draw(random, func(k float64) float64 { return 1e-3 * k * math.Exp(-0.3*k*k) })
		if interval := FitExponent(s).Interval(z); interval[0] <= 1 && 1 <= interval[1] {
			slopes++
		}
	}
	testkit.Rate(t, "covering S(0)", plateaus, n, 0.95)
	testkit.Rate(t, "covering the exponent", slopes, n, 0.95)
}

func TestAJumpOfManyPowersOfTenIsFitted(t *testing.T) {
	_, _, s := draw(rng.New(3), func(k float64) float64 { return math.Pow(1e-22, math.Floor(1.9-k)) })
	if fit := FitPlateau(s, 2); math.IsNaN(fit.Statistic) || !(fit.Best.S < 1e-20) || !FitExponent(s).Narrowed {
		t.Errorf("got %+v with T = %g", fit.Best, fit.Statistic)
	}
}
