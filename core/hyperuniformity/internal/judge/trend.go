package judge

import (
	"gonum.org/v1/gonum/mathext"

	"hyperlat/core/hyperuniformity/internal/whittle"
)

// trendLevel is the chance that a degree which has removed a trend is passed over, at each of trendBins.
const trendLevel, trendBins = 0.02, 4

// Detrended returns the first of some spectra, about trends of ascending degree, whose longest
// waves are no stronger than the law of the last allows. It is −1 if only the last is.
func Detrended(spectra []*Waves, level float64) int {
	last := spectra[len(spectra)-1]
	if len(spectra) == 1 {
		return 0
	}
	fit := whittle.FitPlateau(last.forLaws(last.Orders[0].Spectrum), 2)
	// The last spectrum lacks the longest waves, and may have missed a plateau.
	highest := fit.Best
	_, highest.S = fit.Interval(Z(level))
	for _, law := range []whittle.Law{fit.Best, highest} {
		for i, w := range spectra[:len(spectra)-1] {
			if within(w.Orders[0].Spectrum, law) {
				return i
			}
		}
	}
	return -1
}

func within(s whittle.Spectrum, law whittle.Law) bool {
	for bins := 1; bins <= trendBins; bins++ {
		if shape := s.First(bins).Modes() / 2; mathext.GammaIncRegComp(shape, shape*s.First(bins).Over(law)) < trendLevel {
			return false
		}
	}
	return true
}
