package modes

import (
	"context"
	"math"

	"hyperlat/core/internal/nufft"
	"hyperlat/core/internal/region"
)

// Degrees returns the highest harmonic along each axis that the modes hold.
func (b *Basis) Degrees() []int { return b.family.degrees(b.modes) }

// FromHarmonics returns the sum of each mode, given those of exp(−2πi m·t) up to Degrees.
// In a box, t runs from 0 to 1 along a periodic axis, and from 0 to ½ along the others.
func (b *Basis) FromHarmonics(ctx context.Context, s *nufft.Spectrum) ([]complex128, error) {
	sums := make([]complex128, len(b.modes))
	return sums, b.family.combine(ctx, sums, b.modes, harmonics{s})
}

// RemoveVoxelLayers is RemoveLayers for a box of voxels. Each profile has the sums over the
// slices across one axis. Without layers, one has a variance of at most about background
// over the number of slices. Spacing is that of the particles.
func (b *Basis) RemoveVoxelLayers(ctx context.Context, sums []complex128, profiles [][]float64, background, spacing float64) error {
	f := b.family.(faced)
	for _, axis := range f.normals() {
		n, side := float64(len(profiles[axis])), region.FrameOf(b.window).Length(axis)
		unit := math.Sqrt(background / n)
		var places, weights []float64
		for i, sum := range profiles[axis] {
			places, weights = append(places, (float64(i)+0.5)/n-0.5), append(weights, sum/unit)
		}
		waves, err := braggPeaks(ctx, places, weights, b.K[len(b.K)-1]*side/math.Pi, min(peakReach*side/spacing, n/2))
		if err != nil {
			return err
		}
		for j, m := range b.modes {
			if factor := f.across(m, axis); factor != 0 {
				for _, w := range waves {
					sums[j] -= factor * complex(unit*w.overlap(m.index[axis]), 0)
				}
			}
		}
	}
	return nil
}
