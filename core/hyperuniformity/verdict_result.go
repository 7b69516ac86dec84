package hyperuniformity

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"hyperlat/core/hyperuniformity/internal/judge"
	"hyperlat/core/hyperuniformity/internal/whittle"
)

func scaled(factor float64, values ...float64) []float64 {
	return floats.ScaleTo(make([]float64, len(values)), factor, values)
}

// estimateOf returns an exponent's value and method.
func estimateOf(e judge.Exponent) (alpha float64, method string) {
	alpha, method = e.Slope.Exponent, "whittle"
	if e.Bounded() {
		alpha = math.NaN()
	}
	if e.Spread {
		method = "spreadability"
	}
	return alpha, method
}

// result returns the finding in the data's units.
func (f *finding) result(ctx context.Context, peak float64, about *VerdictResult) (r *VerdictResult, err error) {
	nan, s := math.NaN(), f.set
	r = &VerdictResult{Exponents: slices.Clone(judge.Exponents), PValues: []float64{nan, nan, nan},
		Alpha: nan, AlphaInterval: []float64{nan, nan}, AlphaKMax: nan, S: nan, SInterval: []float64{nan, nan},
		Wavelength: 2 * math.Pi / f.LowestK, K: f.Spectrum.K, Value: scaled(s.Unit, f.Spectrum.Value...), Weight: f.Spectrum.Weight,
		N: s.N, NSamples: s.Given, EffectiveSamples: f.Samples, Dim: s.Dim, Covered: s.Covered(), Level: f.Level,
		Direction: vector(f.opt.Direction), Particles: s.Packing, Trend: f.degree, AboutTrend: about, Ignored: s.Ignored, Warnings: f.warnings()}
	r.Verdict, r.Reason = f.verdict()
	if f.Reason != judge.TooSmall {
		r.estimate(f)
	}
	switch {
	case r.Verdict == NotStationary || f.Reason == judge.TooSmall:
	case f.Sunk && f.opt.Direction == nil:
		r.Gap, err = s.Gap(ctx)
	case f.degree == 0:
		r.WeakestAxis, err = s.Weakest(ctx)
	}
	if r.Verdict == Undecided {
		r.PointsNeeded = f.PointsNeeded(s.Given)
	}
	if s.Voxels > 0 {
		r.Grain, r.Voxels, r.VoxelNoise = s.Spacing, s.Voxels, f.VoxelNoise*s.Unit
		if r.PointsNeeded > 0 {
			r.VoxelsNeeded = judge.Rounded(float64(r.PointsNeeded) * float64(s.Voxels) / s.Grains)
		}
	}
	if (s.Voxels > 0 || s.Packing) && r.S > peak { // The spectrum is highest at k = 0, where the shells are too wide to show it.
		peak = r.S
	}
	// Losing a share p of the points, or adding it, gives S(0) = p. Few measurements miss more than this.
	const mostDefects = 0.15
	if plateau := f.Reason == judge.Plateau || f.Reason == judge.SlowOrFlat; plateau && r.Verdict != NotStationary && s.Voxels == 0 && !s.Weighted && r.S < mostDefects {
		r.DefectShare = r.S
	}
	r.Peak, r.HIndex, r.HInterval = peak, r.S/peak, scaled(1/peak, r.SInterval...)
	r.Explanation = r.explain(f)
	return r, err
}

// estimate fills in the exponent, S(0) and the laws.
func (r *VerdictResult) estimate(f *finding) {
	unit := f.set.Unit
	r.Alpha, r.AlphaMethod = estimateOf(f.Exponent)
	s, lower, upper := f.Height(r.Verdict == NotHyperuniform || r.Verdict == NotStationary)
	r.AlphaInterval, r.AlphaKMax, r.S, r.SInterval = f.Interval, f.Slope.KMax, s*unit, scaled(unit, lower, upper)
	if f.Fits == nil {
		return
	}
	if f.Reason != judge.OnlyVoxels && f.Reason != judge.Negligible { // The tests take such a floor for a plateau.
		r.PValues = f.PValues
	}
	for _, law := range []whittle.Law{f.Fits[0].Power, f.Fits[1].Power, f.Fits[2].Power, f.First.Best, f.Slope.Law} {
		law.S, law.T = law.S*unit, law.T*unit
		r.Laws = append(r.Laws, Law(law))
	}
}
