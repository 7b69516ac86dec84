// Package whittle fits smooth laws to the intensities of a pattern's lowest
// modes, by Whittle's likelihood: the intensities are independent and gamma
// distributed about the structure factor.
//
// Every law carries a factor exp(b k²). The structure factor of nearly every
// real pattern bends away from its first term, and without that factor the bend
// passes for a plateau.
package whittle

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// Spectrum holds the mean intensity in bins of ascending wave number.
type Spectrum struct {
	// K is the root mean square of a bin's wave numbers.
	K, Value []float64
	// Weight is the shape of Value's gamma law: half the number of real modes.
	Weight []float64
	// Roots has, for each bin, the mean of kⁿ to the power 1/n, for n = 2, 4, …. They
	// differ much from K where each mode is a mixture of waves. It is nil where none is.
	Roots [][Powers]float64
}

// Powers is the number of Roots.
const Powers = 5

// For returns the spectrum with the wave numbers at which the law k^exponent has its mean over each bin.
func (s Spectrum) For(exponent float64) Spectrum {
	if s.Roots == nil {
		return s
	}
	place := min(max(exponent/2-1, -1), Powers-1)
	i := min(max(int(place), 0), Powers-2)
	s.K = make([]float64, s.Len())
	for j, roots := range s.Roots {
		s.K[j] = roots[i] * math.Pow(roots[i+1]/roots[i], place-float64(i))
	}
	return s
}

// Len returns the number of bins.
func (s Spectrum) Len() int { return len(s.K) }

// Modes returns the number of real modes.
func (s Spectrum) Modes() float64 { return 2 * floats.Sum(s.Weight) }

// Mean returns the mean intensity of the modes.
func (s Spectrum) Mean() float64 { return floats.Dot(s.Weight, s.Value) / floats.Sum(s.Weight) }

// First returns the lowest n bins.
func (s Spectrum) First(n int) Spectrum {
	return Spectrum{s.K[:n], s.Value[:n], s.Weight[:n], s.Roots[:min(n, len(s.Roots))]}
}

// Deflated returns the spectrum whose bins are worth 1/factor of their modes.
func (s Spectrum) Deflated(factor float64) Spectrum {
	s.Weight = floats.ScaleTo(make([]float64, s.Len()), 1/factor, s.Weight)
	return s
}

// Over returns the mean of the intensities over a law.
func (s Spectrum) Over(law Law) (mean float64) {
	for j, k := range s.For(law.Exponent).K {
		mean += s.Weight[j] * s.Value[j] / law.At(k)
	}
	return mean / floats.Sum(s.Weight)
}

// Top returns the wave number of the last bin.
func (s Spectrum) Top() float64 { return s.K[s.Len()-1] }

// Lowest returns the lowest bins, as many as come nearest to the given number of modes.
func (s Spectrum) Lowest(modes float64) Spectrum {
	for j, w := range s.Weight {
		if j > 0 && modes < w {
			return s.First(j)
		}
		modes -= 2 * w
	}
	return s
}

// AtLeast returns the fewest lowest bins that hold the given number of modes, or all.
func (s Spectrum) AtLeast(modes float64) Spectrum {
	n := 0
	for ; n < s.Len() && modes > 0; n++ {
		modes -= 2 * s.Weight[n]
	}
	return s.First(n)
}

// Below returns the bins up to a wave number.
func (s Spectrum) Below(k float64) Spectrum {
	n := 0
	for n < s.Len() && s.K[n] <= k {
		n++
	}
	return s.First(n)
}

// A band needs leastBins different wave numbers, one more than a law has
// parameters. With under leastSpan between its ends, it shows no slope.
const (
	leastBins = 4
	leastSpan = 1.3
)

// Usable reports whether a law can be fitted to the bins.
func (s Spectrum) Usable() bool { return s.Len() >= leastBins && s.K[s.Len()-1] >= leastSpan*s.K[0] }

// halvings returns the spectrum, and the bands that halving its modes again and again gives.
func (s Spectrum) halvings(leastModes float64) []Spectrum {
	bands := []Spectrum{s}
	for modes := s.Modes() / 2; modes >= leastModes; modes /= 2 {
		band := s.Lowest(modes)
		if band.Usable() && band.Len() < bands[len(bands)-1].Len() {
			bands = append(bands, band)
		}
	}
	return bands
}
