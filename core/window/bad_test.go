package window_test

import (
	"math"
	"testing"

	"hyperlat/core/internal/testkit"
	"hyperlat/core/window"
)

func TestBadWindows(t *testing.T) {
	nan, square := math.NaN(), vec{0, 0, 9, 0, 9, 9, 0, 9}
	for _, c := range []struct {
		words string
		spec  window.Spec
	}{
		{"use box, ball", window.Spec{Type: "egg"}},
		{"lower one first", window.Spec{Type: "box", Lower: vec{1}, Upper: vec{0}}},
		{"dimension is 0", window.Spec{Type: "ball", Radius: 1}},
		{"radius is -1", window.Spec{Type: "ball", Center: vec{0}, Radius: -1}},
		{"NaN in the ball's centre", window.Spec{Type: "ball", Center: vec{nan}, Radius: 1}},
		{"cannot resolve", window.Spec{Type: "ball", Center: vec{1e30}, Radius: 1}},
		{"2 coordinates", window.Spec{Type: "cylinder", Center: vec{0, 0}, Radius: 1, Height: 1}},
		{"height is 0", window.Spec{Type: "cylinder", Center: vec{0, 0, 0}, Radius: 1}},
		{"0 distinct vertices", window.Spec{Type: "polygon"}},
		{"2 distinct vertices", window.Spec{Type: "polygon", Vertices: vec{0, 0, 1, 1, 1, 1, 0, 0}}},
		{"7 coordinates", window.Spec{Type: "polygon", Vertices: square[:7]}},
		{"NaN", window.Spec{Type: "polygon", Vertices: vec{0, 0, 1, nan, 1, 0}}},
		{"crosses itself", window.Spec{Type: "polygon", Vertices: vec{0, 0, 2, 2, 2, 0, 0, 1}}},
		{"no area", window.Spec{Type: "polygon", Vertices: vec{0, 0, 1, 1, 2, 2}}},
		{"crosses the polygon's hole 1", window.Spec{Type: "polygon", Vertices: square, Holes: []vec{{8, 1, 10, 1, 8, 2}}}},
		{"hole 1 lies outside", window.Spec{Type: "polygon", Vertices: square, Holes: []vec{{18, 1, 20, 1, 18, 2}}}},
		{"hole 2 lies outside the outline or inside", window.Spec{Type: "polygon", Vertices: square, Holes: []vec{{1, 1, 8, 1, 1, 8}, {2, 2, 3, 2, 2, 3}}}},
		{"has 1 values", window.Spec{Type: "mask", Inside: []bool{true}, Shape: []int{2, 2}, Spacing: vec{1}}},
		{"each size", window.Spec{Type: "mask", Inside: []bool{true}, Shape: []int{-1, -1}, Spacing: vec{1}}},
		{"0 spacings", window.Spec{Type: "mask", Inside: []bool{true}, Shape: []int{1}}},
		{"are false", window.Spec{Type: "mask", Inside: []bool{false}, Shape: []int{1}, Spacing: vec{1}}},
		{"dimension is 0", window.Spec{Type: "cell"}},
		{"square matrix", window.Spec{Type: "cell", Basis: []vec{{1, 0}, {1}}}},
		{"no volume", window.Spec{Type: "cell", Basis: []vec{{1, 2}, {2, 4}}}},
	} {
		w, err := window.New(c.spec)
		if testkit.Refused(t, err, c.words); w != nil {
			t.Errorf("%q came with a window", err)
		}
	}
	_, err := window.Bounding(vec{0, 1, 2, 1}, 2)
	testkit.Refused(t, err, "y = 1", "flat")
	_, err = window.Bounding(vec{0, 1}, 2)
	testkit.Refused(t, err, "at least 2")
	_, err = window.Transform(testkit.Must(window.NewPolygon(square)), -1, nil)
	testkit.Refused(t, err, "scale is -1")
}
