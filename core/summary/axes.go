package summary

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"hyperlat/core/figure"
	"hyperlat/core/internal/parallel"
	"hyperlat/core/internal/region"
	"hyperlat/core/pattern"
)

// AxisCountsOptions are the options of AxisCounts.
type AxisCountsOptions struct {
	// Bins is the number of slabs along each axis. The default is 10.
	Bins int `json:"bins,omitzero"`
}

// Profiles is the counts along each axis.
type Profiles struct {
	Axes []Profile `json:"axes"`
	// Trend says that some axis has one.
	Trend    bool     `json:"trend"`
	Warnings []string `json:"warnings"`
}

// Profile is the counts in slabs of equal thickness across one axis.
type Profile struct {
	// Axis is "x", "y" or "z". In a cell it is "a", "b" or "c", a basis vector,
	// and Edges are fractional coordinates.
	Axis   string    `json:"axis"`
	Edges  []float64 `json:"edges"`
	Counts []int     `json:"counts"`
	// Expected is N times each slab's share of the window's volume.
	Expected []float64 `json:"expected"`
	// Slope is the change of intensity from one end to the other, and Bulge the
	// excess in the middle over the ends, both in standard errors.
	Slope float64 `json:"slope"`
	Bulge float64 `json:"bulge"`
	// PValue tests both against stationarity, and is conservative for regular
	// patterns. Trend says that it is below 0.05 divided by the number of axes.
	PValue float64 `json:"pvalue"`
	Trend  bool    `json:"trend"`
}

// AxisCounts counts the points in slabs across each axis, beside what the
// window's shape predicts, and warns of a trend.
//
// The test does not depend on the slabs. With u the share of the window's volume
// below a point, Slope is −Σ √2 sin 2πu and Bulge is Σ (cos 4πu − cos 2πu), each
// over √(ND). Both weights vanish at the ends, so where the window cuts a lattice
// does not matter. D is the variance of the next harmonics, if that is above the
// Poisson value of 1, so that clustering is not taken for a trend.
func AxisCounts(ctx context.Context, p *pattern.Pattern, opt AxisCountsOptions) (*Profiles, error) {
	if err := enough(p, "counting along the axes"); err != nil {
		return nil, err
	}
	slabs, err := binCount(opt.Bins, 10)
	if err != nil {
		return nil, err
	}
	frame, d := region.FrameOf(p.Window()), p.Dim()
	lower, upper := p.Window().Bounds()
	result := &Profiles{Warnings: p.Warnings()}
	for a := range d {
		profile := Profile{Axis: "xyz"[a : a+1], Edges: edges(lower[a], upper[a], slabs), Counts: make([]int, slabs)}
		if region.Kind(p.Window()) == "cell" {
			profile.Axis, profile.Edges = "abc"[a:a+1], edges(0, 1, slabs)
		}
		for x := range slices.Chunk(p.Coords(), d) {
			profile.Counts[frame.Slab(a, float64(slabs), x)]++
		}
		cuts, err := shares(ctx, frame, a, slabs)
		if err != nil {
			return nil, err
		}
		for i := range slabs {
			profile.Expected = append(profile.Expected, float64(p.Len())*(cuts[i+1]-cuts[i]))
		}
		if err := profile.test(ctx, p, frame, a); err != nil {
			return nil, err
		}
		if profile.Trend {
			result.Trend, result.Warnings = true, append(result.Warnings, profile.warning())
		}
		result.Axes = append(result.Axes, profile)
	}
	return result, nil
}

// shares returns the share of the window's volume below each of n+1 even cuts.
func shares(ctx context.Context, frame *region.Frame, axis, n int) ([]float64, error) {
	cuts := edges(0, 1, n)
	return cuts, parallel.Chunks(ctx, n+1, 64, func(_, lo, hi int) error {
		for i := lo; i < hi; i++ {
			cuts[i] = frame.Share(axis, cuts[i])
		}
		return nil
	})
}

