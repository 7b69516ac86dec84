package figure

import (
	"image"
	"image/color"
	"math"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// mostPixels is the side above which an image is shown by the means of blocks.
const mostPixels = 400

// pixelEdges returns where evenly spaced pixels with these centres begin and end.
func pixelEdges(centres []float64) (first, last float64) {
	n := len(centres)
	if n < 2 {
		return at(centres, 0) - 0.5, at(centres, 0) + 0.5
	}
	half := (centres[n-1] - centres[0]) / float64(2*(n-1))
	return centres[0] - half, centres[n-1] + half
}

// levels returns the range of an image's values.
func (l Layer) levels() span {
	s := emptySpan(false)
	s.include(l.Z...)
	s.pad(0)
	return s
}

func (f frame) image(l Layer) {
	x0, x1 := pixelEdges(l.X)
	y0, y1 := pixelEdges(l.Y)
	if !f.shows(x0, y0) || !f.shows(x1, y1) {
		return
	}
	nx, ny, levels := len(l.X), len(l.Y), l.levels()
	w, h := min(nx, mostPixels), min(ny, mostPixels)
	img := image.NewPaletted(image.Rect(0, 0, w, h), colorMap())
	for a := range w {
		for b := range h {
			sum, count := 0.0, 0.0
			for i := a * nx / w; i < (a+1)*nx/w; i++ {
				for j := b * ny / h; j < (b+1)*ny/h && i*ny+j < len(l.Z); j++ {
					if z, ok := levels.scaled(l.Z[i*ny+j]); ok {
						sum, count = sum+levels.share(z), count+1
					}
				}
			}
			shade, column, row := uint8(shades), a, h-1-b
			if count > 0 {
				shade = uint8(math.Round(sum / count * (shades - 1)))
			}
			if x1 < x0 {
				column = w - 1 - a
			}
			if y1 < y0 {
				row = b
			}
			img.SetColorIndex(column, row, shade)
		}
	}
	f.DrawImage(vg.Rectangle{Min: f.place(min(x0, x1), min(y0, y1)), Max: f.place(max(x0, x1), max(y0, y1))}, img)
}

// cloud draws many points as pixels that darken with the number in them.
func (f frame) cloud(l Layer) {
	const depth = 15
	w, h := max(1, int(f.Size().X)), max(1, int(f.Size().Y))
	counts, points, filled := make([]int, w*h), 0.0, 0.0
	for i, x := range l.X {
		if y := at(l.Y, i); f.shows(x, y) {
			k := min(int((1-f.y.share(y))*float64(h)), h-1)*w + min(int(f.x.share(x)*float64(w)), w-1)
			if points, counts[k] = points+1, counts[k]+1; counts[k] == 1 {
				filled++
			}
		}
	}
	colors := make(color.Palette, depth+1)
	for i := range colors {
		colors[i] = l.paint(float64(i) / depth)
	}
	img := image.NewPaletted(image.Rect(0, 0, w, h), colors)
	for k, count := range counts {
		if count > 0 {
			img.Pix[k] = uint8(math.Ceil(depth * (1 - math.Exp(-float64(count)*filled/points))))
		}
	}
	f.DrawImage(f.Rectangle, img)
}

// colorBar draws the scale of an image to the right of the frame.
func (f frame) colorBar(l Layer) {
	bar := frame{Canvas: f.Canvas, y: l.levels()}
	bar.Min.X, bar.Max.X = f.Max.X+10, f.Max.X+20
	img := image.NewPaletted(image.Rect(0, 0, 1, shades), colorMap())
	for i := range img.Pix {
		img.Pix[i] = uint8(shades - 1 - i)
	}
	bar.DrawImage(bar.Rectangle, img)
	style := lettering(tickSize, axisGrey)
	style.YAlign = draw.YCenter
	var marks vg.Path
	for _, tick := range bar.y.ticks(5) {
		y := bar.Y(bar.y.share(tick.value))
		join(&marks, vg.Point{X: bar.Max.X, Y: y}, vg.Point{X: bar.Max.X + 3, Y: y})
		bar.FillText(style, vg.Point{X: bar.Max.X + 5, Y: y + 1}, tick.label)
	}
	bar.stroke(marks, axisGrey, 0.8)
}
