package whittle

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// The times at which the spreadability is taken, by the wave numbers that weigh most at each.
const (
	// At the longest time, fewestModes lie below that wave number.
	fewestModes = 8
	// At the shortest, it is this share of the band's end, so that the Gaussian has fallen there.
	topShare = 0.5
	// times are evenly spaced in their logarithm.
	times = 24
)

// FitSpread estimates α from the excess spreadability E(t) = Σ S(k) exp(−k²t), which falls as
// t^(−(d+α)/2) (Torquato 2021). It sums over Bragg peaks, and so assumes nothing of single
// modes. The exponent is that of the power law whose sum over the same modes falls as E does.
//
// Curvature is the exponent of the later half of the times less that of the earlier half.
// Where that is beyond chance and the later times suffice, they alone are used.
func FitSpread(band Spectrum, dim int) Slope {
	first := band.AtLeast(fewestModes)
	low, high := first.K[first.Len()-1], topShare*band.K[band.Len()-1]
	// A shorter range than this shows no slope.
	const leastRange = 2
	high = max(high, leastRange*low)
	for narrowed := false; ; narrowed = true {
		middle := math.Sqrt(low * high)
		whole, late, early := spreadOver(band, dim, low, high), spreadOver(band, dim, low, middle), spreadOver(band, dim, middle, high)
		difference := late.Exponent - early.Exponent
		bent := math.Abs(difference) > misfitLimit*math.Hypot(late.StdErr, early.StdErr)
		// The steps of a quasicrystal's spectrum are a factor of 2 to 4 apart, and a range must hold two.
		if !bent || middle < 16*low {
			whole.Curvature, whole.Narrowed = difference, narrowed || bent
			return whole
		}
		high = middle
	}
}

// spreadOver fits the times at which the wave numbers from low to high weigh most.
func spreadOver(band Spectrum, dim int, low, high float64) Slope {
	// A line's slope is a sum of values with these coefficients.
	coefficients := floats.Span(make([]float64, times), -1, 1)
	floats.Scale(2/math.Log(high/low)/floats.Dot(coefficients, coefficients), coefficients)
	kernels := make([][]float64, times)
	for i, k := range floats.LogSpan(make([]float64, times), low, high) {
		for j, w := range band.Weight {
			kernels[i] = append(kernels[i], w*math.Exp(-float64(dim+2)/2*math.Pow(band.K[j]/k, 2)))
		}
	}
	slope := func(values []float64) (sum float64) {
		for i, kernel := range kernels {
			sum += coefficients[i] * math.Log(floats.Dot(kernel, values))
		}
		return sum
	}
	law := func(exponent float64) []float64 { return band.For(exponent).powers(exponent) }
	observed, lower, upper := slope(band.Value), -10.0, 30.0
	for upper-lower > 1e-9 {
		if middle := (lower + upper) / 2; slope(law(middle)) < observed {
			lower = middle
		} else {
			upper = middle
		}
	}
	means, influence := law(lower), make([]float64, band.Len())
	var level, variance float64
	for i, kernel := range kernels {
		floats.AddScaled(influence, coefficients[i]/floats.Dot(kernel, means), kernel)
		level += math.Log(floats.Dot(kernel, band.Value)/floats.Dot(kernel, means)) / times
	}
	for j, w := range band.Weight {
		variance += math.Pow(influence[j]*means[j], 2) / w
	}
	const step = 0.1
	gain := (slope(law(lower+step)) - slope(law(lower-step))) / (2 * step)
	band = band.For(lower)
	top, used := band.K[band.Len()-1], band.First(max(band.Below(high/topShare).Len(), leastBins))
	kmax := used.K[used.Len()-1]
	return Slope{Law: Law{T: math.Exp(level) * math.Pow(kmax/top, lower), Exponent: lower, KMax: kmax}, Band: used, StdErr: math.Sqrt(variance) / gain}
}
