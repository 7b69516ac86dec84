package pattern_test

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"hyperlat/core/internal/region/regiontest"
	"hyperlat/core/internal/testkit"
	"hyperlat/core/pattern"
	"hyperlat/core/window"
)

type vec = []float64

var square = testkit.Must(window.NewBox(vec{0, 0}, vec{4, 4}))

func warned(t *testing.T, p *pattern.Pattern, want ...string) {
	t.Helper()
	if !slices.EqualFunc(p.Warnings(), want, strings.Contains) {
		t.Errorf("the warnings are %q, want %q", p.Warnings(), want)
	}
}

func TestFromData(t *testing.T) {
	coords := vec{0, 1, 2, 3, math.Copysign(0, -1), 1, 5, 1, 2, 3}
	warned(t, testkit.Must(pattern.FromData(t.Context(), coords, 2, nil, false)), "bounding box", "2 of 5 points are duplicates")
	warned(t, testkit.Must(pattern.FromData(t.Context(), coords, 2, square, true)), "1 of 5 points lie outside", "2 of 4 points are duplicates")
	warned(t, testkit.Must(pattern.FromData(t.Context(), regiontest.Uniform(square, 5000, 1), 2, square, true)))
	torus := testkit.Must(window.NewBox(vec{0, 0}, vec{4, 4}, true))
	if p := testkit.Must(pattern.FromData(t.Context(), coords, 2, torus, true)); p.Len() != 5 || p.Coords()[6] != 1 || coords[6] != 5 {
		t.Errorf("wrapping gave %v, and left the input as %v", p.Coords(), coords)
	}
}

func TestCrop(t *testing.T) {
	p := testkit.Must(pattern.New(vec{1, 1, 2, 2.5, 3.9, 3.9}, square))
	inner := testkit.Must(p.Crop(testkit.Must(window.NewBall(vec{2, 2}, 2))))
	if warned(t, inner); !slices.Equal(inner.Coords(), vec{1, 1, 2, 2.5}) {
		t.Errorf("kept %v", inner.Coords())
	}
	warned(t, testkit.Must(p.Crop(testkit.Must(window.NewBox(vec{2, 0}, vec{6, 4})))), "about 50%")
	warned(t, testkit.Must(p.Crop(testkit.Must(window.NewBox(vec{0, 0}, vec{2, 2}, true)))), "not periodic")
}

func TestThin(t *testing.T) {
	p := testkit.Must(pattern.New(regiontest.Uniform(square, 20000, 2), square))
	for _, keep := range []float64{0, 0.3, 1} {
		testkit.Rate(t, "points kept", testkit.Must(p.Thin(keep, 2)).Len(), p.Len(), keep)
	}
	thin := func(seed uint64) vec { return testkit.Must(p.Thin(0.5, seed)).Coords() }
	if !slices.Equal(thin(1), thin(1)) || slices.Equal(thin(1), thin(2)) {
		t.Error("the seed does not decide the result")
	}
}

func TestRescaleAndCard(t *testing.T) {
	for _, w := range regiontest.Windows() {
		for _, n := range []int{0, 50, 12000} {
			p := testkit.Must(pattern.New(regiontest.Uniform(w.Window, n, 3), w.Window))
			card := p.Card()
			layers := card.Figures[0].Layers
			if drawn := len(layers[len(layers)-1].X); drawn > 5000 || drawn == 0 && n > 0 || drawn < n && len(card.Notes) == 0 {
				t.Errorf("%s: %d of %d points are drawn, with the notes %q", w.Name, drawn, n, card.Notes)
			}
			if n > 0 {
				unit := testkit.Must(p.Rescale(1 / p.Spacing()))
				testkit.Close(t, w.Name, testkit.Must(pattern.New(unit.Coords(), unit.Window())).Intensity(), 1, 1e-12)
			}
		}
	}
}

func TestDuplicatesAmongManyPoints(t *testing.T) {
	const n = 300_000
	coords := regiontest.Uniform(square, n, 1)
	for i := range 1000 {
		copy(coords[2*(n-1-200*i):], coords[2*(7*i%50):][:2])
	}
	seen, want := map[[2]float64]bool{}, ""
	for x := range slices.Chunk(coords, 2) {
		if seen[[2]float64(x)] && want == "" {
			want = fmt.Sprintf("1000 of %d points are duplicates of an earlier point, the first being %v", n, x)
		}
		seen[[2]float64(x)] = true
	}
	warned(t, testkit.Must(pattern.FromData(t.Context(), coords, 2, square, false)), want)
}

func ExampleFromData() {
	p, err := pattern.FromData(context.Background(), []float64{0, 0, 1, 3, 2, 4}, 2, nil, false)
	if err != nil {
		panic(err)
	}
	fmt.Println(p)
	// Output: 3 points in box [-1, 3] × [-2, 6], intensity 0.09375
}
