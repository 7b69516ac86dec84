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
	TooSmall Reason = "too_small"
	Vanishes Reason = "vanishes"
	// These are the spreadability's.
	SpreadFast Reason = "spreadability_falls"
	SpreadSlow Reason = "spreadability_slow"
	SpreadFlat Reason = "spreadability_flat"
	SpreadOpen Reason = "spreadability_open"
	// These are the laws'.
	Rises      Reason = "rises"
	ClassI     Reason = "class_i"
	Negligible Reason = "negligible"
	OnlyVoxels Reason = "voxel_floor"
	ClassII    Reason = "class_ii"
	BothFit    Reason = "both_fit"
	MayBeVoxel Reason = "near_voxel_floor"
	MayBeEdge  Reason = "near_edge_floor"
	SlowOrFlat Reason = "slow_power_or_plateau"
	SlowPower  Reason = "slow_power"
	Plateau    Reason = "plateau"
)

// Exponents are those of the laws that are tested: of class I, II and III.
var Exponents = []float64{2, 1, 0.5}

// Decision is a reason with the evidence for it.
type Decision struct {
	*Waves
	Exponent
	Reason Reason
	Level  float64
	// Fits and PValues have an entry for each of Exponents, or none where no law applies.
	Fits    []*whittle.Fit
	PValues []float64
	// First is the law of class I that was tested, with its p-value: k², or a steeper one if α is surely above 2.
	First  *whittle.Fit
	FirstP float64

	rising bool
}

// Decide judges the waves by the laws of the first so many exponents, at least two.
func Decide(ctx context.Context, w *Waves, level float64, laws int) (e *Decision, err error) {
	e = &Decision{Waves: w, Level: level, Reason: TooSmall, Exponent: Exponent{Spectrum: w.Orders[0].Spectrum}}
	if !w.Enough() {
		return e, nil
	}
	e.Exponent = w.Exponent(level, false)
	band := w.forLaws(e.Spectrum)
	switch {
	case e.Sunk:
	case e.Scattered:
		e.First = whittle.FitPlateau(band.Deflated(e.Scatter), 2)
	default:
		err = e.test(ctx, band, Exponents[:laws])
	}
	if err == nil {
		e.Apply()
	}
	return e, err
}

// pValue is a variable so that the tests of the rules need simulate no null law.
var pValue = (*whittle.Fit).PValue

// test fits and tests the laws.
func (e *Decision) test(ctx context.Context, band whittle.Spectrum, exponents []float64) (err error) {
	// A law that bends enough passes for a spectrum that rises, so that is tested apart, by the
	// longest waves and by the exponent.
	// It takes a tenth of the level, which leaves that of the laws as it is.
	risen := 10 * min(rise(band, e.Level), distuv.UnitNormal.CDF(e.Slope.Exponent/e.StdErr))
	e.rising = risen <= e.Level
	law := func(exponent float64) (*whittle.Fit, float64, error) {
		fit := whittle.FitPlateau(band.For(exponent), exponent)
		p, err := pValue(fit, ctx)
		if e.rising {
			p = min(p, risen)
		}
		return fit, p, err
	}
	for _, exponent := range exponents {
		fit, p, err := law(exponent)
		if err != nil {
			return err
		}
		e.Fits, e.PValues = append(e.Fits, fit), append(e.PValues, p)
	}
	e.First, e.FirstP = e.Fits[0], e.PValues[0]
	// Halves keep the null laws that are simulated few.
	if steep := math.Floor(2*e.Interval[0]) / 2; steep > 2 {
		e.First, e.FirstP, err = law(steep)
	}
	return err
}

// Height returns S(0), and its interval. That starts at 0 unless S is known not to fall to 0.
func (e *Decision) Height(positive bool) (s, lower, upper float64) {
	longest := e.longest(e.Spectrum)
	chance := distuv.Gamma{Alpha: longest.Modes() / 2, Beta: longest.Modes() / 2}
	if e.Sunk {
		return 0, 0, longest.Mean() / chance.Quantile(e.Level/2)
	}
	lower, upper = e.First.Interval(Z(e.Level))
	switch {
	case !positive:
		lower = 0
	case lower == 0: // The law can bend to 0 beyond the longest waves, which then say more than it does.
		return longest.Mean(), longest.Mean() / chance.Quantile(1-e.Level/2), longest.Mean() / chance.Quantile(e.Level/2)
	}
	return e.First.Best.S, lower, upper
}

// Z returns the number of standard errors that an interval reaches to either side.
func Z(level float64) float64 { return -distuv.UnitNormal.Quantile(level / 2) }
