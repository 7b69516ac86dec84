package judge

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"hyperlat/core/hyperuniformity/internal/whittle"
)

// Exponent is an estimate of α in S(k) ~ k^α, from modes into which the edge leaks nothing.
type Exponent struct {
	whittle.Slope
	// Spectrum is that of those modes, and Order their place in Waves.Orders.
	Spectrum whittle.Spectrum
	Order    int
	// Scatter is that of the intensities over that of Gaussian modes. Scattered says that it is
	// too large for Whittle's likelihood, and Spread that the Slope is the spreadability's.
	Scatter           float64
	Scattered, Spread bool
	// Interval ends at infinity where the data bound α only from below.
	Interval []float64
	// Sunk says that the spectrum sinks below what can be measured.
	Sunk bool
}

const (
	// scatterLimit lies between the 1.1 that a steep law or an edge gives, and the 1.5 of a small Penrose patch.
	scatterLimit = 1.3
	// scatterErrors is how many standard errors it must also be above 1.
	scatterErrors = 4
	// mixing is what each order adds, for each dimension, to the variance of a sum of intensities,
	// since a steep law correlates the combinations. It is measured, on the laws k² to k⁸.
	mixing = 0.2
	// steepest is the steepest law that the orders measure. A steeper rise is a step.
	steepest = 4*Orders - 6
	// Fewer than sureModes in the next order err more than any but a gross leak does.
	sureModes = 300
	// The longest leakModes of the next order show a leak if they have under leakShare of
	// the intensity. Without a leak, the logarithm of that share scatters by 0.13.
	leakModes, leakShare = 60, 0.67
)

// leakExponent is that with which the edge leaks into the modes of an order. They measure no steeper law.
func leakExponent(order int) float64 { return float64(2 + 4*order) }

// Exponent estimates α, by the spreadability if that is asked for or if the modes' scatter calls
// for it. There must be Enough modes.
func (w *Waves) Exponent(level float64, spread bool) Exponent {
	var e Exponent
	var stderr float64
	e.Scatter, stderr = w.Orders[0].Scatter.Ratio()
	e.Scattered = e.Scatter > max(scatterLimit, 1+scatterErrors*stderr)
	e.Spread = spread || e.Scattered
	// The plain modes of an interval miss the Bragg peaks that are even about its middle.
	if e.Spread && w.has(1) {
		e.Order = 1
	}
	// Whatever an order shows up to the exponent of its leak, the truth is no less steep.
	least := math.Inf(-1)
	for ; ; e.Order++ {
		whole := w.fit(&e, level)
		if w.Orders[e.Order].Vanishing {
			return w.sunk(e, least)
		}
		beyond := w.Edged && whole.Exponent+distuv.UnitNormal.Quantile(level)*whole.StdErr > leakExponent(e.Order)
		if e.Interval[0] > least {
			least = e.Interval[0]
		}
		if w.Edged {
			least = min(least, leakExponent(e.Order))
		}
		switch leaks := w.has(e.Order+1) && w.leaks(e, beyond); {
		case leaks && e.Order+2 < Orders:
			continue
		case leaks || w.unmeasurable(e):
			return w.sunk(e, least)
		case beyond && !w.has(e.Order+1): // The window is too small for flatter modes.
			e.Interval = []float64{least, math.Inf(1)}
		case w.Around != nil && w.Around.Enough():
			e.Interval = w.Around.beside(e.Interval, level)
		}
		return e
	}
}

// fit estimates the slope from the modes of e's order, on a band no narrower than that of the laws.
// It returns that of the whole band too, since a leak bends the spectrum, and narrowing leaves only the leak.
func (w *Waves) fit(e *Exponent, level float64) (whole whittle.Slope) {
	e.Spectrum = w.Orders[e.Order].Spectrum
	band := e.Spectrum
	if !w.Fixed {
		band = band.First(max(band.Below(w.SlopeK()).Len(), w.forLaws(band).Len()))
	}
	inflation := 1 + mixing*float64(e.Order*w.Dim)
	e.Spectrum, band = e.Spectrum.Deflated(inflation), band.Deflated(inflation)
	if whole = whittle.FitSlope(band); e.Spread {
		whole = whittle.FitSpread(band, w.Dim)
	}
	if e.Scattered { // The variance grows with the scatter, as in quasi-likelihood.
		whole.StdErr *= math.Sqrt(e.Scatter)
	}
	if e.Slope = whole; whole.Narrowed && !e.Spread && !w.Fixed {
		e.Slope = whittle.FitExponent(band)
	}
	e.Interval = e.Slope.Interval(Z(level))
	return whole
}

// leaks reports whether the modes of the next order are needed: if the exponent is beyond that of
// the leak, or if the long waves are much weaker in them.
func (w *Waves) leaks(e Exponent, beyond bool) bool {
	flatter := w.Orders[e.Order+1].AtLeast(leakModes * w.Samples)
	same := e.Spectrum.First(max(e.Spectrum.Below(flatter.Top()).Len(), 1))
	share := flatter.Over(e.Law) / same.Over(e.Law)
	if w.Orders[e.Order+1].Modes() < sureModes {
		return share < leakShare*leakShare
	}
	return beyond || share < leakShare
}

// beside returns what is left of an interval for α along a direction, if the waves beside it fall more
// slowly. As (k θ)^β, or as θ² if level, at an angle θ that shrinks with k, they pass for the exponent
// 2β or 2, and hide a steeper fall.
func (w *Waves) beside(interval []float64, level float64) []float64 {
	slope := whittle.FitExponent(w.Orders[0].Spectrum)
	if interval[0] > slope.Interval(Z(level))[1] && interval[1] > 2*slope.Exponent {
		return []float64{min(interval[0], max(2*slope.Exponent, 2)), math.Inf(1)}
	}
	return interval
}

// unmeasurable reports whether the longest waves are negligible, and no power law leads up
// from them: they are level, or end in a step, or the whole band is negligible.
func (w *Waves) unmeasurable(e Exponent) bool {
	return w.negligible(w.longest(e.Spectrum).Mean()) && (e.Interval[0] < 1 || e.Exponent > steepest || w.negligible(e.Band.Value[e.Band.Len()-1]))
}

// sunk returns the bound for a spectrum that sinks out of sight. Where no modes show it fall,
// that is the slope from the longest waves to the level of random points at the mean spacing.
func (w *Waves) sunk(e Exponent, least float64) Exponent {
	least = min(least, steepest)
	if longest := w.longest(e.Spectrum); least < 1 {
		least = math.Log(longest.Mean()) / math.Log(longest.Top()*w.Spacing/(2*math.Pi))
	}
	e.Sunk, e.Interval = true, []float64{least, math.Inf(1)}
	return e
}

// Bounded reports whether the data give no more than a lower bound.
func (e Exponent) Bounded() bool { return math.IsInf(e.Interval[1], 1) }
