package figure

import (
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// frame is the rectangle inside the axes, and the values that it covers.
type frame struct {
	draw.Canvas
	x, y span
}

// place returns where (x, y) is drawn, moved into the frame if it is beyond.
func (f frame) place(x, y float64) vg.Point {
	return vg.Point{X: f.X(f.x.share(x)), Y: f.Y(f.y.share(y))}
}

func (f frame) shows(x, y float64) bool {
	_, okX := f.x.scaled(x)
	_, okY := f.y.scaled(y)
	return okX && okY
}

func (f frame) stroke(path vg.Path, c color.Color, width vg.Length, dashes ...vg.Length) {
	f.SetLineStyle(draw.LineStyle{Color: c, Width: width, Dashes: dashes})
	f.Stroke(path)
}

func (f frame) draw(l Layer) {
	switch l.Kind {
	case Line:
		f.stroke(f.line(l), l.paint(1), 1.6)
	case Reference:
		f.stroke(f.line(l), lineGrey, 1, 4, 4)
	case Points:
		f.points(l)
	case Band:
		f.band(l)
	case Bars:
		f.bars(l)
	case Image:
		f.image(l)
	}
}

// longRun is the length from which a run is simplified as it grows, to bound its
// memory. It is several times what the width of a frame leaves of a curve.
const longRun = 1 << 14

// runs returns the stretches of a layer between the indices that are not ok.
func (f frame) runs(x, y []float64, ok func(i int) bool) [][]vg.Point {
	var runs [][]vg.Point
	for i := 0; i < len(x); i++ {
		var run []vg.Point
		for limit := longRun; i < len(x) && ok(i); i++ {
			run = append(run, f.place(x[i], y[i]))
			if len(run) == limit {
				run = append(run[:0], simplify(run)...)
				limit = max(limit, 2*len(run))
			}
		}
		if run != nil {
			runs = append(runs, simplify(run))
		}
	}
	return runs
}

// simplify keeps, of consecutive points within half a pixel in x, the first,
// the lowest, the highest and the last, which draw the same line.
func simplify(points []vg.Point) []vg.Point {
	var kept []vg.Point
	for len(points) > 0 {
		n, low, high := 1, 0, 0
		for ; n < len(points) && math.Abs(float64(points[n].X-points[0].X)) < 0.5; n++ {
			if points[n].Y < points[low].Y {
				low = n
			} else if points[n].Y > points[high].Y {
				high = n
			}
		}
		for _, i := range slices.Compact([]int{0, min(low, high), max(low, high), n - 1}) {
			kept = append(kept, points[i])
		}
		points = points[n:]
	}
	return kept
}

// join adds the line through points to path; one point gives a dot.
func join(path *vg.Path, points ...vg.Point) {
	path.Move(points[0])
	for _, p := range points[min(1, len(points)-1):] {
		path.Line(p)
	}
}

func (f frame) line(l Layer) (path vg.Path) {
	for _, run := range f.runs(l.X, l.Y, func(i int) bool { return f.shows(l.X[i], at(l.Y, i)) }) {
		join(&path, run...)
	}
	return path
}

// bounded reports whether the layer has an interval at i. Its ends may be
// infinite, or below a logarithmic axis, and then reach the frame.
func (f frame) bounded(l Layer, i int) bool {
	return f.shows(l.X[i], 1) && !math.IsNaN(at(l.Lower, i)) && !math.IsNaN(at(l.Upper, i))
}

func (f frame) band(l Layer) {
	ok := func(i int) bool { return f.bounded(l, i) }
	upper := f.runs(l.X, l.Upper, ok)
	var path vg.Path
	for i, lower := range f.runs(l.X, l.Lower, ok) {
		slices.Reverse(upper[i])
		join(&path, append(lower, upper[i]...)...)
		path.Close()
	}
	f.SetColor(l.paint(0.24))
	f.Fill(path)
}

func (f frame) bars(l Layer) {
	var path vg.Path
	for i, y := range l.Y {
		if !f.shows(at(l.X, i), y) || !f.shows(at(l.X, i+1), y) {
			continue
		}
		a, b := f.place(l.X[i], 0), f.place(l.X[i+1], y)
		if b.X-a.X > 4 {
			a.X, b.X = a.X+0.5, b.X-0.5
		}
		path = append(path, vg.Rectangle{Min: a, Max: b}.Path()...)
	}
	if f.SetColor(l.paint(0.42)); l.Color <= 0 {
		f.SetColor(barBlue)
	}
	f.Fill(path)
}

// mostDots is the number of points above which they are drawn as an image.
const mostDots = 8000

func (f frame) points(l Layer) {
	if len(l.X) > mostDots {
		f.cloud(l)
		return
	}
	var dots, bars vg.Path
	for i, x := range l.X {
		if !f.shows(x, at(l.Y, i)) {
			continue
		}
		join(&dots, f.place(x, l.Y[i]))
		if f.bounded(l, i) {
			join(&bars, f.place(x, l.Lower[i]), f.place(x, l.Upper[i]))
		}
	}
	f.stroke(bars, l.paint(0.55), 1)
	size := min(max(70/math.Sqrt(float64(len(l.X))), 1.6), 5)
	f.stroke(dots, l.paint(0.85), vg.Length(size))
}
