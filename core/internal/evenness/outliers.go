package evenness

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"hyperlat/core/internal/region"
)

// A gap is gapFactor times as large as the largest void of random points, and twice
// that times the sample's void of rank usualVoid. The voids between a hundred
// clusters differ by that much one time in a hundred.
const (
	usualVoid = 8
	gapFactor = 3.5
)

// Gaps returns nil unless one block of empty cells dwarfs the others. Then it returns those that
// chance would not give so many points, the largest first. Missing counts the points that a block lacks.
func Gaps(g *region.Grid, empty []bool, points float64, missing func(region.Block) float64) (gaps []region.Block) {
	var void region.Block
	for range usualVoid {
		if void = g.LargestBlock(empty); missing(void) >= gapFactor*(math.Log(points)+2) {
			gaps = append(gaps, void)
		} else if gaps == nil {
			return nil
		}
		for cell := range g.CellsOf(void) {
			empty[cell] = false
		}
	}
	if missing(gaps[0]) < 2*gapFactor*missing(void) {
		return nil
	}
	return gaps
}

// PartOf returns the cells, of so many along each axis, in one cell of a coarser grid.
func PartOf(counts []int, coarse region.Grid, i int) region.Block {
	b, at := region.Block{To: [3]int{1, 1, 1}}, coarse.Place(i)
	for a, n := range coarse.Counts {
		b.From[a], b.To[a] = at[a]*counts[a]/n, (at[a]+1)*counts[a]/n
	}
	return b
}

// Parts cuts a grid into some dozens of parts.
func Parts(counts []int) (parts []region.Block) {
	d := len(counts)
	coarse := region.Grid{Counts: slices.Repeat([]int{[]int{32, 6, 4}[d-1]}, d)}
	for i := range []int{32, 36, 64}[d-1] {
		parts = append(parts, PartOf(counts, coarse, i))
	}
	return parts
}

// Part is the mean in a block, its Scatter if the points were random, and how many are expected there.
type Part struct {
	region.Block
	Mean, Scatter, Points float64
}

// lumpLimit is the deviation of one part's mean, in units of the others' scatter,
// that makes it a fault. Clusters give skewed counts, so it is far out.
const lumpLimit = 10

// Lump returns the part whose mean stands out, or nil, and the mean in a typical part.
// Measure says whether enough of a block is in the window.
func Lump(blocks []region.Block, dim int, measure func(region.Block) (Part, bool)) (worst *Part, usual float64) {
	var parts []Part
	var means, deviations []float64
	for _, b := range blocks {
		if part, inside := measure(b); inside {
			part.Block = b
			parts, means = append(parts, part), append(means, part.Mean)
		}
	}
	if len(parts) < usualVoid {
		return nil, 0
	}
	usual = median(means)
	for _, p := range parts {
		// The unit is the scatter of random points, or half a lattice's layer if that is more.
		deviations = append(deviations, math.Abs(p.Mean-usual)/p.Scatter/max(1, math.Pow(p.Points, 0.5-1/float64(dim))/2))
	}
	const medianOfNormal = 0.6745
	if slices.Max(deviations) < lumpLimit*max(median(deviations)/medianOfNormal, 1) {
		return nil, usual
	}
	return &parts[floats.MaxIdx(deviations)], usual
}

func median(values []float64) float64 { return slices.Sorted(slices.Values(values))[len(values)/2] }
