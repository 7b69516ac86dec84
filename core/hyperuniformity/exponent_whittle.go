package hyperuniformity

import (
	"context"
	"fmt"
	"math"
	"slices"

	"hyperlat/core/hyperuniformity/internal/judge"
	"hyperlat/core/hyperuniformity/internal/sample"
	"hyperlat/core/internal/fault"
	"hyperlat/core/pattern"
)

// whittleExponent is Exponent by the method "whittle".
func whittleExponent(ctx context.Context, s *sample.Set, level float64) (*ExponentResult, error) {
	w, err := s.Waves(ctx)
	if err != nil {
		return nil, err
	}
	if !w.Enough() {
		return nil, fault.Input(vocabulary(s).Replace("the {thing} is too small for an exponent: its window holds only %.0f long waves, at %d wavelengths; use a larger window"), w.Modes(), w.Len())
	}
	if w.Vanishing {
		return nil, fault.Input("%s", vocabulary(s).Replace("the long waves vanish up to rounding: the {thing} is a perfect lattice or stealthy, and has no exponent to estimate"))
	}
	slope := w.FitSlope()
	r := &ExponentResult{Method: "whittle", Alpha: slope.Exponent, Interval: slope.Interval(judge.Z(level)), StdErr: slope.StdErr, Level: level,
		K: slope.Band.K, S: scaled(s.Unit, slope.Band.Value...), Weight: slope.Band.Weight, Window: s.Window, N: s.N, Voxels: s.Voxels, Warnings: s.Warnings}
	for _, k := range r.K {
		r.Fitted = append(r.Fitted, s.Unit*slope.At(k))
	}
	r.Warnings = slices.DeleteFunc(append(r.Warnings, sayThin(s), doubtVoxels(s, w)), func(text string) bool { return text == "" })
	if slope.Narrowed {
		r.Warnings = append(r.Warnings, fmt.Sprintf("S(k) is no single power law, so only the modes up to k = %.3g were used; the exponent at longer waves may differ, and its interval may miss.", slope.KMax))
	}
	_, err = r.doubtStationarity(ctx, s)
	return r, err
}

func (r *ExponentResult) doubtStationarity(ctx context.Context, s *sample.Set) (doubted bool, err error) {
	uneven, err := s.Fault(ctx)
	if uneven != "" {
		r.Warnings = append(r.Warnings, vocabulary(s).Replace("The {thing} is not stationary, so its exponent means little: ")+uneven+".")
	}
	return uneven != "", err
}

// crossCheck warns where the Hermite tapers' estimate is not to be trusted: if the pattern
// is not stationary, or if neither it nor Whittle's lies in the interval of the other.
func (r *ExponentResult) crossCheck(ctx context.Context, p *pattern.Pattern) error {
	unweighted, err := pattern.New(p.Coords(), p.Window())
	if err != nil {
		return err
	}
	s, err := sample.OfPatterns(ctx, new(sample.Cache), []*pattern.Pattern{unweighted})
	if err != nil {
		return err
	}
	if doubted, err := r.doubtStationarity(ctx, s); doubted || err != nil {
		return err
	}
	w, err := s.Waves(ctx)
	if err != nil || !w.Enough() || w.Vanishing {
		return err
	}
	slope := w.FitSlope()
	other := slope.Interval(judge.Z(r.Level))
	outside := func(alpha float64, interval []float64) bool {
		return alpha < slices.Min(interval) || alpha > slices.Max(interval)
	}
	// Two estimates that differ by less than this name the same class.
	const negligible = 0.2
	if outside(r.Alpha, other) && outside(slope.Exponent, r.Interval) && math.Abs(r.Alpha-slope.Exponent) > negligible {
		r.Warnings = append(r.Warnings, fmt.Sprintf(`The method "whittle", which allows for a bend in S(k), disagrees: it gives %.2f (%.2f to %.2f). Prefer it.`, slope.Exponent, other[0], other[1]))
	}
	return nil
}
