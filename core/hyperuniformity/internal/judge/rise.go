package judge

import (
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mathext"

	"hyperlat/core/hyperuniformity/internal/whittle"
)

// A hyperuniform spectrum may have a hump, which is above its short waves. So the longest waves rise
// only if they are above those that are nearGroup doublings on, or above the short ones and highestHump too.
const (
	nearGroup = 3
	// highestHump is above the 2.2 of a lattice whose displacements of 0.7 spacings are correlated over 3.
	highestHump = 3
)

// rise returns the p-value of the longest waves' not rising. It is 1 if some waves in between
// are clearly stronger still, since the spectrum then does fall from there.
func rise(band whittle.Spectrum, level float64) float64 {
	// Each group has about as many modes as all before it.
	type group struct{ weight, sum float64 }
	var groups []group
	for end, from := float64(leastLawModes), 0; from < band.Len(); end *= 2 {
		to := max(band.AtLeast(end).Len(), from+1)
		weights := band.Weight[from:to]
		groups, from = append(groups, group{floats.Sum(weights), floats.Dot(weights, band.Value[from:to])}), to
	}
	// below is the chance that a is so weak beside b if their means are equal, from the beta law of its share.
	below := func(a, b group) float64 { return mathext.RegIncBeta(a.weight, b.weight, a.sum/(a.sum+b.sum)) }
	for _, g := range groups[1:] {
		if below(groups[0], g) < level/float64(len(groups)) {
			return 1
		}
	}
	last, longest := len(groups)-1, groups[0]
	high := mathext.GammaIncRegComp(longest.weight, longest.sum/highestHump)
	return min(below(groups[min(nearGroup, last)], longest), max(below(groups[last], longest), high))
}
