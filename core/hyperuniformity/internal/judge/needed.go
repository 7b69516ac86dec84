package judge

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"hyperlat/core/hyperuniformity/internal/whittle"
	"hyperlat/core/internal/special"
)

// mostGrowth ends the search for a size that decides.
const mostGrowth = 1e4

// PointsNeeded returns the size of each of so many samples at which each law that the data allow, if it is the
// truth, would lead to a decision four times in five.
func (e *Decision) PointsNeeded(samples int) int {
	points := float64(e.N) / float64(samples)
	if e.Scattered { // No law says how the evidence grows; twice the side gives another octave of waves.
		return Rounded(points * math.Pow(2, float64(e.Dim)))
	}
	if e.Fits == nil {
		return Rounded(max(2*points, lawModes/special.BallVolume(e.Dim, HighestK/(2*math.Pi))))
	}
	// A statistic's root is about Gaussian with variance 1, around its value for a spectrum without noise.
	needed := math.Pow(distuv.UnitNormal.Quantile(0.8)-distuv.UnitNormal.Quantile(e.Level), 2)
	plateau, growth := e.Fits[0].Best, 1.0
	grow := func(truth whittle.Law, decides func(s whittle.Spectrum) bool) {
		for growth < mostGrowth && (growth == 1 || !decides(e.grown(growth, truth))) {
			growth *= 1.5
		}
	}
	if plateau.S > 0 {
		grow(plateau, func(s whittle.Spectrum) bool { return whittle.FitPlateau(s, 1).Statistic > needed })
	}
	switch {
	case e.PValues[0] > e.Level:
		grow(e.Fits[0].Power, func(s whittle.Spectrum) bool { return overFlat(s) > needed })
	case e.PValues[1] > e.Level:
		grow(e.Fits[1].Power, func(s whittle.Spectrum) bool { return overPlateau(s) > needed })
	}
	return Rounded(points * max(growth, 2))
}

// grown returns the spectrum without noise of a law, in a window that holds growth times the points.
func (e *Decision) grown(growth float64, truth whittle.Law) whittle.Spectrum {
	d := float64(e.Dim)
	stretch := math.Pow(growth, 1/d)
	bins := whittle.Bins{Lowest: e.LowestK / stretch}
	for j, k := range e.Spectrum.K {
		bins.Add(k/stretch, e.Spectrum.Weight[j], truth.At(k/stretch))
	}
	// Beyond the modes that were listed, their number grows as k^d.
	const step = 1.05
	for k, weight := e.Spectrum.Top()/stretch, e.Spectrum.Modes()/2; k < HighestK/e.Spacing; k *= step {
		added := weight * (math.Pow(step, d) - 1)
		bins.Add(k*step, added, truth.At(k*step))
		weight += added
	}
	larger := Waves{LowestK: bins.Lowest, N: int(growth * float64(e.N))}
	band := larger.forLaws(bins.Spectrum())
	if known := band.Below(truth.KMax); known.Usable() {
		return known
	}
	return band
}

// Rounded returns a size to two digits.
func Rounded(n float64) int {
	unit := math.Pow(10, math.Floor(math.Log10(n))-1)
	return int(math.Ceil(n/unit) * unit)
}
