package figure

import (
	"math"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Sizes, in pixels. A pitch is the least distance between labelled ticks.
const (
	tickLength = 4
	labelGap   = 4
	pitchX     = 62
	pitchY     = 48
)

// axes are the scales beside a frame. Package plot could draw them, but it links
// twelve fonts into the library.
type axes struct {
	frame
	// outer holds the frame, the ticks and the labels.
	outer          draw.Canvas
	xLabel, yLabel string
	xTicks, yTicks []tick
}

// axes lays out the axes within c.
func (f Figure) axes(x, y span, c draw.Canvas) axes {
	label, number := lettering(labelSize, ink), lettering(tickSize, axisGrey)
	a := axes{
		outer:  c,
		xLabel: shorten(f.XLabel, label, panelHeight-4*margin), yLabel: shorten(f.YLabel, label, panelHeight-4*margin),
		xTicks: x.ticks(math.Max(2, float64(c.Size().X/pitchX))), yTicks: y.ticks(math.Max(2, float64(c.Size().Y/pitchY))),
	}
	var left vg.Length
	for _, t := range a.yTicks {
		left = max(left, number.Width(t.label))
	}
	left += tickLength + labelGap
	bottom := vg.Length(tickLength + labelGap + tickSize)
	if a.yLabel != "" {
		left += labelSize + 2*labelGap
	}
	if a.xLabel != "" {
		bottom += labelSize + labelGap
	}
	// The last numbers may stand out beyond the frame by half their size.
	var right vg.Length
	for _, t := range a.xTicks {
		right = max(right, number.Width(t.label)/2-(c.Size().X-left)*vg.Length(1-x.at(t)))
	}
	a.frame = frame{draw.Crop(c, left, -right, bottom, -tickSize/4), x, y}
	return a
}

// grid draws a faint line at each number on the y axis.
func (a axes) grid() {
	var path vg.Path
	for _, t := range a.yTicks {
		if t.label != "" {
			y := a.Y(a.y.at(t))
			join(&path, vg.Point{X: a.Min.X, Y: y}, vg.Point{X: a.Max.X, Y: y})
		}
	}
	a.stroke(path, gridGrey, 0.8)
}

// scales draws both axes, with their ticks and labels.
func (a axes) scales() {
	var path vg.Path
	join(&path, vg.Point{X: a.Min.X, Y: a.Max.Y}, a.Min, vg.Point{X: a.Max.X, Y: a.Min.Y})
	number := lettering(tickSize, axisGrey)
	number.XAlign, number.YAlign = draw.XCenter, draw.YTop
	for _, t := range a.xTicks {
		x := a.X(a.x.at(t))
		join(&path, vg.Point{X: x, Y: a.Min.Y}, vg.Point{X: x, Y: a.Min.Y - t.length()})
		a.FillText(number, vg.Point{X: x, Y: a.Min.Y - tickLength}, t.label)
	}
	number.XAlign, number.YAlign = draw.XRight, draw.YCenter
	for _, t := range a.yTicks {
		y := a.Y(a.y.at(t))
		join(&path, vg.Point{X: a.Min.X, Y: y}, vg.Point{X: a.Min.X - t.length(), Y: y})
		a.FillText(number, vg.Point{X: a.Min.X - tickLength - labelGap, Y: y + 1}, t.label)
	}
	a.stroke(path, axisGrey, 0.8)

	label := lettering(labelSize, ink)
	label.XAlign = draw.XCenter
	a.FillText(label, vg.Point{X: a.Center().X, Y: a.outer.Min.Y}, a.xLabel)
	label.Rotation, label.YAlign = math.Pi/2, draw.YTop
	a.FillText(label, vg.Point{X: a.outer.Min.X, Y: a.Center().Y}, a.yLabel)
}

func (t tick) length() vg.Length {
	if t.label == "" {
		return tickLength / 2
	}
	return tickLength
}
