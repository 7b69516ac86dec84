package whittle

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// Slope is the fit of T k^α exp(b k²) with α free.
type Slope struct {
	Law
	Band   Spectrum
	StdErr float64
	// Saturation is how much too low α is if S levels off towards 1 as it does for
	// independently displaced sites, where log S falls short of its first term by S/2.
	Saturation float64
	// Curvature is how far the limit of α may be from the estimate, with its sign, since α changes along the band.
	Curvature float64
	// Likelihood can be compared with that of a Fit on the same band.
	Likelihood float64
	// Narrowed says that the law does not describe the whole band that was given.
	Narrowed bool

	// misfit is the larger score of a further term in k⁴ or in (log k)², in standard errors.
	misfit float64
}

// FitSlope fits the whole of a usable band.
func FitSlope(band Spectrum) Slope {
	s := fitSlopeAt(band)
	// The wave numbers of mixtures move little with the exponent, so each round gains a digit.
	for round := 0; band.Roots != nil && round < 4; round++ {
		s = fitSlopeAt(band.For(s.Exponent))
	}
	return s
}

func fitSlopeAt(band Spectrum) Slope {
	logs := band.powers(1)
	for j, x := range logs {
		logs[j] = math.Log(x)
	}
	r := newRegression(band.Weight, logs, band.powers(2))
	e := r.solve(floats.MulTo(make([]float64, band.Len()), band.Weight, band.Value), [2]float64{})
	s := Slope{Law: Law{T: math.Exp(r.intercept(e)), Exponent: e.beta[0], Bend: e.beta[1], KMax: band.K[band.Len()-1]}, Band: band}
	// The terms are centred, so the shape's own term is zero.
	s.Likelihood = e.likelihood
	shortfall := make([]float64, band.Len())
	for j, k := range band.K {
		shortfall[j] = min(s.At(k), 1) / 2
	}
	shift, variance := r.project(band.Weight, shortfall)
	s.StdErr, s.Saturation = math.Sqrt(variance), max(shift[0], 0)
	squares := floats.MulTo(make([]float64, len(logs)), logs, logs)
	s.misfit = max(s.score(r, band.powers(4)), s.score(r, squares))
	// A peak can leave both scores small. The deviance sees any misfit, and since it is a third
	// test it must go one standard error further. The error then grows with it, as in quasi-likelihood.
	if ratio, score := s.deviance(); score-1 > misfitLimit {
		s.misfit, s.StdErr = max(s.misfit, score-1), s.StdErr*math.Sqrt(ratio)
	}
	s.Narrowed = s.misfit > misfitLimit
	return s
}

// deviance returns that of the bins over its degrees of freedom, and how many standard errors that is above 1.
func (s Slope) deviance() (ratio, score float64) {
	freedom := float64(s.Band.Len() - 3)
	for j, w := range s.Band.Weight {
		x := s.Band.Value[j] / s.At(s.Band.K[j])
		ratio += 2 * w * (x - 1 - math.Log(x)) / (1 + 1/(6*w)) / freedom // The divisor is Bartlett's correction.
	}
	variance := 2 / (9 * freedom) // That of the cube root (Wilson and Hilferty).
	return ratio, (math.Cbrt(ratio) - 1 + variance) / math.Sqrt(variance)
}

// score returns the size of the score for a further term, in standard errors.
func (s Slope) score(r *regression, term []float64) float64 {
	beta, _ := r.project(s.Band.Weight, term)
	mean := floats.Dot(s.Band.Weight, term) / r.total
	var score, variance float64
	for j, w := range s.Band.Weight {
		rest := term[j] - mean - beta[0]*r.z[j][0] - beta[1]*r.z[j][1]
		// The cube root makes a gamma variable nearly Gaussian, which the few lowest modes need.
		residual := 3*(math.Cbrt(s.Band.Value[j]/s.At(s.Band.K[j]))-1) + 1/(3*w)
		score, variance = score+w*rest*residual, variance+w*rest*rest
	}
	return math.Abs(score) / math.Sqrt(variance)
}

// Interval returns α within z standard errors, with room for the curvature, and above for the saturation.
func (s Slope) Interval(z float64) []float64 {
	return []float64{s.Exponent - z*s.StdErr + min(s.Curvature, 0), s.Exponent + z*s.StdErr + max(s.Curvature, 0) + s.Saturation}
}

const (
	// misfitLimit is the score, in standard errors, of a further term that rules out a
	// band. By chance one of the two terms reaches it about one time in 200.
	misfitLimit = 3.0
	// knownMisfitLimit takes its place once a bend is known to be there.
	knownMisfitLimit = 1.0
	// leastSlopeModes gives a slope a standard error near 0.6.
	leastSlopeModes = 150
)

// FitExponent halves the band while the law misses a bend at either end of it.
func FitExponent(s Spectrum) (slope Slope) {
	limit := misfitLimit
	for i, band := range s.halvings(leastSlopeModes) {
		slope = FitSlope(band)
		slope.Narrowed = i > 0 || slope.misfit > limit
		if slope.misfit <= limit {
			break
		}
		limit = knownMisfitLimit
	}
	return slope
}
