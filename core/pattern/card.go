package pattern

import (
	"fmt"
	"math"
	"slices"

	"hyperlat/core/figure"
	"hyperlat/core/internal/region"
)

// maxDrawn is the most points in a figure.
const maxDrawn = 5000

// Card returns a description and a picture. In three dimensions the picture is
// of a slab across z, one mean spacing thick. Of a large pattern it shows a part
// about a central point, since a sample would hide how regular the points are.
func (p *Pattern) Card() figure.Card {
	card := figure.Card{Title: "Point pattern", Warnings: p.Warnings(), Rows: []figure.Row{
		{Name: "points", Value: fmt.Sprint(p.Len())},
		{Name: "window", Value: p.window.String()},
		{Name: "intensity", Value: fmt.Sprintf("%.4g", p.Intensity())},
		{Name: "mean spacing", Value: fmt.Sprintf("%.4g", p.Spacing())},
	}}
	d := p.Dim()
	plot := figure.Figure{Title: card.Title, XLabel: "x", YLabel: "y", Equal: true}
	var centre [3]float64
	lower, upper := p.window.Bounds()
	for a := range d {
		centre[a] = (lower[a] + upper[a]) / 2
	}
	shown, most := p.coords, maxDrawn
	if d == 1 {
		plot.YLabel, plot.Equal, most = "", false, 200
	}
	if d == 3 && p.Len() > 0 {
		z := nearestTo(shown, d, centre)[2]
		half := p.Spacing() / 2
		shown = filter(shown, d, func(x []float64) bool { return math.Abs(x[2]-z) <= half })
		centre[2], plot.Title = z, "Point pattern, a slab across z"
		card.Notes = append(card.Notes, fmt.Sprintf("The slab from z = %.4g to %.4g holds %d of the %d points.", z-half, z+half, len(shown)/d, p.Len()))
	}
	if n := len(shown) / d; n > most {
		shown = around(shown, d, nearestTo(shown, d, centre), most)
		card.Notes = append(card.Notes, fmt.Sprintf("Only %d of the %d points are drawn, those nearest to a central one.", most, n))
	} else {
		x, y := region.Outline(p.window, centre[2])
		plot.Layers = append(plot.Layers, figure.Layer{Kind: figure.Reference, X: x, Y: y})
	}
	points := figure.Layer{Kind: figure.Points}
	for x := range slices.Chunk(shown, d) {
		var padded [3]float64
		copy(padded[:], x)
		points.X, points.Y = append(points.X, padded[0]), append(points.Y, padded[1])
	}
	plot.Layers = append(plot.Layers, points)
	card.Figures = []figure.Figure{plot}
	return card
}

// HTML returns the card as HTML, for notebooks.
func (p *Pattern) HTML() string { return p.Card().HTML() }

// SVG returns the card's figures as SVG.
func (p *Pattern) SVG() string { return p.Card().SVG() }

// offset returns the largest difference between x and y along the axes of x.
func offset(x []float64, y [3]float64) (largest float64) {
	for a, v := range x {
		largest = max(largest, math.Abs(v-y[a]))
	}
	return largest
}

func nearestTo(coords []float64, d int, centre [3]float64) (nearest [3]float64) {
	best := math.Inf(1)
	for x := range slices.Chunk(coords, d) {
		if distance := offset(x, centre); distance < best {
			best = distance
			copy(nearest[:], x)
		}
	}
	return nearest
}

func filter(coords []float64, d int, keep func(x []float64) bool) (kept []float64) {
	for x := range slices.Chunk(coords, d) {
		if keep(x) {
			kept = append(kept, x...)
		}
	}
	return kept
}

// around returns the n points in the least square about centre, in x and y.
func around(coords []float64, d int, centre [3]float64, n int) []float64 {
	// The offsets below the bound are kept, and cut back to n whenever there are twice as many.
	bound, offsets := math.Inf(1), make([]float64, 0, 2*n)
	for x := range slices.Chunk(coords, d) {
		if distance := offset(x[:min(d, 2)], centre); distance < bound {
			if offsets = append(offsets, distance); len(offsets) == 2*n {
				slices.Sort(offsets)
				offsets, bound = offsets[:n], offsets[n-1]
			}
		}
	}
	slices.Sort(offsets)
	return filter(coords, d, func(x []float64) bool { return offset(x[:min(d, 2)], centre) <= offsets[n-1] })[:n*d]
}
