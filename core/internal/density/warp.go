package density

import (
	"context"
	"math"
	"slices"
	"sort"

	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/memory"
	"hyperlat/core/internal/pixel"
	"hyperlat/core/internal/region"
	"hyperlat/core/pattern"
	"hyperlat/core/window"
)

// Warp is the map of Knothe and Rosenblatt from a trend's box onto itself, which takes an
// even density to the trend. Each coordinate in turn goes to the same quantile of its
// distribution, given those before it. A trend along one axis moves only that coordinate.
type Warp struct {
	// Mean is the trend's mean density in its box, and Least and Greatest the extremes on a grid.
	Mean, Least, Greatest float64

	trend Trend
	axes  []int
	cells int
	// masses[k] holds, for each node of the first k axes, the mass below each node of axis k.
	masses [][]float64
}

// NewWarp tabulates a trend that has been checked.
func NewWarp(t Trend) (*Warp, error) {
	w := &Warp{trend: t, axes: t.Axes()}
	// Within a cell the density is taken as even along its own axis. For densities that
	// differ by a factor of 2, that misplaces a point by under 10⁻⁴ of the box.
	w.cells = []int{1, 4096, 128, 32}[len(w.axes)]
	nodes := w.cells + 1
	values, x := make([]float64, int(math.Pow(float64(nodes), float64(len(w.axes)))+0.5)), slices.Clone(t.Lower)
	for i := range values {
		rest := i
		for _, a := range slices.Backward(w.axes) {
			x[a], rest = t.Lower[a]+float64(rest%nodes)/float64(w.cells)*(t.Upper[a]-t.Lower[a]), rest/nodes
		}
		values[i] = math.Exp(t.Log(x))
	}
	w.Least, w.Greatest = slices.Min(values), slices.Max(values)
	if contrast := math.Log(w.Greatest / w.Least); !(contrast <= mostContrast) {
		return nil, fault.Input("the trend's density runs from %.3g to %.3g; use smaller coefficients, or limits at most %d apart", w.Least, w.Greatest, mostContrast)
	}
	w.masses = make([][]float64, len(w.axes))
	for k := range slices.Backward(w.axes) {
		var totals []float64
		for line := range slices.Chunk(values, nodes) {
			sum, previous := 0.0, line[0]
			for i, v := range line[1:] {
				line[i], sum, previous = sum, sum+(previous+v)/2/float64(w.cells), v
			}
			line[w.cells], totals = sum, append(totals, sum)
		}
		w.masses[k], values = values, totals
	}
	w.Mean = values[0]
	return w, nil
}

// Grade moves the rows of coords, in place, from an even density to the trend.
func (w *Warp) Grade(ctx context.Context, coords []float64) error { return w.move(ctx, coords, true) }

func (w *Warp) move(ctx context.Context, coords []float64, grade bool) error {
	d, nodes := len(w.trend.Lower), w.cells+1
	for i := 0; i < len(coords); i += d {
		if i%(d<<16) == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		// The lines of the table that surround the point in the axes so far, and their shares.
		lines, shares, count := [8]int{}, [8]float64{1}, 1
		for k, a := range w.axes {
			below := func(node int) (mass float64) {
				for j, line := range lines[:count] {
					mass += shares[j] * w.masses[k][line*nodes+node]
				}
				return mass
			}
			lower, upper := w.trend.Lower[a], w.trend.Upper[a]
			u := min(max((coords[i+a]-lower)/(upper-lower), 0), 1)
			cell := min(int(u*float64(w.cells)), w.cells-1)
			within := u*float64(w.cells) - float64(cell)
			if grade {
				mass := u * below(w.cells)
				cell = sort.Search(w.cells-1, func(c int) bool { return below(c+1) > mass })
				within = min((mass-below(cell))/max(below(cell+1)-below(cell), math.SmallestNonzeroFloat64), 1)
				u = (float64(cell) + within) / float64(w.cells)
			} else {
				u = ((1-within)*below(cell) + within*below(cell+1)) / below(w.cells)
			}
			coords[i+a] = min(lower+u*(upper-lower), upper)
			for j := range count {
				lines[j], lines[count+j] = lines[j]*nodes+cell, lines[j]*nodes+cell+1
				shares[j], shares[count+j] = shares[j]*(1-within), shares[j]*within
			}
			count *= 2
		}
	}
	return nil
}

// Level returns p's positions in a box inside its window, warped so that their own trend
// of a degree is gone. The box is the window itself if that is one: the warp would bend any other.
// Rounded coordinates are first spread over their pixels.
func Level(ctx context.Context, p *pattern.Pattern, box window.Window, degree int) (*pattern.Pattern, error) {
	p, err := pixel.Find(p).Spread(p)
	if err == nil && region.Kind(p.Window()) != "box" {
		p, err = p.Crop(box)
	}
	if err != nil {
		return nil, err
	}
	t, err := FitRegular(ctx, p, degree)
	if err != nil {
		return nil, err
	}
	w, err := NewWarp(t)
	if err := fault.First(err, memory.Check(8*float64(len(p.Coords())), "taking out the trend")); err != nil {
		return nil, err
	}
	coords := slices.Clone(p.Coords())
	if err := w.move(ctx, coords, false); err != nil {
		return nil, err
	}
	return pattern.NewContext(ctx, coords, box)
}
