//go:build (linux || darwin) && cgo

package runner

import (
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgsvg"

	"hyperlat/notebooks/kernel/internal/display"
)

const (
	// A gonum plot has no size of its own. This one fits a notebook's column.
	plotWidth, plotHeight = 6 * vg.Inch, 4 * vg.Inch
	// plotMargin keeps the labels whole in a browser that has wider fonts than the plot's.
	plotMargin = 3 * vg.Millimeter
)

// render is display.Render, and draws gonum's plots too. Only compiled cells can
// make one, so the kernel itself does without their fonts.
func render(value any) display.Bundle {
	p, isPlot := value.(*plot.Plot)
	if !isPlot || p == nil {
		return display.Render(value)
	}
	canvas := vgsvg.New(plotWidth, plotHeight)
	if p.BackgroundColor != nil {
		canvas.SetColor(p.BackgroundColor)
		canvas.Fill(draw.New(canvas).Rectangle.Path())
	}
	p.Draw(draw.Crop(draw.New(canvas), plotMargin, -plotMargin, plotMargin, -plotMargin))
	var drawn strings.Builder
	if _, err := canvas.WriteTo(&drawn); err != nil {
		panic(err)
	}
	return display.Bundle{display.SVG: drawn.String(), display.Plain: "<*plot.Plot>"}
}
