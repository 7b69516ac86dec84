package whittle

import (
	"math"
	"slices"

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

// Lone returns the bins that hold a peak, if most modes scatter as gamma variables do.
func (s *Scatter) Lone() (peaks []int) {
	const (
		// A peak is height times as high as the median of the reach bins on either side. The mean of
		// 8 modes is never so far off by chance, and an edge gives a peak flanks a thirtieth as high.
		height, reach, leastWeight = 15, 5, 4
		// Most modes of the smallest Penrose patches are in bins with a ratio over 1.3.
		smooth = 1.2
	)
	median := func(bins []scatterBin) float64 {
		var means []float64
		for _, b := range bins {
			if b.weight > 0 {
				means = append(means, b.sum/b.weight)
			}
		}
		if slices.Sort(means); means == nil {
			return 0
		}
		return means[len(means)/2]
	}
	var balance float64
	for i, b := range s.bins {
		observed, expected, _ := b.scatter()
		balance += math.Copysign(b.weight, smooth*expected-observed)
		if b.weight >= leastWeight && b.sum/b.weight > height*max(median(s.bins[max(i-reach, 0):i]), median(s.bins[i+1:min(i+1+reach, len(s.bins))])) {
			peaks = append(peaks, i)
		}
	}
	if balance < 0 {
		return nil
	}
	return peaks
}
