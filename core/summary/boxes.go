package summary

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"hyperlat/core/figure"
	"hyperlat/core/internal/caption"
	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/ignored"
	"hyperlat/core/internal/memory"
	"hyperlat/core/internal/parallel"
	"hyperlat/core/internal/region"
	"hyperlat/core/pattern"
	"hyperlat/core/window"
)

// BoxCountsOptions are the options of BoxCounts.
type BoxCountsOptions struct {
	// Side is the side of a box. The default is 2.7 mean spacings, or a quarter
	// of the window's least extent if that is less; up to all of that extent where
	// a quarter would make over 2²⁰ boxes.
	Side float64 `json:"side,omitzero" help:"the side of a box"`
	// Gap is the distance between boxes. Counts are nearly independent if it
	// exceeds the range of the pair correlation.
	Gap float64 `json:"gap" help:"the distance between boxes"`
}

// Boxes is the counts in separated boxes.
type Boxes struct {
	Dim  int     `json:"dim"`
	Side float64 `json:"side"`
	Gap  float64 `json:"gap"`
	// Lower has the lower corner of each box, and Counts its number of points.
	Lower  []float64 `json:"lower" cols:"Dim"`
	Counts []int     `json:"counts"`
	// Mean and Variance, with divisor n − 1, are those of the counts. Their
	// ratio Dispersion is 1 for a Poisson process.
	Mean       float64 `json:"mean"`
	Variance   float64 `json:"variance"`
	Dispersion float64 `json:"dispersion"`

	// A mean over patterns, from package pool, has the means of those three with
	// their standard errors; StdErr and Effective are those of Dispersion. In place
	// of Lower and Counts it has the Histogram of all the counts, between Edges.
	Patterns       int       `json:"patterns,omitzero"`
	Effective      float64   `json:"effective,omitzero"`
	MeanStdErr     *float64  `json:"mean_stderr,omitempty"`
	VarianceStdErr *float64  `json:"variance_stderr,omitempty"`
	StdErr         *float64  `json:"stderr,omitempty"`
	Edges          []float64 `json:"edges,omitempty"`
	Histogram      []int     `json:"histogram,omitempty"`

	// Ignored is as in Curve, and may have "periodicity" too, which only a gap uses.
	Ignored  []string `json:"ignored,omitempty"`
	Warnings []string `json:"warnings"`
}

// BoxCounts counts the points in a grid of equal boxes. The grid is as large as
// fits the window's bounds and is centred in them; boxes that are not wholly
// inside the window are left out. A box includes its lower faces but not its
// upper ones, except where the grid ends.
func BoxCounts(ctx context.Context, p *pattern.Pattern, opt BoxCountsOptions) (*Boxes, error) {
	if err := enough(p, "counting in boxes"); err != nil {
		return nil, err
	}
	w, d := p.Window(), p.Dim()
	start, upper := w.Bounds()
	side := cmp.Or(opt.Side, defaultSide(p))
	if err := fault.First(fault.Positive("the side", side), fault.NonNegative("the gap", opt.Gap), fault.Positive("the side plus the gap", side+opt.Gap)); err != nil {
		return nil, err
	}
	pitch, periodic := side+opt.Gap, region.FrameOf(w).Periodic
	n, total := make([]int, d), 1.0
	for a := range d {
		length := upper[a] - start[a]
		count := math.Floor((length+opt.Gap)/pitch + 1e-9)
		if periodic[a] { // The gap is needed across the periodic face too.
			count = min(count, max(math.Floor(length/pitch+1e-9), 1))
		}
		start[a] += (length - (count*pitch - opt.Gap)) / 2
		n[a], total = int(count), total*count
	}
	if err := memory.Check(total*float64(32+8*d), fmt.Sprintf("counting in %.3g boxes", total)); err != nil {
		return nil, err
	}
	b := &Boxes{Dim: d, Side: side, Gap: opt.Gap, Ignored: ignored.Marks(p), Warnings: p.Warnings()}
	if opt.Gap == 0 {
		b.Ignored = append(b.Ignored, ignored.Of(p, ignored.Periodicity)...)
	}
	if total > 1 {
		if err := b.keepInside(ctx, w, start, n, b.count(p, start, n, int(total))); err != nil {
			return nil, err
		}
	}
	if len(b.Counts) < 2 {
		return nil, fault.Input("fewer than 2 boxes of side %g, %g apart, fit in the window (%v); make the side or the gap smaller", side, opt.Gap, w)
	}
	b.Mean, b.Variance = stat.MeanVariance(bars(nil, b.Counts).Y, nil)
	if b.Dispersion = b.Variance / b.Mean; len(b.Counts) < 10 {
		b.Warnings = append(b.Warnings, fmt.Sprintf("only %d boxes fit in the window, so the variance of their counts is rough", len(b.Counts)))
	}
	return b, nil
}

