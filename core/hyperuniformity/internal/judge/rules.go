package judge

import (
	"gonum.org/v1/gonum/stat/distuv"

	"hyperlat/core/hyperuniformity/internal/whittle"
)

// rejected reports whether the laws of class I and II are both rejected.
func (e *Decision) rejected() bool { return max(e.PValues[0], e.PValues[1]) <= e.Level }

// overFlat returns twice the log-likelihood of the law k² over that of a flat spectrum.
func overFlat(band whittle.Spectrum) float64 {
	return 2 * (whittle.PowerLikelihood(band, 2) - whittle.PowerLikelihood(band, 0))
}

// overPlateau returns twice the log-likelihood of the law k over that of the best plateau.
func overPlateau(band whittle.Spectrum) float64 {
	return 2 * (whittle.PowerLikelihood(band, 1) - whittle.PlateauLikelihood(band, 2))
}

// clearly returns the margin, in twice the log-likelihood, by which a law must beat its rival.
func clearly(level float64) float64 { return distuv.ChiSquared{K: 1}.Quantile(1 - level) }

// classI reports whether S falls at least as k², and a plateau adds nothing to that law.
// A p-value just above the level is too weak a ground for saying so.
func (e *Decision) classI() bool {
	return e.FirstP > 1.5*e.Level && (e.Interval[0] > 2 || overFlat(e.Fits[0].Band) > clearly(e.Level))
}

// classII reports whether the law k beats every plateau, on the widest band that either describes.
func (e *Decision) classII() bool {
	band := e.Spectrum.For(1).First(max(e.Fits[0].Band.Len(), e.Fits[1].Band.Len()))
	return e.PValues[1] > e.Level && overPlateau(band) > clearly(e.Level)
}

// plateauOverSlope returns twice the log-likelihood of the best plateau over that of the best power.
func (e *Decision) plateauOverSlope() float64 {
	return 2 * (e.Fits[0].Likelihood - whittle.FitSlope(e.Fits[0].Band).Likelihood)
}

// plateauMargin is the value of plateauOverSlope that rules out a power law. At 10,000
// points, the exponent 0.5 reaches it in about one sample of 50.
const plateauMargin = 4

// falls reports whether S clearly falls as a power: on the exponent's band, and by
// more than a standard error among the lowest modes alone. It must have fallen below
// the level of random points.
func (e *Decision) falls() bool {
	lowest := whittle.FitSlope(e.Fits[0].Band)
	return e.Slope.Exponent > -distuv.UnitNormal.Quantile(e.Level)*e.Slope.StdErr &&
		lowest.Exponent > lowest.StdErr && lowest.At(e.LowestK) < 1 && e.plateauOverSlope() < plateauMargin
}

// Apply sets the reason, from the thresholds.
func (e *Decision) Apply() {
	switch {
	case e.Sunk:
		e.Reason = Vanishes
	case e.Scattered:
		e.Reason = bySpreadability(e.Interval[0], e.Interval[1])
	default:
		e.Reason = e.byLaws()
	}
}

// bySpreadability returns the reason for an interval of α. One of class I or II must rule out
// the exponent 0.5, as the law k must beat a plateau.
func bySpreadability(lower, upper float64) Reason {
	switch {
	case upper < 1 && lower > 0:
		return SpreadSlow
	case upper < 1:
		return SpreadFlat
	case lower > 0.5:
		return SpreadFast
	}
	return SpreadOpen
}

func (e *Decision) byLaws() Reason {
	switch {
	case e.rising:
		return Rises
	case e.classI():
		return ClassI
	case e.negligible(e.longest(e.Spectrum).Mean()):
		return Negligible
	case e.onlyVoxels():
		return OnlyVoxels
	case e.classII():
		return ClassII
	case !e.rejected():
		return BothFit
	case e.mayBeVoxels():
		return MayBeVoxel
	case e.withinEdge():
		return MayBeEdge
	case e.falls() && e.plateauOverSlope() > -plateauMargin:
		return SlowOrFlat
	case e.falls():
		return SlowPower
	case e.Interval[1] < 0:
		return Rises
	}
	return Plateau
}
