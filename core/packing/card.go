package packing

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"hyperlat/core/figure"
)

// Card returns the particles' number, sizes and overlap, a picture, and the distribution of their radii.
func (b *Packing) Card() figure.Card {
	card := figure.Card{Title: "Particles"}
	if b.Check() != nil {
		return card
	}
	add := func(name, format string, args ...any) {
		card.Rows = append(card.Rows, figure.Row{Name: name, Value: fmt.Sprintf(format, args...)})
	}
	radii := slices.Sorted(slices.Values(b.Radii))
	least, most := radii[0], radii[len(radii)-1]
	add([]string{"rods", "discs", "spheres"}[b.Pattern.Dim()-1], "%d", len(radii))
	add("window", "%v", b.Pattern.Window())
	if mean, sd := stat.MeanStdDev(radii, nil); least < most {
		add("radii", "%.4g to %.4g; mean %.4g, standard deviation %.2g", least, most, mean, sd)
	} else {
		add("radius", "%.6g", most)
	}
	add("volume fraction", "%.6g", b.Fraction)
	add("overlap", "%.2g%% of their volume", 100*b.Overlap)
	const bars = 40
	edges := floats.Span(make([]float64, bars+1), 0, 1.07*most)
	card.Warnings, card.Figures = b.Warnings, []figure.Figure{b.picture(), {Title: "Sizes", XLabel: "radius", YLabel: "particles",
		Layers: []figure.Layer{{Kind: figure.Bars, X: edges, Y: stat.Histogram(nil, edges, radii, nil)}}}}
	return card
}

// picture outlines the particles in the middle of the window: in space, those that a section cuts.
func (b *Packing) picture() figure.Figure {
	// So many spacings to each side hold a few hundred particles, of so many corners.
	const across, corners = 10, 24
	d, reach := b.Pattern.Dim(), across*b.Pattern.Spacing()
	lower, upper := b.Pattern.Window().Bounds()
	f := figure.Figure{Title: "The middle of the packing", XLabel: "x", YLabel: "y", Equal: true}
	if d == 3 {
		f.Title = fmt.Sprintf("Section at z = %.4g", (lower[2]+upper[2])/2)
	}
	line := figure.Layer{Kind: figure.Line}
	for i, r := range b.Radii {
		var x, offset [3]float64
		for a, v := range b.Pattern.Coords()[i*d:][:d] {
			x[a], offset[a] = v, math.Abs(v-(lower[a]+upper[a])/2)
		}
		if max(offset[0], offset[1]) > reach || offset[2] >= r || len(line.X) > 1000*corners {
			continue
		}
		for corner := range corners + 1 {
			sin, cos := math.Sincos(2 * math.Pi * float64(corner) / corners)
			cut := math.Sqrt(r*r - offset[2]*offset[2])
			line.X, line.Y = append(line.X, x[0]+cut*cos), append(line.Y, x[1]+cut*sin)
		}
		line.X, line.Y = append(line.X, math.NaN()), append(line.Y, math.NaN())
	}
	f.Layers = []figure.Layer{line}
	return f
}

// Table has a row for each particle.
func (b *Packing) Table() figure.Table {
	if b.Check() != nil {
		return nil
	}
	return b.Pattern.Table().With("radius", b.Radii)
}

// String returns the card as text.
func (b *Packing) String() string { return b.Card().String() }

// HTML returns the card as HTML, for notebooks.
func (b *Packing) HTML() string { return b.Card().HTML() }

// SVG returns the card's figures as SVG.
func (b *Packing) SVG() string { return b.Card().SVG() }
