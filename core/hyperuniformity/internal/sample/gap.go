package sample

import (
	"context"

	"gonum.org/v1/gonum/floats"
)

// Gap returns the wave number below which S all but vanishes, or 0 if it rises with no step.
func (s *Set) Gap(ctx context.Context) (float64, error) {
	p, err := s.tapered(ctx, peakReach/s.Spacing)
	if err != nil {
		return 0, err
	}
	// The shells are a step wide, or in a long interval wide enough to hold some waves.
	width := max(p.step, peakShell/4/s.Spacing)
	sums := make([]float64, int(peakReach/s.Spacing/width)+2)
	counts, moments := make([]float64, len(sums)), make([]float64, len(sums))
	for j, value := range p.value {
		// The taper leaks the mean into the wave vectors next to 0.
		if k := floats.Norm(p.vector(j), 2); k > 1.8*p.step {
			i := int(k / width)
			sums[i], counts[i], moments[i] = sums[i]+value, counts[i]+1, moments[i]+value*k
		}
	}
	mean := func(i int) float64 { return sums[i] / max(counts[i], 1) }
	// S is near 1 beyond a gap, and within one the taper leaks far less than a thousandth over 3 shells.
	const open, shut, blur = 0.1, 1e-3, 3
	for i := 1; i+3 < len(sums); i++ {
		if mean(i) < open {
			continue
		}
		if mean(max(i-blur, 0)) > shut {
			return 0, nil
		}
		if mean(i+3) < open*max(mean(i), mean(i+1)) {
			// A Bragg peak ends it, at the mean wave number of its shells.
			return floats.Sum(moments[i-1:i+3]) / floats.Sum(sums[i-1:i+3]), nil
		}
		// The step is where it would hold as much as the shells before the level beyond it.
		return width * (float64(i+2) - min((mean(i-1)+mean(i)+mean(i+1))/mean(i+2), blur)), nil
	}
	return 0, nil
}
