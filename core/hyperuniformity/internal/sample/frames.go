package sample

import (
	"math"
	"slices"

	"hyperlat/core/hyperuniformity/internal/whittle"
	"hyperlat/core/internal/effective"
	"hyperlat/core/internal/modes"
)

// tally collects the modes of all samples.
type tally struct {
	bins             whittle.Bins
	modes, vanishing int
}

// addFrames adds the modes of one piece, given their amplitudes in each frame.
// It returns how many independent frames the longest waves are worth.
func (t *tally) addFrames(basis *modes.Basis, frames int, of func(frame int) (amplitudes, error)) (float64, error) {
	series, vector := effective.NewSeries(2*len(basis.K)), make([]float64, 2*len(basis.K))
	intensity := make([]float64, len(basis.K))
	for frame := range frames {
		got, err := of(frame)
		if err != nil {
			return 0, err
		}
		for j, a := range got.values {
			vector[2*j], vector[2*j+1] = real(a), imag(a)
			x := modes.Intensity(a)
			intensity[j] += max(x, got.floor[j])
			if x <= got.floor[j] {
				t.vanishing++
			}
		}
		if got.values != nil {
			t.modes += len(got.values)
			series.Add(vector)
		}
	}
	if series.Len() == 0 || len(basis.K) == 0 {
		return float64(frames), nil
	}
	numbers := effectiveNumbers(series, basis)
	for j, k := range basis.K {
		t.bins.Add(k, basis.Weight[j]*numbers[j], intensity[j]/float64(series.Len()))
	}
	return numbers[0], nil
}

// firstGroup is the number of modes in the lowest group that shares an effective
// number. They give it to about 25%. Each further group is twice as large.
const firstGroup = 24

// effectiveNumbers returns how many independent samples the frames are worth in each
// mode. The mean of n independent amplitudes has 1/n of their variance, and that of
// correlated ones more. Intensities forget faster than amplitudes, so this errs low.
func effectiveNumbers(series *effective.Series, basis *modes.Basis) (numbers []float64) {
	n, correlated := float64(series.Len()), false
	for lo, hi := 0, firstGroup; lo < len(basis.K); lo, hi = hi, 2*hi {
		if len(basis.K) < hi+hi/2 {
			hi = len(basis.K)
		}
		number := series.NumberAbout(2*lo, make([]float64, 2*(hi-lo)))
		// For independent samples n/number is 1, with the variance 2/m from m real modes.
		// Unequal variances among the modes leave about half as many; 4 errors are allowed.
		correlated = correlated || n/number > 1+4*math.Sqrt(4/float64(hi-lo))
		numbers = append(numbers, slices.Repeat([]float64{number}, hi-lo)...)
	}
	if !correlated {
		return slices.Repeat([]float64{n}, len(numbers))
	}
	return numbers
}
