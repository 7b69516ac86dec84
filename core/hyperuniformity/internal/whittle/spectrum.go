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
}

// Len returns the number of bins.
func (s Spectrum) Len() int { return len(s.K) }

// Modes returns the number of real modes.
func (s Spectrum) Modes() float64 { return 2 * floats.Sum(s.Weight) }

// Mean returns the mean intensity of the modes.
func (s Spectrum) Mean() float64 { return floats.Dot(s.Weight, s.Value) / floats.Sum(s.Weight) }

// First returns the lowest n bins.
func (s Spectrum) First(n int) Spectrum { return Spectrum{s.K[:n], s.Value[:n], s.Weight[:n]} }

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

// binWidth is the width of a bin in log k. Within one, a law varies so little
// that the sum of its intensities is one gamma variable.
const binWidth = 0.1

// Bins collects modes. Its edges follow from the lowest wave number alone.
type Bins struct {
	Lowest                  float64
	weight, square, product []float64
}

// Index returns the bin of a wave number.
func (b *Bins) Index(k float64) int { return max(int(math.Log(k/b.Lowest)/binWidth+0.5), 0) }

// Edge returns the edge between bins that is nearest to k.
func (b *Bins) Edge(k float64) float64 {
	return b.Lowest * math.Exp(binWidth*(math.Floor(math.Log(k/b.Lowest)/binWidth)+0.5))
}

// Add takes in a mode.
func (b *Bins) Add(k, weight, intensity float64) {
	i := b.Index(k)
	for len(b.weight) <= i {
		b.weight, b.square, b.product = append(b.weight, 0), append(b.square, 0), append(b.product, 0)
	}
	b.weight[i] += weight
	b.square[i] += weight * (k / b.Lowest) * (k / b.Lowest)
	b.product[i] += weight * intensity
}

// Spectrum returns the bins that hold a mode.
func (b *Bins) Spectrum() (s Spectrum) {
	for i, w := range b.weight {
		if w > 0 {
			s.K, s.Value, s.Weight = append(s.K, b.Lowest*math.Sqrt(b.square[i]/w)), append(s.Value, b.product[i]/w), append(s.Weight, w)
		}
	}
	return s
}
