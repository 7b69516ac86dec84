package fit

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"hyperlat/core/internal/quantile"
)

// biasCorrected returns the ends of the bias-corrected percentile interval (Efron 1981) from
// a parameter's estimate and its increasing refits. It is right if any scale makes the error
// normal with one bias and spread, so the skewed estimates of a correlation need no scale of their own.
func biasCorrected(p parameter, estimate float64, sorted []float64, level float64) (lower, upper float64) {
	if sorted[0] == sorted[len(sorted)-1] {
		return sorted[0], sorted[0]
	}
	if min(sorted[0], estimate) == 0 { // which has no logarithm
		same := func(v float64) float64 { return v }
		p.to, p.from = same, same
	}
	var refits normalScores
	for _, v := range sorted {
		refits = append(refits, p.to(v))
	}
	bias := refits.score(p.to(estimate))
	// Twice a median's error enters both ends. Of its variance, 4 (π/2 − 1)/n is not shared by the quantiles.
	z := distuv.UnitNormal.Quantile(1-level/2) * math.Sqrt(1+(2*math.Pi-4)/float64(len(sorted)))
	return p.value(refits.at(2*bias - z)), p.value(refits.at(2*bias + z))
}

// normalScores is an increasing sample, seen as a function of a standard normal variable.
// Beyond its ends that function goes on straight, with the sample's standard deviation as its slope.
type normalScores []float64

// last returns the score of the largest value.
func (s normalScores) last() float64 {
	return distuv.UnitNormal.Quantile(float64(len(s)) / float64(len(s)+1))
}

// at returns the value with the score z.
func (s normalScores) at(z float64) float64 {
	inside := min(max(z, -s.last()), s.last())
	return quantile.Predictive(s, distuv.UnitNormal.CDF(inside)) + (z-inside)*stat.StdDev(s, nil)
}

// score returns the score of x. Where values tie with it, as on a bound, it is the nearest to 0 of theirs.
func (s normalScores) score(x float64) float64 {
	below, _ := slices.BinarySearch(s, x)
	notAbove, _ := slices.BinarySearch(s, math.Nextafter(x, math.Inf(1)))
	of := func(rank int) float64 { return distuv.UnitNormal.Quantile((float64(rank) + 0.5) / float64(len(s)+1)) }
	beyond := x - min(max(x, s[0]), s[len(s)-1])
	inside := min(max(0, of(below)), of(notAbove))
	return min(max(inside, -s.last()), s.last()) + beyond/stat.StdDev(s, nil)
}
