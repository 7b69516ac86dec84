package lrt

import (
	"context"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"hyperlat/core/internal/rng"
	"hyperlat/core/internal/testkit"
)

var ctx = context.Background()

func TestReferenceValues(t *testing.T) {
	var reference struct {
		Cases []struct {
			Kappa, Intensity []float64
			T, S, T1, T0     float64
		}
	}
	testkit.Reference(t, "likelihood_ratio.json", &reference)
	if len(reference.Cases) != 4 {
		t.Fatalf("%d cases", len(reference.Cases))
	}
	for _, c := range reference.Cases {
		order := make([]int, len(c.Kappa))
		floats.Argsort(c.Kappa, order)
		var x []float64
		for _, j := range order {
			x = append(x, c.Intensity[j])
		}
		f := testkit.Must(testkit.Must(NewDesign(ctx, c.Kappa, slices.Repeat([]float64{1}, len(x)), 1)).Fit(ctx, x))
		testkit.Close(t, "T", f.Statistic, c.T, 1e-8)
		testkit.Close(t, "s", f.S, c.S, 1e-5*c.S)
		testkit.Close(t, "t", f.T, c.T1, 1e-5*c.T1)
		testkit.Close(t, "t0", f.T0, c.T0, 1e-12)
	}
}

func logLikelihood(k, w, x []float64, s, t float64) (sum float64) {
	for j := range k {
		mean := s + t*k[j]*k[j]
		sum -= w[j] * (math.Log(mean) + x[j]/mean)
	}
	return sum
}

// rugged draws a few real modes, with k up to 1, whose intensities are far from
// any parabola: their likelihood often has several maxima.
func rugged(s *rng.Source) (k, w, x []float64) {
	n := 4 + s.IntN(12)
	for range n - 1 {
		k = append(k, math.Exp(-4*s.Open()))
	}
	k = append(k, 1)
	slices.Sort(k)
	for _, v := range k {
		x = append(x, v*gamma(s, 0.5)*math.Exp(2*s.Normal()))
	}
	return k, slices.Repeat([]float64{0.5}, n), x
}

func TestGlobalMaximumAgainstADenseSearch(t *testing.T) {
	s, several, negative := rng.New(1), 0, 0
	for range 1000 {
		k, w, x := rugged(s)
		f := testkit.Must(testkit.Must(NewDesign(ctx, k, w, 2)).Fit(ctx, x))
		null := logLikelihood(k, w, x, 0, f.T0)
		testkit.Close(t, "T at the estimates", 2*(logLikelihood(k, w, x, f.S, f.T)-null), f.Statistic, 1e-5)
		for logRatio := -20.0; logRatio < 20; logRatio += 0.04 {
			ratio, c := math.Exp(logRatio), 0.0
			for j := range k {
				c += x[j] / (ratio + (1-ratio)*k[j]*k[j]) / float64(len(k))
			}
			if found := 2 * (logLikelihood(k, w, x, c*ratio, c*(1-ratio)) - null); found > f.Statistic+1e-6 {
				t.Fatalf("T = %g, but %g is reached at S(0)/S(1) = %g", f.Statistic, found, ratio)
			}
		}
		if f.profile.maximize(math.Inf(1)); len(f.profile.peaks) > 1 {
			several++
		}
		if f.T < 0 {
			negative++
		}
	}
	if several < 100 || negative < 100 {
		t.Errorf("only %d cases had several maxima, and %d a negative t", several, negative)
	}
}

func TestIntervalAgainstADenseSearch(t *testing.T) {
	const cutoff = 3.84
	source := rng.New(2)
	for range 100 {
		k, w, x := rugged(source)
		f := testkit.Must(testkit.Must(NewDesign(ctx, k, w, 2)).Fit(ctx, x))
		lower, upper, _ := f.Interval(cutoff)
		best := logLikelihood(k, w, x, f.S, f.T)
		deviance := func(s float64) float64 {
			least := math.Inf(1)
			for logTop := -25.0; logTop < 15; logTop += 0.02 {
				least = min(least, 2*(best-logLikelihood(k, w, x, s, math.Exp(logTop)-s)))
			}
			return least
		}
		testkit.Close(t, "deviance at the upper end", deviance(upper), cutoff, 2e-3)
		if lower > 0 {
			testkit.Close(t, "deviance at the lower end", deviance(lower), cutoff, 2e-3)
		} else if f.Statistic > cutoff {
			t.Errorf("T = %g, but the interval reaches 0", f.Statistic)
		}
		for _, factor := range []float64{1.1, 2, 5, 30, 1000} {
			if deviance(upper*factor) < cutoff || lower > 0 && deviance(lower/factor) < cutoff {
				t.Errorf("the confidence set reaches beyond [%g, %g] by a factor of %g", lower, upper, factor)
			}
		}
	}
}
