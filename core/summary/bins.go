package summary

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"hyperlat/core/pattern"
)

// bins places distances among increasing radii, ties within rounding included.
type bins struct {
	slack float64
	edges []float64 // the radii plus slack, then +Inf
	scale float64
	start []int32 // where the search for a distance d begins, at ⌊scale·d⌋
}

func newBins(p *pattern.Pattern, r []float64) *bins {
	edges, rounding := slices.Clone(r), slack(p, r[len(r)-1])
	floats.AddConst(rounding, edges)
	b := binsUpTo(edges, 8)
	b.slack = rounding
	return b
}

// binsUpTo returns the bins with these upper edges, and so many places to start from for each.
func binsUpTo(edges []float64, starts int) *bins {
	b := &bins{edges: append(slices.Clip(edges), math.Inf(1)), start: make([]int32, starts*len(edges))}
	b.scale = float64(len(b.start)-1) / edges[len(edges)-1]
	for cell, k := 0, 0; cell < len(b.start); cell++ {
		for b.edges[k]*b.scale < float64(cell)-1e-6 {
			k++
		}
		b.start[cell] = int32(k)
	}
	return b
}

// slack returns how far rounding may move a distance of up to reach, between
// two points or to the boundary.
func slack(p *pattern.Pattern, reach float64) float64 {
	return max(pairSet(p).Slack(reach), 0x1p-50*p.Spacing())
}

// first returns the index of the first radius that d does not exceed, or their number.
func (b *bins) first(d float64) int {
	cell := d * b.scale
	if cell >= float64(len(b.start)) {
		return len(b.edges) - 1
	}
	k := int(b.start[int(cell)])
	for d > b.edges[k] {
		k++
	}
	return k
}
