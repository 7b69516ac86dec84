package judge

import "math"

// EdgeShare bounds what the edge of a crystal adds to a sine mode, over the
// square of k times the spacing a. By the Euler–Maclaurin formula, a row of
// lattice points sums sin kx to at most ka/12 at each end; over the rows of a
// square box, that makes an intensity of at most 4 (ka/6)² (2/π)².
const EdgeShare = 0.045

// withinEdge reports whether the plateau is no more than the window's edge adds to a perfect lattice.
func (e *Decision) withinEdge() bool {
	return e.Edged && e.Dim > 1 && e.Fits[0].Best.S < EdgeShare*math.Pow(e.LowestK*e.Spacing, 2)
}

// Cutting sharp particles into whole voxels changes each one's size at random, which adds a plateau.
const (
	// noiseMargin allows for the particles' size and shape: for discs that plateau swings with the
	// radius, from 0.4 to 1.6 times the estimate.
	noiseMargin = 2
	// noiseReach is how many times the estimate a plateau may be, for all that the data say, and still pass for it.
	noiseReach = 6
	// leastFall is how far a spectrum must be seen to fall to such a plateau. That of small discs falls
	// to a quarter or less, and that of a smooth field cut at a threshold, which is as low, stays level.
	leastFall = 2.5
)

// mayBeVoxels reports whether the plateau may be no more than a field's voxels add.
func (e *Decision) mayBeVoxels() bool {
	if e.VoxelNoise == 0 {
		return false
	}
	lower, _ := e.Fits[0].Interval(Z(e.Level))
	return lower <= noiseMargin*e.VoxelNoise
}

// onlyVoxels reports whether it also cannot be much more, and the spectrum falls to it.
func (e *Decision) onlyVoxels() bool {
	if !e.Particles || !e.mayBeVoxels() {
		return false
	}
	_, upper := e.Fits[0].Interval(Z(e.Level))
	return upper <= noiseReach*e.VoxelNoise && leastFall*upper <= e.Spectrum.Value[e.Spectrum.Len()-1]
}
