package sample

import (
	"cmp"
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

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

// shells collects a spectrum for the search of its peak.
type shells [int(peakReach/peakShell) + 1]raster.Shell

// add takes in wave vectors of about one length, in radians per mean spacing.
func (s *shells) add(k float64, some raster.Shell) { s[min(int(k/peakShell), len(s)-1)].Add(some) }

// highest returns the highest mean over peakVectors wave vectors from a wave number on, or 0 if
// there are fewer, and the mean of those that are left over.
func (s *shells) highest(from float64) (peak, few float64) {
	var wide raster.Shell
	for _, shell := range s[int(from/peakShell):] {
		if wide.Add(shell); wide.Count >= peakVectors {
			peak, wide = max(peak, wide.Value/wide.Count), raster.Shell{}
		}
	}
	return peak, wide.Value / wide.Count
}

// peak returns the highest mean of the scattering intensity over a shell. It is at
// least 1, the limit of S at large k.
func (s *points) peak(ctx context.Context) (float64, error) {
	var all shells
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
			all.add(floats.Norm(found.K[j*found.Dim:][:found.Dim], 2)*p.Spacing(), raster.Shell{Count: 1, Value: value})
		}
		used += p.Len()
	}
	// Below judge.HighestK, a window's edge and a trend add to the intensity.
	peak, _ := all.highest(judge.HighestK)
	return max(peak, 1), nil
}

// fieldPeak returns the highest mean of the spectral density over shells of at least peakVectors
// wave vectors, in the first fields that hold peakPoints grains.
func (c *fields) fieldPeak(ctx context.Context) (float64, error) {
	var all shells
	for used, i := 0.0, 0; used < peakPoints && i < len(c.grids); i++ {
		fine, err := c.grids[i].Shells(ctx, peakReach/c.Spacing)
		if err != nil {
			return 0, err
		}
		for _, s := range fine {
			all.add(s.K/s.Count*c.Spacing, s)
		}
		used += c.grids[i].Volume() / math.Pow(c.Spacing, float64(c.Dim))
	}
	return cmp.Or(all.highest(0)), nil
}
