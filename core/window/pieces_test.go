package window_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"hyperlat/core/internal/region"
	"hyperlat/core/internal/region/regiontest"
	"hyperlat/core/internal/rng"
	"hyperlat/core/internal/testkit"
	"hyperlat/core/window"
)

// Squares of a grid touch in every way. As pieces, or as holes in one large square,
// and turned so that rounding blurs where they touch, they must equal the mask.
func TestTouchingRingsEqualAMask(t *testing.T) {
	const n = 6
	s := rng.New(1)
	for trial := range 24 {
		sin, cos := math.Sincos(float64(trial/2) * 0.3)
		turn := func(x, y float64) vec { return vec{x*cos - y*sin, x*sin + y*cos} }
		square := func(x, y, side float64) vec {
			return slices.Concat(turn(x, y), turn(x+side, y), turn(x+side, y+side), turn(x, y+side))
		}
		inside, rings := make([]bool, n*n), map[bool][]vec{}
		for i := range inside {
			inside[i] = s.Float64() < 0.6
			rings[inside[i]] = append(rings[inside[i]], square(float64(i/n), float64(i%n), 1))
		}
		spec := window.Spec{Type: "polygon", Vertices: rings[true][0], Pieces: rings[true][1:]}
		if trial%2 == 1 {
			spec = window.Spec{Type: "polygon", Vertices: square(0, 0, n), Holes: rings[false]}
		}
		polygon, mask := testkit.Must(window.New(spec)), testkit.Must(window.NewMask(inside, []int{n, n}, vec{1}, nil))
		prepared := testkit.Must(region.Covariogram(t.Context(), polygon, 3))
		for i := range 200 {
			h := direction(s, 2, 2.2*s.Float64())
			if i%4 == 0 {
				h = vec{math.Round(h[0]), math.Round(h[1])}
			}
			testkit.Close(t, "c(h)", polygon.SetCovariance(turn(h[0], h[1])), mask.SetCovariance(h), 1e-11)
			testkit.Close(t, "prepared c(h)", prepared(turn(h[0], h[1])), mask.SetCovariance(h), 1e-10)
			x := vec{n * s.Float64(), n * s.Float64()}
			if polygon.Contains(turn(x[0], x[1])) != mask.Contains(x) {
				t.Errorf("they differ on whether %v is inside", x)
			} else if mask.Contains(x) {
				testkit.Close(t, "b", polygon.BoundaryDistance(turn(x[0], x[1])), mask.BoundaryDistance(x), 1e-12)
			}
		}
		if t.Failed() {
			t.Fatalf("in trial %d", trial)
		}
	}
}

func TestSmallPiecesFarApart(t *testing.T) {
	w := testkit.Must(window.New(window.Spec{Type: "polygon", Vertices: vec{0, 0, 1, 0, 1, 1, 0, 1}, Pieces: []vec{{5000, 0, 5002, 0, 5002, 2, 5000, 2}}}))
	testkit.Close(t, "MaxRadius", w.MaxRadius(), 2, 1e-9)
	testkit.Close(t, "the area", w.Volume(), 5, 0)
}

func TestAHoleMayCutOffASide(t *testing.T) {
	w := testkit.Must(window.NewPolygon(vec{0, 0, 9, 0, 9, 9, 0, 9}, vec{7, 0, 9, 0, 9, 9, 7, 9}))
	if _, upper := w.Bounds(); !slices.Equal(upper, vec{7, 9}) || w.Contains(vec{9, 4}) {
		t.Errorf("the polygon reaches to %v", upper)
	}
}

func TestBadPiecesAndFlags(t *testing.T) {
	square := vec{0, 0, 9, 0, 9, 9, 0, 9}
	for _, c := range []struct {
		words         string
		pieces, holes []vec
	}{
		{"piece 1 overlaps", []vec{{1, 1, 2, 1, 1, 2}}, nil},
		{"piece 1 overlaps", []vec{square}, nil},
		{"overlaps", []vec{{0, 0, 9, 0, 4, 4}}, nil},
		{"crosses the polygon's further piece 1", []vec{{8, 1, 12, 1, 8, 2}}, nil},
		{"no area", nil, []vec{square}},
		{"hole 1 lies outside", nil, []vec{{9, 1, 12, 1, 9, 2}}},
		{"hole 1 lies outside", nil, []vec{{8, 2, 9, 1, 10, 2, 9, 3}}},
	} {
		_, err := window.New(window.Spec{Type: "polygon", Vertices: square, Pieces: c.pieces, Holes: c.holes})
		testkit.Refused(t, err, c.words)
	}
	_, err := window.NewPolygon(vec{0, 0, 1, 1, 3, 3, 3, -1, 1, 1, 0, 2})
	testkit.Refused(t, err, "overlaps itself")
	_, err = window.New(window.Spec{Type: "cell", Basis: []vec{{1, 0}, {0, 1}}, Periodic: make([]bool, 3)})
	testkit.Refused(t, err, "3 periodic flags")
}

// A turned box is a cell, and the box has closed forms.
func TestTurnedBoxIsACell(t *testing.T) {
	sides, axes := vec{9, 7, 2}, []vec{{2, 2, 1}, {-2, 1, 2}, {1, -2, 2}}
	for d, axes := range map[int][]vec{2: {{3, 4}, {-4, 3}}, 3: axes} {
		var basis []vec
		for a, axis := range axes {
			basis = append(basis, floats.ScaleTo(make(vec, d), sides[a]/floats.Norm(axis, 2), axis))
		}
		for flags := range 1 << d {
			periodic := []bool{flags&1 > 0, flags&2 > 0, flags&4 > 0}[:d]
			cell, box := regiontest.Cell(basis, periodic...), testkit.Must(window.NewBox(make(vec, d), sides[:d], periodic...))
			testkit.Close(t, "MaxRadius", cell.MaxRadius(), box.MaxRadius(), 1e-12)
			for _, r := range []float64{0, 0.5, 1.9, 4, 8} {
				testkit.Close(t, cell.String(), cell.MeanSetCovariance(r), box.MeanSetCovariance(r), 2e-5*box.Volume())
			}
		}
	}
}

func TestMeanCovarianceBeyondTheThinSide(t *testing.T) {
	for _, c := range []struct{ window, box window.Window }{
		{testkit.Must(window.NewPolygon(vec{0, 0, 300, 0, 300, 1, 0, 1})), testkit.Must(window.NewBox(vec{0, 0}, vec{300, 1}))},
		{testkit.Must(window.NewMask(slices.Repeat([]bool{true}, 1600), []int{40, 1, 40}, vec{1}, nil)), testkit.Must(window.NewBox(vec{0, 0, 0}, vec{40, 1, 40}))},
	} {
		for _, r := range []float64{3, region.IsotropicReach(c.window)} {
			testkit.Close(t, c.window.String(), c.window.MeanSetCovariance(r)/c.box.MeanSetCovariance(r), 1, 0.004)
		}
	}
}

func TestFarWindowsPrintEnoughDigits(t *testing.T) {
	for want, w := range map[string]window.Window{
		"box [9876543, 9876553.25] × [0, 0.333333]": testkit.Must(window.NewBox(vec{9876543, 0}, vec{9876553.25, 1.0 / 3})),
		"disc of radius 2 about (9876543.5, 1)":     testkit.Must(window.NewBall(vec{9876543.5, 1}, 2)),
	} {
		if w.String() != want {
			t.Errorf("got %v, want %s", w, want)
		}
	}
}
