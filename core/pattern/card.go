package pattern

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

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
	card.Rows = append(card.Rows, p.markRows()...)
	d := p.Dim()
	plot := figure.Figure{Title: card.Title, XLabel: "x", YLabel: "y", Equal: true}
	var centre [3]float64
	lower, upper := p.window.Bounds()
	for a := range d {
		centre[a] = (lower[a] + upper[a]) / 2
	}
	shown, most := p, maxDrawn
	if d == 1 {
		plot.YLabel, plot.Equal, most = "", false, 200
	}
	if d == 3 && p.Len() > 0 {
		z := nearestTo(p.coords, d, centre)[2]
		half := p.Spacing() / 2
		shown = shown.filter(func(x []float64) bool { return math.Abs(x[2]-z) <= half })
		centre[2], plot.Title = z, "Point pattern, a slab across z"
		card.Notes = append(card.Notes, fmt.Sprintf("The slab from z = %.4g to %.4g holds %d of the %d points.", z-half, z+half, shown.Len(), p.Len()))
	}
	if n := shown.Len(); n > most {
		shown = shown.around(nearestTo(shown.coords, d, centre), most)
		card.Notes = append(card.Notes, fmt.Sprintf("Only %d of the %d points are drawn, those nearest to a central one.", most, n))
	} else {
		x, y := region.Outline(p.window, centre[2])
		plot.Layers = append(plot.Layers, figure.Layer{Kind: figure.Reference, X: x, Y: y})
	}
	plot.Layers = append(plot.Layers, shown.layers()...)
	card.Figures = []figure.Figure{plot}
	return card
}

// markRows describes the labels and the weights.
func (p *Pattern) markRows() (rows []figure.Row) {
	if p.marks.Labels.Names != nil {
		rows = append(rows, figure.Row{Name: "labels", Value: p.marks.Labels.String()})
	}
	if w := p.marks.Weights; len(w) > 0 {
		rows = append(rows, figure.Row{Name: "weights", Value: fmt.Sprintf("%.4g to %.4g, mean %.4g", slices.Min(w), slices.Max(w), stat.Mean(w, nil))})
	}
	return rows
}

// mostColours is the most labels that a figure tells apart.
const mostColours = 6

// layers returns the points, in a colour for each of a few labels.
func (p *Pattern) layers() []figure.Layer {
	layers, labels := []figure.Layer{{Kind: figure.Points}}, p.marks.Labels
	coloured := len(labels.Names) > 1 && len(labels.Names) <= mostColours
	if coloured {
		layers = nil
		for code, name := range labels.Names {
			layers = append(layers, figure.Layer{Kind: figure.Points, Label: name, Color: code})
		}
	}
	for i := range p.Len() {
		var padded [3]float64
		copy(padded[:], p.coords[i*p.Dim():][:p.Dim()])
		l := &layers[0]
		if coloured {
			l = &layers[labels.Codes[i]]
		}
		l.X, l.Y = append(l.X, padded[0]), append(l.Y, padded[1])
	}
	return slices.DeleteFunc(layers, func(l figure.Layer) bool { return coloured && l.X == nil })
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

func (p *Pattern) filter(keep func(x []float64) bool) *Pattern {
	d := p.Dim()
	kept := make([]bool, p.Len())
	for i := range kept {
		kept[i] = keep(p.coords[i*d:][:d])
	}
	return p.where(kept)
}

// around returns the n points in the least square about centre, in x and y.
func (p *Pattern) around(centre [3]float64, n int) *Pattern {
	coords, d := p.coords, p.Dim()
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
	found := 0
	return p.filter(func(x []float64) bool {
		near := found < n && offset(x[:min(d, 2)], centre) <= offsets[n-1]
		if near {
			found++
		}
		return near
	})
}
