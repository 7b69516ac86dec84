package summary

import (
	"slices"

	"hyperlat/core/figure"
)

// Table has a row for each distance.
func (c *Curve) Table() figure.Table {
	return figure.NewTable("r value poisson stderr effective", c.R, c.Value, c.Poisson, c.StdErr, c.Effective)
}

// Table has a row for each radius or half-side.
func (o *Order) Table() figure.Table {
	return figure.NewTable("r curve stderr", o.R, o.Curve, o.CurveStdErr)
}

// Table has a row for each box or, for several patterns, each bin of their histogram.
func (b *Boxes) Table() figure.Table {
	if b.Patterns > 0 {
		return figure.NewTable("lower upper boxes", b.Edges[:len(b.Histogram)], b.Edges[1:], b.Histogram)
	}
	return figure.Vectors("lower_", b.Lower, b.Dim).With("count", b.Counts)
}

// binRows collects the rows of the histograms of several planes or axes.
type binRows struct {
	names        []string
	lower, upper []float64
	counts       []int
}

func (b *binRows) add(name string, edges []float64, counts []int) {
	b.names = append(b.names, slices.Repeat([]string{name}, len(counts))...)
	b.lower, b.upper, b.counts = append(b.lower, edges[:len(counts)]...), append(b.upper, edges[1:]...), append(b.counts, counts...)
}

// Table has a row for each sector of each plane.
func (a *Angles) Table() figure.Table {
	var b binRows
	for _, plane := range a.Planes {
		b.add(plane.Plane, a.Edges, plane.Counts)
	}
	return figure.NewTable("plane lower upper count value stderr", b.names, b.lower, b.upper, b.counts, a.Value, a.StdErr)
}

// Table has a row for each slab of each axis.
func (r *Profiles) Table() figure.Table {
	var b binRows
	var expected []float64
	for _, axis := range r.Axes {
		b.add(axis.Axis, axis.Edges, axis.Counts)
		expected = append(expected, axis.Expected...)
	}
	return figure.NewTable("axis lower upper count expected value stderr", b.names, b.lower, b.upper, b.counts, expected, r.Value, r.StdErr)
}

// Table has a row for each vector or, for several patterns, each pixel.
func (f *FryPlot) Table() figure.Table {
	var planes []string
	var x, y []float64
	for _, s := range f.Slabs {
		x, y = append(x, s.X...), append(y, s.Y...)
		for _, u := range f.pixels() {
			if len(s.Plane) == 1 {
				x, y = append(x, u), append(y, 0)
			} else {
				x, y = append(x, slices.Repeat([]float64{u}, f.Shape[1])...), append(y, f.pixels()...)
			}
		}
		planes = append(planes, slices.Repeat([]string{s.Plane}, len(x)-len(planes))...)
	}
	return figure.NewTable("plane x y value stderr", planes, x, y, f.Value, f.StdErr)
}
