package cells

import (
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"

	"hyperlat/core/internal/testkit"
	"hyperlat/core/window"
)

// With equal radii the cells are Voronoi's.
func TestTheGridHasItsStatedError(t *testing.T) {
	for _, w := range []window.Window{box(false, 14, 14), box(true, 5, 5, 6), box(false, 5, 5, 6), testkit.Must(window.NewCell([][]float64{{14, 0}, {19, 14}}, nil))} {
		p := uniform(w, int(w.Volume()), 5)
		exact, grid := compute(p, Options{}), compute(p, Options{Kind: johnsonMehl, Radii: make([]float64, p.Len())})
		fills(t, grid, true)
		n, squares := float64(p.Len()), 0.0
		for i := range p.Len() {
			squares += math.Pow(grid.Volume[i]-exact.Volume[i], 2)
			testkit.Close(t, "a surface", grid.Surface[i], exact.Surface[i], 3*grid.Voxel)
			testkit.Close(t, "a diameter", grid.Diameter[i], exact.Diameter[i]-2*grid.Voxel, 4*grid.Voxel)
			if grid.Interior[i] && !exact.Interior[i] || grid.Faces[i] > exact.Faces[i] {
				t.Errorf("in %v, cell %d has too many faces, or is not interior", w, i)
			}
		}
		// A few faces lie almost along the grid, so the errors have long tails.
		if ratio := math.Sqrt(squares/n) / grid.VolumeError; ratio < 0.5 || ratio > 2 {
			t.Errorf("in %v the volumes' error is %.3g times the stated one", w, ratio)
		}
	}
}

func TestCellsThatTheGridMissesAreWarnedOf(t *testing.T) {
	p := patternOf(box(true, 40, 1), 0.5, 0.5, 0.501, 0.5, 0.502, 0.5, 3, 0.5, 3.1, 0.5)
	r := compute(p, Options{Kind: johnsonMehl, Radii: []float64{0, 0, 0, 1, 0}})
	if r.NEmpty != 2 || len(r.Warnings) != 1 || !strings.HasPrefix(r.Warnings[0], "1 of 5 cells") {
		t.Errorf("%d cells are empty, with %q", r.NEmpty, r.Warnings)
	}
}

// A grain at a distance D, with a start of δ, leaves the other a hyperbola: r(θ) = (D² − δ²)/(2(δ + D cos θ)).
func TestACurvedCell(t *testing.T) {
	const distance, start = 1, 0.5
	p := patternOf(box(false, 4, 4), 2, 2, 3, 2, 1, 2, 2, 3, 2, 1, 3.1, 2)
	r := compute(p, Options{Kind: johnsonMehl, Radii: []float64{0.1, 0.1 + start, 0.1 + start, 0.1 + start, 0.1 + start, 0.3}, Voxel: 0.002})
	radius := func(angle float64) float64 {
		return (distance - start*start) / (2 * (start + distance*math.Cos(angle)))
	}
	area := quad.Fixed(func(a float64) float64 { return 4 * radius(a) * radius(a) }, 0, math.Pi/4, 30, nil, 0)
	perimeter := quad.Fixed(func(a float64) float64 { return 8 * radius(a) * math.Hypot(1, math.Sin(a)/(start+math.Cos(a))) }, 0, math.Pi/4, 30, nil, 0)
	testkit.Close(t, "area", r.Volume[0], area, testkit.Sigmas*r.VolumeError)
	testkit.Close(t, "perimeter", r.Surface[0], perimeter, 4*r.Voxel)
	testkit.Close(t, "centroid", apart(p.Window(), r.Centroid[:2], []float64{2, 2}), 0, r.Voxel)
	if r.Faces[0] != 4 || !r.Interior[0] || !r.Empty[5] || r.NEmpty != 1 {
		t.Errorf("the faces are %v, the interior cells %v and the empty ones %v", r.Faces, r.Interior, r.Empty)
	}
}
