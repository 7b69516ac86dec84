// Package judge decides whether the long waves of some samples are those of a hyperuniform
// pattern. It sees their spectrum alone, whether they are points or fields.
package judge

import (
	"math"

	"hyperlat/core/hyperuniformity/internal/whittle"
	"hyperlat/core/internal/special"
)

// The modes that are used. Wave numbers are in radians per mean spacing.
const (
	// HighestK is where S of most patterns turns towards its first peak.
	HighestK = 2.0
	// lawModes holds nearly all that a sample of up to lawPoints says of S(0).
	lawModes, lawPoints = 1200, 10_000
	// slopeModes gives the exponent a standard error near 0.03, which is below its bias.
	slopeModes = 30_000
	// leastReach is the least ratio of the highest wave number to the lowest. It matters
	// in a slab and in many pooled samples, which have thousands of modes near the lowest.
	leastReach = 4.0
	// leastLawModes is the fewest modes from which a law is fitted: four for each parameter.
	leastLawModes = 12
)

// Waves is the spectrum of the lowest modes of some samples.
type Waves struct {
	// Orders has the spectrum of the plain modes, and with an edge those of modes that are ever flatter there.
	Orders           []Binned
	Dim              int
	Spacing, LowestK float64
	// N counts the points, and Samples the independent samples that they are worth.
	N       int
	Samples float64
	// Edged says that some modes are those of a window with an edge.
	Edged bool
	// Around has the waves of all directions, if these are near one.
	Around *Waves
	// Peak is the wave number of a lone peak, below which the band was ended, or 0.
	Peak float64
	// Fixed says that the user chose where the band ends.
	Fixed bool
	// VoxelNoise is about what the voxels of a field add to the spectrum. It is 0 for points.
	// Particles says that the field is a raster of separate particles, to which that happens.
	VoxelNoise float64
	Particles  bool
}

// Orders is the most that Waves has. The last one serves only to check the one before.
const Orders = 4

// Binned is the spectrum of one kind of mode.
type Binned struct {
	whittle.Spectrum
	Scatter whittle.Scatter
	// Vanishing says that most intensities are zero up to rounding.
	Vanishing bool
}

// modesForLaws returns the least number of modes to which the laws are fitted. It grows
// as the root of the number of points, so that a larger sample decides more often
// while the band still narrows, and the laws hold ever better on it.
func (w *Waves) modesForLaws() float64 {
	return lawModes * math.Sqrt(max(float64(w.N)/lawPoints, 1))
}

// forLaws returns the bins to which the laws are fitted.
func (w *Waves) forLaws(s whittle.Spectrum) whittle.Spectrum {
	return s.First(max(s.AtLeast(w.modesForLaws()).Len(), s.Below(leastReach*w.LowestK).Len()))
}

// SlopeK returns the wave number up to which the exponent is fitted. It falls with the
// number of points at the rate that balances the bias from a term in k⁴ against chance.
func (w *Waves) SlopeK() float64 {
	return HighestK * math.Pow(float64(w.N)/3000, -1/float64(w.Dim+8)) / w.Spacing
}

// Wanted returns the wave number up to which modes are needed, if they cover that volume and start at kmin.
func (w *Waves) Wanted(volume, kmin float64) float64 {
	// By Weyl's law, so many modes lie below this wave number; an edge takes some away.
	weyl := func(modes float64) float64 {
		return 2 * math.Pi * math.Pow(modes/volume/special.BallVolume(w.Dim, 1)+math.Pow(kmin/(2*math.Pi), float64(w.Dim)), 1/float64(w.Dim))
	}
	return min(max(min(w.SlopeK(), weyl(slopeModes)), weyl(1.7*w.modesForLaws()), leastReach*w.LowestK), HighestK/w.Spacing)
}

// Enough reports whether there are enough modes to fit anything.
func (w *Waves) Enough() bool { return w.has(0) }

func (w *Waves) has(order int) bool {
	return order < len(w.Orders) && w.forLaws(w.Orders[order].Spectrum).Usable() && w.Orders[order].Modes() >= leastLawModes
}

// longest returns the bins of the longest waves.
func (w *Waves) longest(s whittle.Spectrum) whittle.Spectrum {
	return s.Lowest(leastLawModes * w.Samples)
}

// Longest returns their mean intensity, in the plain modes.
func (w *Waves) Longest() float64 { return w.longest(w.Orders[0].Spectrum).Mean() }

// negligible reports whether an intensity is under a thousandth of what one
// missing point adds. A plateau so low is the precision of the coordinates.
func (w *Waves) negligible(intensity float64) bool { return intensity < 1e-3*w.Samples/float64(w.N) }
