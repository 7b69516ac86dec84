package hyperuniformity

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"hyperlat/core/hyperuniformity/internal/judge"
	"hyperlat/core/hyperuniformity/internal/sample"
	"hyperlat/core/hyperuniformity/internal/whittle"
)

// finding is a decision on some samples.
type finding struct {
	*judge.Decision
	set *sample.Set
	// fault says how they are not stationary.
	fault string
}

// find judges samples by the laws of the first so many exponents.
func find(ctx context.Context, s *sample.Set, level float64, laws int) (*finding, error) {
	w, err := s.Waves(ctx)
	if err != nil {
		return nil, err
	}
	f := &finding{set: s}
	if f.fault, err = s.Fault(ctx); err != nil {
		return nil, err
	}
	f.Decision, err = judge.Decide(ctx, w, level, laws)
	return f, err
}

// verdict returns the verdict, and its reason.
func (f *finding) verdict() (verdict, reason string) {
	if f.fault != "" {
		return NotStationary, "uneven"
	}
	return reasons[f.Reason].verdict, string(f.Reason)
}

func scaled(factor float64, values ...float64) []float64 {
	return floats.ScaleTo(make([]float64, len(values)), factor, values)
}

// result returns the finding in the data's units.
func (f *finding) result(peak float64) *VerdictResult {
	nan, s := math.NaN(), f.set
	r := &VerdictResult{Exponents: slices.Clone(judge.Exponents), PValues: []float64{nan, nan, nan},
		Alpha: nan, AlphaInterval: []float64{nan, nan}, AlphaKMax: nan, S: nan, SInterval: []float64{nan, nan},
		Wavelength: 2 * math.Pi / f.LowestK, K: f.K, Value: scaled(s.Unit, f.Value...), Weight: f.Weight,
		N: s.N, NSamples: s.Given, EffectiveSamples: f.Samples, Dim: s.Dim, Covered: s.Covered(), Level: f.Level, Warnings: s.Warnings}
	r.Verdict, r.Reason = f.verdict()
	switch {
	case f.Reason == judge.Vanishes:
		r.S, r.SInterval = 0, scaled(s.Unit, 0, f.Longest())
	case f.Fits != nil:
		r.estimate(f)
	}
	if r.Verdict == Undecided {
		r.PointsNeeded = f.PointsNeeded(s.Given)
	}
	if s.Voxels > 0 {
		r.Grain, r.Voxels, r.VoxelNoise = s.Spacing, s.Voxels, f.VoxelNoise*s.Unit
		if r.PointsNeeded > 0 {
			r.VoxelsNeeded = judge.Rounded(float64(r.PointsNeeded) * float64(s.Voxels) / s.Grains)
		}
		if r.S > peak { // The spectrum is highest at k = 0, where the shells are too wide to show it.
			peak = r.S
		}
	}
	r.Peak, r.HIndex, r.HInterval = peak, r.S/peak, scaled(1/peak, r.SInterval...)
	r.Explanation = r.explain(f)
	return r
}

// estimate fills in what the fitted laws give.
func (r *VerdictResult) estimate(f *finding) {
	z, plateau, unit := judge.Z(r.Level), f.Fits[0], f.set.Unit
	r.PValues, r.S = f.PValues, plateau.Best.S*unit
	r.Alpha, r.AlphaInterval, r.AlphaKMax = f.Slope.Exponent, f.Slope.Interval(z), f.Slope.KMax
	lower, upper := plateau.Interval(z)
	if r.Verdict != NotHyperuniform && r.Verdict != NotStationary {
		lower = 0
	}
	r.SInterval = scaled(unit, lower, upper)
	for _, law := range []whittle.Law{plateau.Power, f.Fits[1].Power, f.Fits[2].Power, plateau.Best, f.Slope.Law} {
		law.S, law.T = law.S*unit, law.T*unit
		r.Laws = append(r.Laws, Law(law))
	}
}
