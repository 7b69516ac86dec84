package pseudo

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"hyperlat/core/internal/region"
	"hyperlat/core/window"
)

// axisOrders lists the permutations of the axes, by dimension.
var axisOrders = [][][]int{{{0}}, {{0, 1}, {1, 0}}, {{0, 1, 2}, {0, 2, 1}, {1, 0, 2}, {1, 2, 0}, {2, 0, 1}, {2, 1, 0}}}

// quadrature returns about n places, evenly spread over w. The radii that are
// best can turn on a few of them, so the set is the same in any order of the axes.
func quadrature(w window.Window, n int) ([]float64, error) {
	d := w.Dim()
	cube, err := window.NewBox(make([]float64, d), slices.Repeat([]float64{1}, d))
	if err != nil {
		return nil, err
	}
	frame, orders, tries := region.FrameOf(w), axisOrders[d-1], float64(n)
	if !frame.Filled {
		lower, upper := w.Bounds()
		tries = min(tries*max(floats.Prod(floats.SubTo(make([]float64, d), upper, lower))/w.Volume(), 1), tries+mostPlaces)
	}
	places, x := make([]float64, 0, n*d), make([]float64, d)
	for u := range slices.Chunk(region.Probes(cube, int(math.Round(tries))/len(orders)), d) {
		for _, order := range orders {
			copy(x, frame.Origin)
			for a, edge := range frame.Edges {
				floats.AddScaled(x, u[order[a]], edge)
			}
			if frame.Filled || w.Contains(x) {
				places = append(places, x...)
			}
		}
	}
	return places, nil
}
