package figure

import (
	"slices"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Sizes, in pixels.
const (
	panelWidth  = 440
	panelHeight = 330
	margin      = 10
	titleSize   = 13.5
	labelSize   = 12.5
	tickSize    = 11
	legendLine  = 17
	barWidth    = 62
)

// SVG returns the figure as an SVG image, which can also stand inside an HTML
// page. Values that an axis cannot show, such as NaN, are left out.
func (f Figure) SVG() string { return Card{Title: f.Title, Figures: []Figure{f}}.SVG() }

// SVG returns all of the card's figures in one image, two or three to a row.
// A card without figures gives an image of its text.
func (c Card) SVG() string {
	out, n := &canvas{}, len(c.Figures)
	if n == 0 {
		lines, style, width := strings.Split(c.String(), "\n"), lettering(labelSize, ink), vg.Length(0)
		page := draw.Canvas{Canvas: out}
		for i, line := range lines {
			page.FillText(style, vg.Point{X: margin, Y: -margin - legendLine*vg.Length(i+1)}, line)
			width = max(width, style.Width(line))
		}
		return out.document(c.Title, width+2*margin, legendLine*vg.Length(len(lines))+2*margin)
	}
	columns := min(n, 2)
	if n%3 == 0 {
		columns = 3
	}
	for i, f := range c.Figures {
		left, top := panelWidth*vg.Length(i%columns), -panelHeight*vg.Length(i/columns)
		f.draw(draw.Canvas{Canvas: out, Rectangle: vg.Rectangle{
			Min: vg.Point{X: left + margin, Y: top - panelHeight + margin},
			Max: vg.Point{X: left + panelWidth - 2*margin, Y: top - margin},
		}})
	}
	return out.document(c.Title, panelWidth*vg.Length(columns), panelHeight*vg.Length((n+columns-1)/columns))
}

// draw draws the title, the legend under it, and the axes in what is left of c.
func (f Figure) draw(c draw.Canvas) {
	if f.Title != "" {
		style := lettering(titleSize, ink)
		style.Font.Weight, style.YAlign = bold, draw.YTop
		if style.Width(f.Title) > c.Size().X {
			style.Font.Size = tickSize
		}
		c.FillText(style, vg.Point{X: c.Min.X, Y: c.Max.Y + 3}, shorten(f.Title, style, c.Size().X))
		c.Max.Y -= titleSize + 5
	}
	c.Max.Y -= f.legend(c) + 4
	picture := slices.IndexFunc(f.Layers, func(l Layer) bool { return l.Kind == Image })
	if picture >= 0 {
		c.Max.X -= barWidth
	}
	x, y := f.spans()
	area := f.axes(x, y, c)
	for i := 0; f.Equal && i < 3; i++ { // the labels move a little as the axes shrink
		size := area.Size()
		w, h := float64(size.X), float64(size.Y)
		// A thin region keeps a frame of some height, with more of the plane in it.
		unit := max((x.hi-x.lo)/w, (y.hi-y.lo)/h)
		x.widen(max(x.hi-x.lo, unit*min(w, 60)))
		y.widen(max(y.hi-y.lo, unit*min(h, 60)))
		spareX, spareY := vg.Length(w-(x.hi-x.lo)/unit)/2, vg.Length(h-(y.hi-y.lo)/unit)/2
		c = draw.Crop(c, spareX, -spareX, spareY, -spareY)
		area = f.axes(x, y, c)
	}
	if picture < 0 && !f.Equal {
		area.grid()
	}
	for _, l := range f.Layers {
		area.draw(l)
	}
	area.scales()
	if picture >= 0 {
		area.colorBar(f.Layers[picture])
	}
}

// legend writes the layers' labels in rows along the top of c, where they cover
// no data, and returns the height taken.
func (f Figure) legend(c draw.Canvas) (height vg.Length) {
	const swatch, mostRows = 18, 5
	style := lettering(tickSize, ink)
	style.YAlign = draw.YCenter
	left := c.Max.X
	for _, l := range f.Layers {
		if l.Label == "" {
			continue
		}
		label := shorten(l.Label, style, c.Size().X-2*swatch)
		width := swatch + 5 + style.Width(label)
		if left+width > c.Max.X {
			if height == mostRows*legendLine {
				c.FillText(style, vg.Point{X: min(left, c.Max.X), Y: c.Max.Y - height + legendLine/2}, "…")
				break
			}
			left, height = c.Min.X, height+legendLine
		}
		middle := c.Max.Y - height + legendLine/2
		key := frame{Canvas: c, x: span{hi: 1}, y: span{hi: 1}}
		key.Rectangle = vg.Rectangle{Min: vg.Point{X: left, Y: middle - 4}, Max: vg.Point{X: left + swatch, Y: middle + 5}}
		sample := Layer{Kind: l.Kind, Color: l.Color, X: []float64{0, 1}, Y: []float64{0.5, 0.5}, Lower: []float64{0, 0}, Upper: []float64{1, 1}}
		switch l.Kind {
		case Points:
			sample.X, sample.Lower = []float64{0.5}, nil
		case Bars:
			sample.Y = []float64{1}
		case Image:
			sample.X, sample.Y, sample.Z = []float64{1. / 6, 0.5, 5. / 6}, []float64{0.5}, []float64{0, 1, 2}
		}
		key.draw(sample)
		c.FillText(style, vg.Point{X: left + swatch + 5, Y: middle + 1.5}, label)
		left += width + 13
	}
	return height
}