// harmonics returns Σ √(2/N) exp(2πi·j·u) for j from 0 to n.
func harmonics(ctx context.Context, p *pattern.Pattern, frame *region.Frame, axis, n int) ([]complex128, error) {
	const knots = 4096
	table, err := shares(ctx, frame, axis, knots)
	if err != nil {
		return nil, err
	}
	d, sums, scale := p.Dim(), make([]complex128, n+1), math.Sqrt(2/float64(p.Len()))
	return sums, parallel.Chunks(parallel.WithThreads(ctx, 1), p.Len(), 1<<16, func(_, lo, hi int) error {
		for x := range slices.Chunk(p.Coords()[lo*d:hi*d], d) {
			t := frame.Fraction(axis, x) * knots
			i := min(max(int(t), 0), knots-1)
			sin, cos := math.Sincos(2 * math.Pi * (table[i] + (t-float64(i))*(table[i+1]-table[i])))
			for j, term := 0, complex(scale, 0); j <= n; j, term = j+1, term*complex(cos, sin) {
				sums[j] += term
			}
		}
		return nil
	})
}

func (r *Profile) test(ctx context.Context, p *pattern.Pattern, frame *region.Frame, axis int) error {
	// The harmonics stay below those of the mean spacing, where a lattice has its peaks.
	n := int(min(max(frame.Length(axis)/p.Spacing()/2+1e-6, 4), 10))
	h, err := harmonics(ctx, p, frame, axis, n)
	if err != nil {
		return err
	}
	slope, bulge := -imag(h[1]), (real(h[2])-real(h[1]))/math.Sqrt2
	// Each term has variance 1 for a Poisson process. A straight trend gives sine j
	// a share 1/j of the first, which is taken out.
	var terms []float64
	for j := 2; j <= n; j++ {
		share := 1 / float64(j)
		if terms = append(terms, (imag(h[j])-share*imag(h[1]))/math.Hypot(1, share)); j > 2 {
			terms = append(terms, real(h[j]))
		}
	}
	dispersion := floats.Dot(terms, terms) / float64(len(terms))
	largest := max(math.Abs(slope), math.Abs(bulge))
	tail := distuv.UnitNormal.Survival(largest)
	if largest > 0 && dispersion > 0 {
		tail = max(tail, distuv.StudentsT{Sigma: 1, Nu: float64(len(terms))}.CDF(-largest/math.Sqrt(dispersion)))
	}
	sd := math.Sqrt(max(dispersion, 1))
	r.Slope, r.Bulge, r.PValue = slope/sd, bulge/sd, min(4*tail, 1)
	r.Trend = r.PValue < 0.05/float64(p.Dim())
	return nil
}

func (r *Profile) warning() string {
	shape := "rises along " + r.Axis
	switch sloped := math.Abs(r.Slope) >= math.Abs(r.Bulge); {
	case sloped && r.Slope < 0:
		shape = "falls along " + r.Axis
	case !sloped && r.Bulge > 0:
		shape = "is higher in the middle of " + r.Axis + " than at its ends"
	case !sloped:
		shape = "is lower in the middle of " + r.Axis + " than at its ends"
	}
	last := len(r.Counts) - 1
	return fmt.Sprintf("there is a trend: the intensity %s (p = %.2g; the first and last of %d slabs hold %d and %d points, where %.0f and %.0f are expected); "+
		"the estimates assume stationarity, and a trend passes for large-scale fluctuation, so check the window or crop to an even part",
		shape, r.PValue, last+1, r.Counts[0], r.Counts[last], r.Expected[0], r.Expected[last])
}

// Card returns a histogram for each axis.
func (r *Profiles) Card() figure.Card {
	card := figure.Card{Title: "Counts along the axes", Warnings: r.Warnings}
	for _, axis := range r.Axes {
		verdict := "no trend found"
		if axis.Trend {
			verdict = "trend"
		}
		card.Rows = append(card.Rows, row("along "+axis.Axis, "%s (p = %.2g)", verdict, axis.PValue))
		expected := figure.Layer{Kind: figure.Reference, Label: "expected"}
		for i, count := range axis.Expected {
			expected.X, expected.Y = append(expected.X, axis.Edges[i:i+2]...), append(expected.Y, count, count)
		}
		card.Figures = append(card.Figures, figure.Figure{Title: "Counts along " + axis.Axis, XLabel: axis.Axis, YLabel: "points",
			Layers: []figure.Layer{bars(axis.Edges, axis.Counts), expected}})
	}
	return card
}