// defaultSide is described with BoxCountsOptions.
func defaultSide(p *pattern.Pattern) float64 {
	const manyBoxes = 1 << 20
	lower, upper := p.Window().Bounds()
	extents := floats.SubTo(upper, upper, lower)
	thin, coarse := slices.Min(extents), math.Pow(floats.Prod(extents)/manyBoxes, 1/float64(p.Dim()))
	return min(2.7*p.Spacing(), max(thin/4, min(coarse, thin)))
}

// count returns the counts in the whole grid of n boxes along each axis from start.
func (b *Boxes) count(p *pattern.Pattern, start []float64, n []int, total int) []int {
	counts, pitch := make([]int, total), b.Side+b.Gap
	tie := 1e-9*b.Side + slack(p, 0)
points:
	for x := range slices.Chunk(p.Coords(), b.Dim) {
		box := 0
		for a, v := range x {
			i := min(math.Floor((v-start[a]+tie)/pitch), float64(n[a]-1))
			end := b.Side - tie
			if int(i) == n[a]-1 {
				end = b.Side + tie
			}
			if i < 0 || v-start[a]-i*pitch >= end {
				continue points
			}
			box = box*n[a] + int(i)
		}
		counts[box]++
	}
	return counts
}

// keepInside records the boxes of the grid that lie in w.
func (b *Boxes) keepInside(ctx context.Context, w window.Window, start []float64, n, counts []int) error {
	lower, upper := make([]float64, b.Dim), make([]float64, b.Dim)
	b.Lower, b.Counts = make([]float64, 0, len(counts)*b.Dim), counts[:0]
	inset := 1e-6 * b.Side // keeps a box that only touches the boundary
	return parallel.Chunks(parallel.WithThreads(ctx, 1), len(counts), 1024, func(_, from, to int) error {
		corner := make([]float64, b.Dim)
		for box := from; box < to; box++ {
			for a, rest := b.Dim-1, box; a >= 0; a, rest = a-1, rest/n[a] {
				corner[a] = start[a] + float64(rest%n[a])*(b.Side+b.Gap)
				lower[a], upper[a] = corner[a]+inset, corner[a]+b.Side-inset
			}
			if region.Holds(w, lower, upper) {
				b.Lower, b.Counts = append(b.Lower, corner...), append(b.Counts, counts[box])
			}
		}
		return nil
	})
}

// histogram returns the numbers of boxes whose counts lie between some cuts.
func (b *Boxes) histogram() (cuts []float64, heights []int) {
	if len(b.Counts) == 0 {
		return b.Edges, b.Histogram
	}
	spread := 3 * math.Sqrt(b.Mean)
	from, to := max(min(slices.Min(b.Counts), int(b.Mean-spread)), 0), max(slices.Max(b.Counts), int(b.Mean+spread)+1)
	width := (to-from)/40 + 1
	heights = make([]int, (to-from)/width+1)
	for _, count := range b.Counts {
		heights[(count-from)/width]++
	}
	return edges(float64(from)-0.5, float64(from+width*len(heights))-0.5, len(heights)), heights
}

// Card returns the histogram of the counts, beside the Poisson law of the same mean.
func (b *Boxes) Card() figure.Card {
	cuts, heights := b.histogram()
	counted := bars(cuts, heights)
	boxes := floats.Sum(counted.Y)
	dispersion := row("variance / mean", "%.3g (1 for Poisson)", b.Dispersion)
	if b.StdErr != nil {
		dispersion = withError(dispersion.Name, b.Dispersion, b.StdErr)
	}
	card := figure.Card{Title: "Counts in boxes", Warnings: b.Warnings, Rows: append(caption.Patterns(b.Patterns, b.Effective),
		row("boxes", "%.0f of side %.4g, %.4g apart", boxes, b.Side, b.Gap), withError("mean count", b.Mean, b.MeanStdErr), dispersion)}
	card.Rows = append(card.Rows, ignored.Rows(b.Ignored)...)
	if !(b.Mean > 0) {
		return card
	}
	poisson, law := figure.Layer{Kind: figure.Reference, Label: "Poisson", X: middles(cuts)}, distuv.Poisson{Lambda: b.Mean}
	for i := range heights {
		poisson.Y = append(poisson.Y, boxes*(law.CDF(math.Floor(cuts[i+1]))-law.CDF(math.Floor(cuts[i]))))
	}
	card.Figures = []figure.Figure{{Title: card.Title, XLabel: "points in a box", YLabel: "boxes", Layers: []figure.Layer{counted, poisson}}}
	return card
}
