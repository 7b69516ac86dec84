package summary

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"hyperlat/core/figure"
	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/ignored"
	"hyperlat/core/internal/memory"
	"hyperlat/core/internal/pairs"
	"hyperlat/core/internal/region"
	"hyperlat/core/internal/rng"
	"hyperlat/core/pattern"
	"hyperlat/internal/option"
)

// FryOptions are the options of Fry.
type FryOptions struct {
	// RMax is the length of the longest vector. The default is 3 mean spacings,
	// or half the window's MaxRadius if that is less.
	RMax float64 `json:"rmax,omitzero" help:"the longest distance"`
	// Thickness is that of a slab, in three dimensions. The default is half the mean spacing.
	Thickness float64 `json:"thickness,omitzero" help:"the thickness of a slab"`
	// MaxVectors is the most that a slab keeps. The default is 100,000.
	MaxVectors int `json:"max_vectors,omitzero" default:"100000" help:"the most vectors kept in a slab"`
}

// FryPlot is the vectors between close points.
type FryPlot struct {
	RMax float64 `json:"rmax"`
	// Thickness is 0 in fewer than three dimensions.
	Thickness float64   `json:"thickness"`
	Slabs     []FrySlab `json:"slabs"`
	// For several patterns the slabs have no vectors, and Value counts them in equal
	// pixels from −RMax to RMax along each axis.
	Histograms
	// Ignored is as in Curve.
	Ignored  []string `json:"ignored,omitempty"`
	Warnings []string `json:"warnings"`
}

// FrySlab is the vectors in a slab about a plane through 0, projected onto it.
type FrySlab struct {
	// Plane is "xy", "xz" or "yz", or "x" in one dimension, where Y is 0.
	Plane string `json:"plane"`
	// X and Y are the vectors' coordinates along the plane's two axes. Each
	// vector is followed by its opposite.
	X []float64 `json:"x"`
	Y []float64 `json:"y"`
	// Total is the number of vectors in the slab. If it is above MaxVectors, X
	// and Y are a uniform sample of them. Their order is random.
	Total int `json:"total"`
}

// planes returns the names of the coordinate planes.
func planes(d int) []string { return [][]string{{"x"}, {"xy"}, {"xy", "xz", "yz"}}[d-1] }

// project returns the coordinates of v in plane i, and across it.
func project(v [3]float64, i int) (x, y, across float64) {
	return v[i/2], v[min(i+1, 2)], v[2-i]
}

// Fry returns the vectors xᵢ − xⱼ no longer than RMax; in three dimensions,
// those in a slab about each coordinate plane. For an isotropic pattern the
// plot has circular symmetry. There is no edge correction.
func Fry(ctx context.Context, p *pattern.Pattern, opt FryOptions) (*FryPlot, error) {
	if err := enough(p, "a Fry plot"); err != nil {
		return nil, err
	}
	d, limit := p.Dim(), p.Window().MaxRadius()
	f := &FryPlot{RMax: cmp.Or(opt.RMax, min(3*p.Spacing(), limit/2)), Ignored: ignored.Marks(p), Warnings: p.Warnings()}
	if d == 3 {
		f.Thickness = cmp.Or(opt.Thickness, p.Spacing()/2)
	}
	most := option.Filled(opt).MaxVectors
	if most < 2 {
		return nil, fault.Input("max_vectors is %d; it must be 2 or more", most)
	}
	err := fault.First(fault.Positive("rmax", f.RMax), supported(p, "rmax", f.RMax, region.IsotropicReach(p.Window())), fault.NonNegative("the thickness", opt.Thickness),
		memory.Check(96*min(float64(most), float64(p.Len())*float64(p.Len())), "a Fry plot of so many vectors"))
	if err != nil {
		return nil, err
	}
	for _, plane := range planes(d) {
		f.Slabs = append(f.Slabs, FrySlab{Plane: plane})
	}
	random, half := rng.New(0), f.Thickness/2+slack(p, f.RMax)
	return f, pairs.Each(ctx, pairSet(p), f.RMax, func(b *pairs.Batch) {
		for j := range b.J {
			var v [3]float64
			copy(v[:], b.Delta[j*d:][:d])
			for i := range f.Slabs {
				if x, y, across := project(v, i); math.Abs(across) <= half {
					f.Slabs[i].add(x, y, most, random)
				}
			}
		}
	})
}

// add offers a pair to the slab, which stays a shuffled uniform sample of them all.
func (s *FrySlab) add(x, y float64, most int, random *rng.Source) {
	s.Total += 2
	i := 2 * random.IntN(s.Total/2)
	if n := len(s.X); s.Total <= most {
		s.X, s.Y = append(s.X, 0, 0), append(s.Y, 0, 0)
		copy(s.X[n:], s.X[i:i+2])
		copy(s.Y[n:], s.Y[i:i+2])
	}
	if i < len(s.X) {
		s.X[i], s.X[i+1], s.Y[i], s.Y[i+1] = x, -x, y, -y
	}
}

// pixels returns the centres of the pixels along an axis, or nil for one pattern.
func (f *FryPlot) pixels() []float64 {
	if f.Patterns == 0 {
		return nil
	}
	return middles(edges(-f.RMax, f.RMax, f.Shape[1]))
}

// Card returns a figure for each slab.
func (f *FryPlot) Card() figure.Card {
	const drawn = 4000
	card := figure.Card{Title: "Fry plot", Warnings: f.Warnings, Rows: append(f.rows(), row("longest vector", "%.4g", f.RMax))}
	card.Rows = append(card.Rows, ignored.Rows(f.Ignored)...)
	if f.Thickness > 0 {
		card.Rows = append(card.Rows, row("slab thickness", "%.4g", f.Thickness))
	}
	sampled := false
	for i, s := range f.Slabs {
		card.Rows = append(card.Rows, row("vectors in "+s.Plane, "%d", s.Total))
		plot := figure.Figure{Title: "Fry plot, " + s.Plane, XLabel: "Δ" + s.Plane[:1]}
		switch mean, _ := f.part(i); {
		case mean != nil && len(s.Plane) == 1:
			plot.YLabel, plot.Layers = "vectors", f.layers(i, edges(-f.RMax, f.RMax, len(mean)), nil)
		case mean != nil:
			plot.YLabel, plot.Equal, plot.Layers = "Δ"+s.Plane[1:], true, []figure.Layer{{Kind: figure.Image, Label: "vectors", X: f.pixels(), Y: f.pixels(), Z: mean}}
		case len(s.Plane) == 1:
			bars := figure.Layer{Kind: figure.Bars, X: edges(-f.RMax, f.RMax, 60), Y: make([]float64, 60)}
			for _, x := range s.X {
				bars.Y[min(max(int((x/f.RMax+1)*30), 0), 59)] += float64(s.Total) / float64(len(s.X))
			}
			plot.YLabel, plot.Layers = "vectors", []figure.Layer{bars}
		default:
			n := min(len(s.X), drawn)
			if n < s.Total {
				sampled, plot.Title = true, fmt.Sprintf("%s: %d of %d vectors", plot.Title, n, s.Total)
			}
			plot.YLabel, plot.Equal, plot.Layers = "Δ"+s.Plane[1:], true, []figure.Layer{{Kind: figure.Points, X: s.X[:n], Y: s.Y[:n]}}
		}
		card.Figures = append(card.Figures, plot)
	}
	if sampled {
		card.Notes = append(card.Notes, fmt.Sprintf("Each plot shows a random sample of at most %d vectors.", drawn))
	}
	return card
}
