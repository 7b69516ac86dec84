package sample

import (
	"context"
	"math"

	"hyperlat/core/hyperuniformity/internal/judge"
	"hyperlat/core/internal/raster"
	"hyperlat/core/spectrum"
)

// The main peak is sought in shells of wave number, in radians per mean spacing.
const (
	// peakReach lies beyond the first peak of every dense pattern, which is near 7.
	peakReach = 10.0
	// peakShell is under half the width of that peak in a jammed packing.
	peakShell = 0.2
	// peakVectors in a shell keep its noise, and so the bias of the maximum, to a few percent.
	peakVectors = 400
	// peakPoints is the most points of one sample that are used, and of all together.
	peakPoints = 20_000
)

// peak returns the highest mean of the scattering intensity over a shell. It is at
// least 1, the limit of S at large k.
func (s *points) peak(ctx context.Context) (float64, error) {
	const shells = int(peakReach / peakShell)
	var sums, counts [shells]float64
	for used, i := 0, 0; used < peakPoints && i < len(s.sets); i++ {
		p, err := s.middle(ctx, i)
		if err != nil {
			return 0, err
		}
		if p.Len() < 2 { // The middle of the window is empty.
			continue
		}
		found, err := spectrum.ScatteringIntensity(ctx, p, spectrum.ScatteringOptions{KMax: peakReach / p.Spacing(), Tolerance: 1e-4})
		if err != nil {
			return math.NaN(), ctx.Err() // A window too small for any wave has no peak.
		}
		for j, value := range found.Value {
			k := 0.0
			for _, c := range found.K[j*found.Dim:][:found.Dim] {
				k = math.Hypot(k, c*p.Spacing())
			}
			shell := min(int(k/peakShell), shells-1)
			sums[shell], counts[shell] = sums[shell]+value, counts[shell]+1
		}
		used += p.Len()
	}
	// Below judge.HighestK, a window's edge and a trend add to the intensity.
	peak, sum, count := 1.0, 0.0, 0.0
	for shell := int(judge.HighestK / peakShell); shell < shells; shell++ {
		sum, count = sum+sums[shell], count+counts[shell]
		if count >= peakVectors {
			peak, sum, count = max(peak, sum/count), 0, 0
		}
	}
	return peak, nil
}

// fieldPeak returns the highest mean of the spectral density over shells of at least peakVectors
// wave vectors, in the first fields that hold peakPoints grains.
func (c *fields) fieldPeak(ctx context.Context) (float64, error) {
	var shells [int(peakReach/peakShell) + 1]raster.Shell
	for used, i := 0.0, 0; used < peakPoints && i < len(c.grids); i++ {
		fine, err := c.grids[i].Shells(ctx, peakReach/c.Spacing)
		if err != nil {
			return 0, err
		}
		for _, s := range fine {
			shells[min(int(s.K/s.Count*c.Spacing/peakShell), len(shells)-1)].Add(s)
		}
		used += c.grids[i].Volume() / math.Pow(c.Spacing, float64(c.Dim))
	}
	var peak float64
	var wide raster.Shell
	for _, s := range shells {
		wide.Add(s)
		if wide.Count >= peakVectors {
			peak, wide = max(peak, wide.Value/wide.Count), raster.Shell{}
		}
	}
	if peak == 0 {
		return wide.Value / wide.Count, nil
	}
	return peak, nil
}
