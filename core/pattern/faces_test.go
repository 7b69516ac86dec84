package pattern_test

import (
	"slices"
	"testing"

	"hyperlat/core/internal/testkit"
	"hyperlat/core/pattern"
	"hyperlat/core/window"
)

func TestPointsRepeatedOnOppositeFaces(t *testing.T) {
	// lattice returns the nodes i·a + j·b, for i below 20 + moreI and j below 20 + moreJ.
	lattice := func(a, b [2]float64, moreI, moreJ int) (coords []float64) {
		for i := range 20 + moreI {
			for j := range 20 + moreJ {
				coords = append(coords, float64(i)*a[0]+float64(j)*b[0], float64(i)*a[1]+float64(j)*b[1])
			}
		}
		return coords
	}
	x, y, slant := [2]float64{1, 0}, [2]float64{0, 1}, [2]float64{0.3, 0.7}
	torus := testkit.Must(window.NewBox([]float64{0, 0}, []float64{20, 20}, true, true))
	band := testkit.Must(window.NewBox([]float64{0, 0}, []float64{20, 20}, true, false))
	tilted := testkit.Must(window.New(window.Spec{Type: "cell", Basis: [][]float64{{20, 0}, {6, 14}}}))
	for _, c := range []struct {
		w      window.Window
		coords []float64
		want   string
	}{
		{torus, lattice(x, y, 1, 1), "41 of 441 points are duplicates"},
		{band, lattice(x, y, 1, 1), "21 of 441 points are duplicates"},
		{tilted, lattice(x, slant, 1, 1), "41 of 441 points are duplicates"},
		{torus, lattice([2]float64{1.000002, 0}, y, 1, 0), "20 of 420 points are duplicates"}, // rounded, and so wrapped
		{torus, []float64{0, 3, 20, 3, 20, 3, 5, 5}, "2 of 4 points are duplicates"},
		{torus, []float64{0, 3, 20, 4}, ""},
		{band, lattice(x, y, 0, 1), ""},
		{tilted, lattice(x, slant, 0, 0), ""},
	} {
		p := testkit.Must(pattern.FromData(t.Context(), c.coords, 2, c.w, false))
		if c.want != "" {
			warned(t, p, c.want)
		} else if len(p.Warnings()) > 0 {
			t.Errorf("%v has the warnings %q", p, p.Warnings())
		}
	}
}

func TestLabelsThatDifferOnlyInNormalisation(t *testing.T) {
	const composed, decomposed = "\u00e9rable", "e\u0301rable"
	w := testkit.Must(window.NewBox([]float64{0}, []float64{9}))
	made := func(each ...string) *pattern.Pattern {
		return testkit.Must(pattern.FromMarkedData(t.Context(), []float64{1, 2, 3}, 1, w, false, pattern.Marks{Labels: pattern.NewLabels(each)}))
	}
	if l := made(composed, "pin", decomposed).Labels(); len(l.Names) != 2 || l.Names[l.Codes[0]] != composed || l.Codes[0] != l.Codes[2] || l.Names[l.Codes[1]] != "pin" {
		t.Errorf("got %v", l)
	}
	if p := testkit.Must(made(decomposed, "pin", decomposed).Select(composed)); !slices.Equal(p.Coords(), []float64{1, 3}) || p.Labels().Names[0] != decomposed {
		t.Errorf("got %v", p)
	}
}
