// Package regiontest has the windows on which geometry and estimators are tested.
package regiontest

import (
	"math"

	"hyperlat/core/internal/rng"
	"hyperlat/core/internal/testkit"
	"hyperlat/core/window"
)

// Named is a window and a name for its subtest.
type Named struct {
	Name string
	window.Window
}

type vec = []float64

// Windows returns every kind of window in every dimension, each about 10 across.
func Windows() []Named {
	must := testkit.Must[window.Window]
	return []Named{
		{"interval", must(window.NewBox(vec{-3}, vec{9}))},
		{"circle", must(window.NewBox(vec{-3}, vec{9}, true))},
		{"rectangle", must(window.NewBox(vec{1, -2}, vec{11, 6}))},
		{"tube", must(window.NewBox(vec{1, -2}, vec{11, 6}, true, false))},
		{"torus", must(window.NewBox(vec{1, -2}, vec{11, 6}, true))},
		{"box", must(window.NewBox(vec{1, -2, 5}, vec{11, 6, 14}))},
		{"film", must(window.NewBox(vec{1, -2, 5}, vec{11, 6, 14}, true, false, true))},
		{"ball 1", must(window.NewBall(vec{2}, 6))},
		{"disc", must(window.NewBall(vec{2, -1}, 5))},
		{"ball", must(window.NewBall(vec{2, -1, 7}, 5))},
		{"cylinder", must(window.NewCylinder(vec{2, -1, 7}, 5, 8))},
		{"triangle", must(window.NewPolygon(vec{0, 0, 1, 11, 13, 2}))},
		{"polygon", must(window.NewPolygon(vec{0, 0, 6, 0, 12, 0, 12, 5, 7, 5.5, 8, 11, 0, 10, -1, 4}, vec{1, 1, 2, 1, 2, 2, 1, 2}, vec{9, 1, 10, 3, 11, 1}))},
		{"mask 1", Mask(12, 60)},
		{"mask 2", Mask(12, 31, 24)},
		{"mask 3", Mask(12, 14, 12, 17)},
		{"cell 2", must(window.NewCell([]vec{{10, 1}, {4, 9}}, vec{1, -2}))},
		{"cell 3", must(window.NewCell([]vec{{10, 1, 0}, {4, -9, 1}, {-2, 3, 9}}, nil))},
		{"tilted strip", Cell([]vec{{10, 1}, {4, 9}}, false, true)},
		{"tilted slab", Cell([]vec{{10, 1, 0}, {4, -9, 0}, {-2, 3, 9}}, true, true, false)},
		{"tilted rod", Cell([]vec{{10, 1, 0}, {4, -9, 1}, {-2, 3, 9}}, false, true, false)},
		// Two holes touch the outline, one along an edge; a piece lies in one, and another apart.
		{"pieces", must(window.New(window.Spec{Type: "polygon", Vertices: vec{0, 0, 9, 0, 9, 10, 0, 10},
			Holes: []vec{{0, 2, 1, 1, 1, 3}, {7, 8, 9, 8, 9, 9, 7, 9}}, Pieces: []vec{{9.5, 0, 12, 1, 11, 7}, {7.5, 8.2, 8.5, 8.2, 8, 9}}}))},
	}
}

// Cell returns a cell that repeats along some of its basis vectors.
func Cell(basis []vec, periodic ...bool) window.Window {
	return testkit.Must(window.New(window.Spec{Type: "cell", Basis: basis, Periodic: periodic}))
}

// Mask returns a lobed blob with a hole, in a cube of the given side.
func Mask(side float64, shape ...int) window.Window {
	size, spacing := 1, vec{}
	for _, n := range shape {
		size, spacing = size*n, append(spacing, side/float64(n))
	}
	inside := make([]bool, size)
	for i := range inside {
		var x [3]float64
		for a, rest := len(shape)-1, i; a >= 0; a, rest = a-1, rest/shape[a] {
			x[a] = (2*float64(rest%shape[a])+1)/float64(shape[a]) - 1
		}
		across := math.Hypot(x[1], x[2])
		inside[i] = math.Hypot(x[0], across) < 0.92+0.12*math.Sin(3*math.Atan2(x[1], x[0])+2*x[2]+1) && math.Hypot(x[0]-0.6, across) > 0.15
	}
	return testkit.Must(window.NewMask(inside, shape, spacing, vec{-1, 2, 0.5}[:len(shape)]))
}

// Uniform returns n independent uniform points in w.
func Uniform(w window.Window, n int, seed uint64) (coords []float64) {
	lower, upper := w.Bounds()
	for s, x := rng.New(seed), make(vec, w.Dim()); len(coords) < n*len(x); {
		for a := range x {
			x[a] = lower[a] + s.Float64()*(upper[a]-lower[a])
		}
		if w.Contains(x) {
			coords = append(coords, x...)
		}
	}
	return coords
}
