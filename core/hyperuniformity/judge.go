package hyperuniformity

import (
	"context"
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"hyperlat/core/hyperuniformity/internal/whittle"
)

// The verdicts.
const (
	// Consistent says that a law of class I or II fits, a flat spectrum does not, and
	// a plateau does not explain the data as well.
	Consistent = "consistent"
	// SlowDecay says that classes I and II are rejected, but S clearly falls, as a slower power.
	SlowDecay = "slow_decay"
	// NotHyperuniform says that classes I and II are rejected, and S levels off or rises.
	NotHyperuniform = "not_hyperuniform"
	// Undecided says that the data allow both answers.
	Undecided = "undecided"
	// NotStationary says that a trend, a gap or a mostly empty window makes the question meaningless.
	NotStationary = "not_stationary"
)

var (
	verdicts = []string{Consistent, SlowDecay, NotHyperuniform, Undecided, NotStationary}
	// exponents are those of the laws that are tested: of class I, II and III.
	exponents = []float64{2, 1, 0.5}
)

// leastLawModes is the fewest modes from which a law is fitted: four for each parameter.
const leastLawModes = 12

// evidence is what the long waves say, before any threshold is applied.
type evidence struct {
	*longWaves
	// fits and pvalues have an entry for each exponent.
	fits    []*whittle.Fit
	pvalues []float64
	slope   whittle.Slope
}

// enough reports whether there are enough modes to fit anything.
func (w *longWaves) enough() bool { return w.forLaws().Usable() && w.Modes() >= leastLawModes }

// fitSlope returns Whittle's estimate of the exponent, on a band no narrower than that of the laws.
func (w *longWaves) fitSlope() whittle.Slope {
	return whittle.FitExponent(w.First(max(w.Below(w.slopeK()).Len(), w.forLaws().Len())))
}

// weigh fits and tests the laws of the first so many exponents.
func (w *longWaves) weigh(ctx context.Context, laws int) (*evidence, error) {
	e := &evidence{longWaves: w, slope: w.fitSlope()}
	for _, exponent := range exponents[:laws] {
		fit := whittle.FitPlateau(w.forLaws(), exponent)
		p, err := fit.PValue(ctx)
		if err != nil {
			return nil, err
		}
		e.fits, e.pvalues = append(e.fits, fit), append(e.pvalues, p)
	}
	return e, nil
}

// negligible reports whether the longest waves are under a thousandth of what one
// missing point adds. A plateau so low is the precision of the coordinates.
func (w *longWaves) negligible() bool {
	return w.Lowest(leastLawModes*w.samples).Mean() < 1e-3*w.samples/float64(w.n)
}

// rejected reports whether the laws of class I and II are both rejected.
func (e *evidence) rejected(level float64) bool { return max(e.pvalues[0], e.pvalues[1]) <= level }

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
func (e *evidence) classI(level float64) bool {
	return e.pvalues[0] > 1.5*level && overFlat(e.fits[0].Band) > clearly(level)
}

// classII reports whether the law k beats every plateau, on the widest band that either describes.
func (e *evidence) classII(level float64) bool {
	band := e.First(max(e.fits[0].Band.Len(), e.fits[1].Band.Len()))
	return e.pvalues[1] > level && overPlateau(band) > clearly(level)
}

// plateauOverSlope returns twice the log-likelihood of the best plateau over that of the best power.
func (e *evidence) plateauOverSlope() float64 {
	return 2 * (e.fits[0].Likelihood - whittle.FitSlope(e.fits[0].Band).Likelihood)
}

// plateauMargin is the value of plateauOverSlope that rules out a power law. At 10,000
// points, the exponent 0.5 reaches it in about one sample of 50.
const plateauMargin = 4

// falls reports whether S clearly falls as a power: on the exponent's band, and by
// more than a standard error among the lowest modes alone. It must have fallen below
// the level of random points.
func (e *evidence) falls(level float64) bool {
	lowest := whittle.FitSlope(e.fits[0].Band)
	return e.slope.Exponent > -distuv.UnitNormal.Quantile(level)*e.slope.StdErr &&
		lowest.Exponent > lowest.StdErr && lowest.At(e.lowest) < 1 && e.plateauOverSlope() < plateauMargin
}

// withinEdge reports whether the plateau is no more than the window's edge adds to a perfect lattice.
func (e *evidence) withinEdge() bool {
	return e.edged && e.dim > 1 && e.fits[0].Best.S < edgeShare*math.Pow(e.lowest*e.spacing, 2)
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

// plateauBounds returns the interval for the plateau's height.
func (e *evidence) plateauBounds(level float64) (lower, upper float64) {
	return e.fits[0].Interval(-distuv.UnitNormal.Quantile(level / 2))
}

// mayBeVoxels reports whether the plateau may be no more than a field's voxels add.
func (e *evidence) mayBeVoxels(level float64) bool {
	if e.voxelNoise == 0 {
		return false
	}
	lower, _ := e.plateauBounds(level)
	return lower <= noiseMargin*min(e.voxelNoise, mostNoise)
}

// onlyVoxels reports whether it also cannot be much more, and the spectrum falls to it.
func (e *evidence) onlyVoxels(level float64) bool {
	if !e.mayBeVoxels(level) {
		return false
	}
	_, upper := e.plateauBounds(level)
	return upper <= noiseReach*min(e.voxelNoise, mostNoise) && leastFall*upper <= e.Value[e.Len()-1]
}

// verdict applies the thresholds.
func (e *evidence) verdict(level float64) string {
	switch {
	case e.negligible() || e.classI(level) || e.classII(level) || e.onlyVoxels(level):
		return Consistent
	case !e.rejected(level) || e.withinEdge() || e.mayBeVoxels(level):
		return Undecided
	case e.falls(level):
		return SlowDecay
	}
	return NotHyperuniform
}
