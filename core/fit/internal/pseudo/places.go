package pseudo

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"

	"hyperlat/core/internal/region"
	"hyperlat/core/pattern"
	"hyperlat/core/window"
)

// axisOrders lists the permutations of the axes, by dimension.
var axisOrders = [][][]int{{{0}}, {{0, 1}, {1, 0}}, {{0, 1, 2}, {0, 2, 1}, {1, 0, 2}, {1, 2, 0}, {2, 0, 1}, {2, 1, 0}}}

// quadrature returns about n places, evenly spread over p's window. The radii that are
// best can turn on a few of them, so the set is the same in any order of the axes, and
// along a periodic axis it moves with the points.
func quadrature(p *pattern.Pattern, n int) ([]float64, error) {
	w, d := p.Window(), p.Dim()
	cube, err := window.NewBox(make([]float64, d), slices.Repeat([]float64{1}, d))
	if err != nil {
		return nil, err
	}
	frame, orders, tries := region.FrameOf(w), axisOrders[d-1], float64(n)
	if !frame.Filled {
		lower, upper := w.Bounds()
		tries = min(tries*max(floats.Prod(floats.SubTo(make([]float64, d), upper, lower))/w.Volume(), 1), tries+mostPlaces)
	}
	start := phases(p, frame)
	places, x := make([]float64, 0, n*d), make([]float64, d)
	for u := range slices.Chunk(region.Probes(cube, int(math.Round(tries))/len(orders)), d) {
		for _, order := range orders {
			copy(x, frame.Origin)
			for a, edge := range frame.Edges {
				floats.AddScaled(x, math.Mod(u[order[a]]+start[a], 1), edge)
			}
			if frame.Filled || w.Contains(x) {
				places = append(places, x...)
			}
		}
	}
	return places, nil
}

// phases returns the circular mean of the points along each periodic edge of the frame,
// as a positive number of turns, and 0 for the other edges.
func phases(p *pattern.Pattern, frame *region.Frame) []float64 {
	turns := make([]float64, p.Dim())
	for a, edge := range frame.Edges {
		isEdge := func(period []float64) bool { return floats.Distance(period, edge, 2) < 1e-9*frame.Length(a) }
		if !slices.ContainsFunc(p.Window().Periods(), isEdge) {
			continue
		}
		var sum complex128
		for x := range slices.Chunk(p.Coords(), p.Dim()) {
			sum += cmplx.Rect(1, 2*math.Pi*frame.Fraction(a, x))
		}
		turns[a] = 1 + cmplx.Phase(sum)/(2*math.Pi)
	}
	return turns
}
