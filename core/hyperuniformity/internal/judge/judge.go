package judge

import (
	"context"
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"hyperlat/core/hyperuniformity/internal/whittle"
)

// Reason names the rule that decided.
type Reason string

// The reasons, in the order in which their rules are tried.
const (
	TooSmall   Reason = "too_small"
	Vanishes   Reason = "vanishes"
	Negligible Reason = "negligible"
	ClassI     Reason = "class_i"
	OnlyVoxels Reason = "voxel_floor"
	ClassII    Reason = "class_ii"
	BothFit    Reason = "both_fit"
	MayBeVoxel Reason = "near_voxel_floor"
	MayBeEdge  Reason = "near_edge_floor"
	SlowPower  Reason = "slow_power"
	SlowOrFlat Reason = "slow_power_or_plateau"
	Rises      Reason = "rises"
	Plateau    Reason = "plateau"
)

// Exponents are those of the laws that are tested: of class I, II and III.
var Exponents = []float64{2, 1, 0.5}

// Decision is a reason with the evidence for it.
type Decision struct {
	*Waves
	Reason Reason
	Level  float64
	// Fits and PValues have an entry for each exponent, or none if no law can be fitted.
	Fits    []*whittle.Fit
	PValues []float64
	Slope   whittle.Slope
}

// Decide judges the waves by the laws of the first so many exponents, at least two.
func Decide(ctx context.Context, w *Waves, level float64, laws int) (*Decision, error) {
	e := &Decision{Waves: w, Level: level, Reason: TooSmall}
	if !w.Enough() {
		return e, nil
	}
	if e.Reason = Vanishes; w.Vanishing {
		return e, nil
	}
	e.Slope = w.FitSlope()
	for _, exponent := range Exponents[:laws] {
		fit := whittle.FitPlateau(w.forLaws(), exponent)
		p, err := fit.PValue(ctx)
		if err != nil {
			return nil, err
		}
		e.Fits, e.PValues = append(e.Fits, fit), append(e.PValues, p)
	}
	e.Reason = e.reason()
	return e, nil
}

// Z returns the number of standard errors that an interval reaches to either side.
func Z(level float64) float64 { return -distuv.UnitNormal.Quantile(level / 2) }

// EdgeShare bounds what the edge of a crystal adds to a sine mode, over the
// square of k times the spacing a. By the Euler–Maclaurin formula, a row of
// lattice points sums sin kx to at most ka/12 at each end; over the rows of a
// square box, that makes an intensity of at most 4 (ka/6)² (2/π)².
const EdgeShare = 0.045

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

// classI reports whether the law k² beats a flat spectrum, and a plateau adds nothing to it.
// A p-value just above the level is too weak a ground for saying so.
func (e *Decision) classI() bool {
	return e.PValues[0] > 1.5*e.Level && overFlat(e.Fits[0].Band) > clearly(e.Level)
}

// classII reports whether the law k beats every plateau, on the widest band that either describes.
func (e *Decision) classII() bool {
	band := e.First(max(e.Fits[0].Band.Len(), e.Fits[1].Band.Len()))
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

// withinEdge reports whether the plateau is no more than the window's edge adds to a perfect lattice.
func (e *Decision) withinEdge() bool {
	return e.Edged && e.Dim > 1 && e.Fits[0].Best.S < EdgeShare*math.Pow(e.LowestK*e.Spacing, 2)
}

// Cutting sharp particles into whole voxels changes each one's size at random, which adds a plateau.
const (
	// noiseMargin allows for the particles' size and shape: for discs that plateau swings with the
	// radius, from 0.4 to 1.6 times the estimate.
	noiseMargin = 2
	// noiseReach is how many times the estimate a plateau may be, for all that the data say, and still pass for it.
	noiseReach = 6
	// mostNoise is the highest estimate that is allowed for: that of discs 3 or 4 voxels wide.
	mostNoise = 0.01
	// leastFall is how far a spectrum must be seen to fall to such a plateau. That of small discs falls
	// to a quarter or less, and that of a smooth field cut at a threshold, which is as low, stays level.
	leastFall = 2.5
)

// mayBeVoxels reports whether the plateau may be no more than a field's voxels add.
func (e *Decision) mayBeVoxels() bool {
	if e.VoxelNoise == 0 {
		return false
	}
	lower, _ := e.Fits[0].Interval(Z(e.Level))
	return lower <= noiseMargin*min(e.VoxelNoise, mostNoise)
}

// onlyVoxels reports whether it also cannot be much more, and the spectrum falls to it.
func (e *Decision) onlyVoxels() bool {
	if !e.mayBeVoxels() {
		return false
	}
	_, upper := e.Fits[0].Interval(Z(e.Level))
	return upper <= noiseReach*min(e.VoxelNoise, mostNoise) && leastFall*upper <= e.Value[e.Len()-1]
}

// reason applies the thresholds.
func (e *Decision) reason() Reason {
	switch {
	case e.negligible():
		return Negligible
	case e.classI():
		return ClassI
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
	case e.Slope.Interval(Z(e.Level))[1] < 0:
		return Rises
	}
	return Plateau
}
