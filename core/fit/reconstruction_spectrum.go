package fit

import (
	"context"
	"math"
	"slices"

	"hyperlat/core/internal/central"
	"hyperlat/core/model"
	"hyperlat/core/pattern"
	"hyperlat/core/spectrum"
)

const (
	// The spectrum is kept up to usualKMax over the mean spacing, short of its main
	// peak, for which the pair counts answer. A peak above sharpPeak stands for order
	// beyond their reach, and is kept too, as far as greatestKMax.
	usualKMax, greatestKMax, sharpPeak = 4.5, 9.5, 1.6
	// shellWidth is the least width of a knot's shell, in the same units.
	shellWidth = 0.125
	// knotWeight is the least number of independent wave vectors in a knot, which is then good to 16%.
	knotWeight = 40
	// spectrumPoints is the most points used for the short waves.
	spectrumPoints = 100_000
)

// knot is the mean S of some wave vectors about k, which are worth weight independent ones.
type knot struct{ k, s, weight float64 }

// measureSpectrum sets m's spectrum, given the reach of its pair counts.
func measureSpectrum(ctx context.Context, p *pattern.Pattern, reach float64, m *model.Reconstruction) (warnings []string, err error) {
	short, err := shortWaves(ctx, p, reach)
	if err != nil {
		return nil, err
	}
	for _, knot := range pooled(short) {
		m.K, m.S = append(m.K, knot.k), append(m.S, knot.s)
	}
	return nil, nil
}

// shortWaves returns the multitaper estimate of S in thin shells.
func shortWaves(ctx context.Context, p *pattern.Pattern, reach float64) ([]knot, error) {
	spacing := p.Spacing()
	if p.Len() > spectrumPoints {
		part, err := central.Part(ctx, p, spectrumPoints)
		if err != nil {
			return nil, err
		}
		p = part
	}
	s, err := spectrum.StructureFactor(ctx, p, spectrum.Options{KMax: greatestKMax / spacing, Tolerance: 1e-6})
	if err != nil {
		return nil, err
	}
	shells, err := s.Radial(ctx, spectrum.RadialOptions{Bins: greatestKMax / shellWidth})
	if err != nil {
		return nil, err
	}
	var knots []knot
	for i, k := range shells.K {
		if shells.Count[i] > 0 && k >= s.KMin {
			knots = append(knots, knot{k, shells.Value[i], float64(shells.Count[i]*max(s.Tapers, 1)) / s.Redundancy})
		}
	}
	// Where clusters cut the reach short, the spectrum takes over sooner.
	kmax, peak := max(usualKMax/spacing, 8/reach), sharpPeak
	for _, knot := range pooled(knots) {
		if knot.k > usualKMax/spacing && knot.s > peak {
			kmax, peak = max(kmax, 1.25*knot.k), knot.s
		}
	}
	return slices.DeleteFunc(knots, func(knot knot) bool { return knot.k > kmax }), nil
}

// pooled merges neighbouring knots until each has its least weight, or a quarter of all.
func pooled(knots []knot) (merged []knot) {
	left := 0.0
	for _, knot := range knots {
		left += knot.weight
	}
	least, sum := math.Min(knotWeight, left/4), knot{}
	for i, next := range knots {
		sum = knot{sum.k + next.weight*next.k, sum.s + next.weight*next.s, sum.weight + next.weight}
		left -= next.weight
		if sum.weight >= least && left >= least/2 || i == len(knots)-1 {
			merged, sum = append(merged, knot{sum.k / sum.weight, sum.s / sum.weight, sum.weight}), knot{}
		}
	}
	return merged
}
