package hyperuniformity

import (
	"context"
	"fmt"
	"slices"

	"hyperlat/core/hyperuniformity/internal/judge"
	"hyperlat/core/hyperuniformity/internal/sample"
	"hyperlat/core/hyperuniformity/internal/stationary"
	"hyperlat/core/internal/fault"
)

// survey is the long waves of some samples, as the options ask for them.
type survey struct {
	set   *sample.Set
	opt   VerdictOptions
	waves *judge.Waves
	// degree is that of the trend to which the waves are blind.
	degree int
	// fault says how the samples are not stationary, about that trend.
	fault stationary.Fault
}

func newSurvey(ctx context.Context, s *sample.Set, opt VerdictOptions) (v *survey, err error) {
	v = &survey{set: s, opt: opt}
	removed := true
	if opt.Trend > 0 {
		if v.degree, removed, err = v.leastDegree(ctx, opt.Trend); err != nil {
			return nil, err
		}
	}
	if v.waves, err = s.Waves(ctx, opt.band(), v.degree); err != nil {
		return nil, err
	}
	if modes := v.waves.Orders[0].Modes(); !v.waves.Enough() && opt.Trend > 0 {
		return nil, fault.Input("a trend of degree %d leaves only %.0f long waves, too few to judge; give a lower degree, or a larger window", opt.Trend, modes)
	} else if !v.waves.Enough() && opt.band() != (sample.Band{}) {
		return nil, fault.Input("the band of wave numbers holds only %.0f waves, at %d wavelengths, too few to judge; widen it. The mean spacing is %.4g, and the default band ends near %.4g",
			modes, v.waves.Orders[0].Len(), s.Spacing, judge.HighestK/s.Spacing)
	}
	if v.fault, err = s.Fault(ctx); opt.Stationary || opt.Trend > 0 && removed {
		v.fault.Trend = ""
	}
	return v, err
}

// leastDegree returns the least degree, from one on, that removes the trend. If none does, it returns that one.
func (v *survey) leastDegree(ctx context.Context, from int) (degree int, removed bool, err error) {
	// A density that doubles across 10,000 points takes the degree 3, and across a million 5.
	degrees := []int{from, from + 1, from + 2, from + 3, from + 4, from + 5}
	spectra, err := v.set.AboutTrends(ctx, v.opt.band(), slices.DeleteFunc(degrees, func(n int) bool { return n > mostTrend+2 })...)
	spectra = slices.DeleteFunc(spectra, func(w *judge.Waves) bool { return !w.Enough() })
	if len(spectra) == 0 {
		return from, false, err
	}
	i := judge.Detrended(spectra, v.opt.Level)
	return from + max(i, 0), i >= 0, nil
}

// finding is a decision on a survey.
type finding struct {
	*survey
	*judge.Decision
}

// find judges samples by the laws of the first so many exponents.
func find(ctx context.Context, s *sample.Set, opt VerdictOptions, laws int) (*finding, error) {
	v, err := newSurvey(ctx, s, opt)
	if err != nil {
		return nil, err
	}
	return v.decide(ctx, laws)
}

func (v *survey) decide(ctx context.Context, laws int) (*finding, error) {
	d, err := judge.Decide(ctx, v.waves, v.opt.Level, laws)
	// The particles are counted only where the verdict rests on them.
	if err == nil && d.Reason == judge.OnlyVoxels && v.opt.VoxelNoise == nil {
		d.Particles, err = v.set.Particles(ctx)
		d.Apply()
	}
	return &finding{v, d}, err
}

// aboutTrend returns the finding about a trend that was found, or nil if there is none or no polynomial removes it.
func (f *finding) aboutTrend(ctx context.Context) (*finding, error) {
	if f.fault.Trend == "" || f.fault.Uneven != "" || f.opt.Trend > 0 {
		return nil, nil
	}
	degree, removed, err := f.leastDegree(ctx, f.fault.Degree)
	if !removed {
		return nil, err
	}
	v := &survey{set: f.set, opt: f.opt, degree: degree}
	if v.waves, err = f.set.Waves(ctx, f.opt.band(), degree); err != nil {
		return nil, err
	}
	return v.decide(ctx, len(judge.Exponents))
}

// verdict returns the verdict, and its reason.
func (f *finding) verdict() (verdict, reason string) {
	switch {
	case f.fault.Uneven != "":
		return NotStationary, "uneven"
	case f.fault.Trend != "":
		return NotStationary, "trend"
	}
	return reasons[f.Reason].verdict, string(f.Reason)
}

// warnings returns the doubts that the verdict and the exponent share.
func (v *survey) warnings() []string {
	warnings := slices.Clone(v.set.Warnings)
	if v.waves.Enough() {
		warnings = append(warnings, v.set.DoubtPooling(v.waves.Longest())...)
	}
	if v.degree > v.opt.Trend && v.opt.Trend > 0 {
		warnings = append(warnings, fmt.Sprintf("a polynomial of degree %d leaves a part of the trend in the longest waves, so the degree %d was used", v.opt.Trend, v.degree))
	}
	return warnings
}
