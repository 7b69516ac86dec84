// Package stationary says how patterns or fields are not stationary.
package stationary

import (
	"cmp"
	"fmt"
	"math"
)

// Fault says in words how a sample is not stationary, and what to crop. The zero value is none.
type Fault struct {
	// Uneven is a gap, a lump or a mostly empty window, and Trend a smooth change of the density.
	Uneven, Trend string
	// Degree is the least of a polynomial that could describe the trend.
	Degree int
}

// String returns the graver fault.
func (f Fault) String() string { return cmp.Or(f.Uneven, f.Trend) }

// first returns the first fault of each kind, and says which of the things has it.
func first(thing string, faults []Fault) (all Fault) {
	for i, f := range faults {
		placed := func(text string) string {
			if text == "" || len(faults) == 1 {
				return text
			}
			return fmt.Sprintf("in %s %d of %d, %s", thing, i+1, len(faults), text)
		}
		all = Fault{cmp.Or(all.Uneven, placed(f.Uneven)), cmp.Or(all.Trend, placed(f.Trend)), max(all.Degree, f.Degree)}
	}
	return all
}

// gross reports whether a change along a periodic axis is too large for a long wave of a stationary
// pattern. Those are often far stronger than its other waves, as where a relaxation has not
// reached them. Spread is that of the slabs' densities over their mean, and points the count in one.
func gross(spread, points float64) bool {
	// Ten slabs of random points spread over 3 of their standard deviations, and over 7 once in 10,000 times.
	const least, deviations = 0.3, 7
	return spread > max(least, deviations/math.Sqrt(points))
}
