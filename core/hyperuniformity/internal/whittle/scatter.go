package whittle

import (
	"math"

	"gonum.org/v1/gonum/mathext"
)

// Scatter compares how the intensities scatter within each bin with how gamma variables do,
// by the logarithm of their mean less the mean of their logarithms (Bartlett 1937).
type Scatter struct {
	bins []scatterBin
}

type scatterBin struct{ weight, sum, logs, expected, variance float64 }

// gammaMoments returns the mean and the variance of w (x − 1 − log x), for a gamma variable of shape w and mean 1.
func gammaMoments(w float64) (mean, variance float64) {
	switch w { // Single modes are real or complex, and many.
	case 0.5:
		return (eulerGamma + math.Ln2) / 2, math.Pi*math.Pi/8 - 0.5
	case 1:
		return eulerGamma, math.Pi*math.Pi/6 - 1
	}
	return w * (math.Log(w) - mathext.Digamma(w)), w*w*mathext.Zeta(2, w) - w
}

const eulerGamma = 0.5772156649015329

// Add takes in one mode of one sample.
func (s *Scatter) Add(bin int, weight, intensity float64) {
	for len(s.bins) <= bin {
		s.bins = append(s.bins, scatterBin{})
	}
	b := s.bins[bin]
	mean, variance := gammaMoments(weight)
	s.bins[bin] = scatterBin{b.weight + weight, b.sum + weight*intensity, b.logs + weight*math.Log(intensity), b.expected + mean, b.variance + variance}
}

// scatter returns a bin's scatter, and its mean and variance for gamma variables.
func (b scatterBin) scatter() (observed, expected, variance float64) {
	if b.weight == 0 {
		return 0, 0, 0
	}
	lostMean, lostVariance := gammaMoments(b.weight)
	return b.weight*math.Log(b.sum/b.weight) - b.logs, b.expected - lostMean, b.variance - lostVariance
}

// Ratio returns the scatter over that of gamma variables, and its standard error for those.
func (s *Scatter) Ratio() (ratio, stderr float64) {
	var observed, expected, variance float64
	for _, b := range s.bins {
		o, e, v := b.scatter()
		observed, expected, variance = observed+o, expected+e, variance+v
	}
	return observed / expected, math.Sqrt(variance) / expected
}

// Lone returns the bins that hold a peak or a step, if the others scatter as gamma variables do.
func (s *Scatter) Lone() (bins []int) {
	const (
		// Chance gives a bin this much more scatter, beyond so many standard errors, under once in 10⁸ times.
		excess, errors = 15, 5
		// The other bins of the smallest Penrose patches have a ratio of 1.3.
		smooth = 1.15
	)
	var rest Scatter
	for i, b := range s.bins {
		if observed, expected, variance := b.scatter(); observed > expected+excess+errors*math.Sqrt(max(variance, 0)) {
			bins = append(bins, i)
		} else {
			rest.bins = append(rest.bins, b)
		}
	}
	if ratio, _ := rest.Ratio(); ratio < smooth {
		return bins
	}
	return nil
}
