package summary

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"hyperlat/core/figure"
	"hyperlat/core/internal/evenness"
	"hyperlat/core/internal/parallel"
	"hyperlat/core/internal/region"
	"hyperlat/core/pattern"
	"hyperlat/internal/option"
)

// AxisCountsOptions are the options of AxisCounts.
type AxisCountsOptions struct {
	// Bins is the number of slabs along each axis. The default is 10.
	Bins int `json:"bins,omitzero" default:"10" help:"the number of slabs"`
}

// Profiles is the counts along each axis.
type Profiles struct {
	Axes []Profile `json:"axes"`
	// Trend says that some axis has one, or that the pattern is Uneven.
	Trend bool `json:"trend"`
	// Uneven describes a gap, a mostly empty window or a part whose density stands
	// out, and is empty if there is none.
	Uneven string `json:"uneven,omitempty"`
	// For several patterns the axes' Counts and Expected are totals, and Slope and Bulge means.
	Histograms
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
	// patterns. Trend says that it is below 0.01 divided by the number of axes.
	PValue float64 `json:"pvalue"`
	Trend  bool    `json:"trend"`
}

// AxisCounts counts the points in slabs across each axis, beside what the
// window's shape predicts, and warns of a trend.
//
// The test does not depend on the slabs. With u the share of the window's volume
// below a point, Slope sums a ramp, the first 4 to 10 terms of −Σ sin(2πju)/j,
// over the points, and Bulge sums cos 4πu − cos 2πu. Both weights vanish at the
// ends, so where the window cuts a lattice hardly matters. Their variance is
// estimated from the other low harmonics of all axes, as D times that of a
// Poisson process, so the test is sharp for a regular pattern and allows for
// small clusters. A gap or a lump inflates those harmonics too, so they are sought apart.
func AxisCounts(ctx context.Context, p *pattern.Pattern, opt AxisCountsOptions) (*Profiles, error) {
	if err := enough(p, "counting along the axes"); err != nil {
		return nil, err
	}
	slabs, err := binCount(option.Filled(opt).Bins)
	if err != nil {
		return nil, err
	}
	frame, d := region.FrameOf(p.Window()), p.Dim()
	lower, upper := p.Window().Bounds()
	result := &Profiles{Warnings: p.Warnings()}
	var noise []float64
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
		terms, err := profile.contrast(ctx, p, frame, a)
		if err != nil {
			return nil, err
		}
		noise, result.Axes = append(noise, terms...), append(result.Axes, profile)
	}
	if result.Uneven, err = evenness.Fault(ctx, p); err != nil {
		return nil, err
	}
	if result.Uneven != "" {
		result.Trend, result.Warnings = true, append(result.Warnings, result.Uneven)
	}
	for a := range result.Axes {
		profile := &result.Axes[a]
		if profile.test(noise); profile.PValue < 0.01/float64(d) {
			profile.Trend, result.Trend, result.Warnings = true, true, append(result.Warnings, profile.warning())
		}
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

// contrast sets Slope and Bulge for D = 1, and returns the terms that estimate D.
func (r *Profile) contrast(ctx context.Context, p *pattern.Pattern, frame *region.Frame, axis int) (noise []float64, err error) {
	// The harmonics stay below those of the mean spacing, where a lattice has its peaks.
	n := int(min(max(frame.Length(axis)/p.Spacing()/2+1e-6, 4), 10))
	h, err := harmonics(ctx, p, frame, axis, n)
	if err != nil {
		return nil, err
	}
	r.Bulge = real(h[2]-h[1]) / math.Sqrt2
	// A straight trend gives sine j a share 1/j. Rotations gather those shares
	// into Slope, and leave terms that the trend does not touch.
	r.Slope = -imag(h[1])
	for j, gathered := 2, 1.0; j <= n; j++ {
		share := 1 / float64(j)
		length := math.Hypot(gathered, share)
		noise = append(noise, (gathered*imag(h[j])+share*r.Slope)/length)
		r.Slope, gathered = (gathered*r.Slope-share*imag(h[j]))/length, length
		if j > 2 && j%2 == 0 {
			noise = append(noise, real(h[j]-h[j-1])/math.Sqrt2)
		}
	}
	return noise, nil
}

// leastDispersion bounds D below, so that the slight unevenness with which a
// window cuts an almost perfect lattice is no trend.
const leastDispersion = 0.25

// test scales Slope and Bulge by the noise, and sets PValue from the F law
// with 2 and ν degrees of freedom.
func (r *Profile) test(noise []float64) {
	sd := math.Sqrt(max(floats.Dot(noise, noise)/float64(len(noise)), leastDispersion))
	r.Slope, r.Bulge = r.Slope/sd, r.Bulge/sd
	nu := float64(len(noise))
	r.PValue = math.Pow(1+(r.Slope*r.Slope+r.Bulge*r.Bulge)/nu, -nu/2)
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
	card := figure.Card{Title: "Counts along the axes", Rows: r.rows(), Warnings: r.Warnings}
	for a, axis := range r.Axes {
		verdict := "no trend found"
		if axis.Trend {
			verdict = "trend"
		}
		card.Rows = append(card.Rows, row("along "+axis.Axis, "%s (p = %.2g)", verdict, axis.PValue))
		expected := figure.Layer{Kind: figure.Reference, Label: "expected"}
		for i, count := range axis.Expected {
			count /= float64(max(r.Patterns, 1))
			expected.X, expected.Y = append(expected.X, axis.Edges[i:i+2]...), append(expected.Y, count, count)
		}
		card.Figures = append(card.Figures, figure.Figure{Title: "Counts along " + axis.Axis, XLabel: axis.Axis, YLabel: "points",
			Layers: append(r.layers(a, axis.Edges, axis.Counts), expected)})
	}
	return card
}
