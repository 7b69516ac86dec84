package cells

import (
	"context"
	"math"
	"slices"
	"testing"

	"hyperlat/core/internal/region"
	"hyperlat/core/internal/rng"
	"hyperlat/core/internal/testkit"
	"hyperlat/core/pattern"
	"hyperlat/core/window"
)

var ctx = context.Background()

func box(periodic bool, sides ...float64) window.Window {
	return testkit.Must(window.NewBox(make([]float64, len(sides)), sides, periodic))
}

func patternOf(w window.Window, coords ...float64) *pattern.Pattern {
	return testkit.Must(pattern.New(coords, w))
}

// uniform returns n independent points in w.
func uniform(w window.Window, n int, seed uint64) *pattern.Pattern {
	frame, random, d := region.FrameOf(w), rng.New(seed), w.Dim()
	var coords []float64
	for len(coords) < n*d {
		x := slices.Clone(frame.Origin)
		for _, edge := range frame.Edges {
			u := random.Open()
			for a := range x {
				x[a] += u * edge[a]
			}
		}
		if w.Contains(x) {
			coords = append(coords, x...)
		}
	}
	return patternOf(w, coords...)
}

func randomRadii(n int, most float64, seed uint64) []float64 {
	radii, random := make([]float64, n), rng.New(seed+1000)
	for i := range radii {
		radii[i] = most * random.Open()
	}
	return radii
}

// crystal repeats a basis n times along each axis of a torus with unit cells of the given sides.
func crystal(n int, sides []float64, basis ...float64) *pattern.Pattern {
	d := len(sides)
	var coords, whole []float64
	for cell := range int(math.Pow(float64(n), float64(d))) {
		for k, u := range basis {
			index := cell / int(math.Pow(float64(n), float64(k%d))) % n
			coords = append(coords, (float64(index)+u)*sides[k%d])
		}
	}
	for _, side := range sides {
		whole = append(whole, float64(n)*side)
	}
	return patternOf(box(true, whole...), coords...)
}

var (
	unitCube  = []float64{1, 1, 1}
	fcc       = []float64{0, 0, 0, 0.5, 0.5, 0, 0.5, 0, 0.5, 0, 0.5, 0.5}
	bcc       = []float64{0, 0, 0, 0.5, 0.5, 0.5}
	hexagonal = crystal(6, []float64{1, math.Sqrt(3)}, 0, 0, 0.5, 0.5)
)

func compute(p *pattern.Pattern, opt Options) *Result { return testkit.Must(Compute(ctx, p, opt)) }

// fills checks that the cells fill the window, and that each is a neighbour of its neighbours as often as they are of it.
func fills(t *testing.T, r *Result, mutual bool) {
	t.Helper()
	total, bonds := 0.0, map[[2]int32]int{}
	for i, volume := range r.Volume {
		total += volume
		for _, j := range r.Neighbors(i) {
			bonds[[2]int32{int32(i), j}]++
		}
	}
	testkit.Close(t, "the cells' share of the window", total/r.Pattern.Window().Volume(), 1, 1e-11)
	for bond, count := range bonds {
		if back := bonds[[2]int32{bond[1], bond[0]}]; r.Empty[bond[1]] || mutual && back != count {
			t.Fatalf("cell %d meets %d in %d faces, and that meets it in %d", bond[0], bond[1], count, back)
		}
	}
}

// apart returns the distance between two places of a box, along its periods.
func apart(w window.Window, x, y []float64) (distance float64) {
	lower, upper := w.Bounds()
	for a := range x {
		step := x[a] - y[a]
		if w.Spec().Periodic[a] {
			step = math.Remainder(step, upper[a]-lower[a])
		}
		distance = math.Hypot(distance, step)
	}
	return distance
}
