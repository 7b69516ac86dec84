package spectrum_test

import (
	"encoding/json"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"hyperlat/core/figure"
	"hyperlat/core/internal/testkit"
	. "hyperlat/core/spectrum"
)

func TestRadialByHand(t *testing.T) {
	s := &Spectrum{Dim: 2, KMax: 5, K: []float64{0, 1, -2, 0, 0, 1.5, 3, 4}, Value: []float64{1, 2, 6, 7}}
	r := testkit.Must(s.Radial(ctx, RadialOptions{Edges: []float64{1, 2, 3, 5}}))
	nan := math.NaN()
	if !slices.Equal(r.Count, []int{3, 0, 1}) || !floats.Same(r.K, []float64{1.5, nan, 5}) || !floats.Same(r.Value, []float64{3, nan, 7}) ||
		!math.IsNaN(r.StdErr[1]) || !math.IsNaN(r.StdErr[2]) {
		t.Errorf("got %+v", *r)
	}
	testkit.Close(t, "the standard error", r.StdErr[0], stat.StdDev([]float64{1, 2, 6}, nil)/math.Sqrt(3), 1e-14)
	if r := testkit.Must(s.Radial(ctx, RadialOptions{Bins: 2})); !slices.Equal(r.KUpper, []float64{2.5, 5}) || !slices.Equal(r.Count, []int{3, 1}) {
		t.Errorf("got %+v", *r)
	}
}

func TestDefaultShellsHoldEveryValue(t *testing.T) {
	for d, side := range []float64{2e5, 40, 9} {
		s := testkit.Must(ScatteringIntensity(ctx, poisson(cube(d+1, side, true), 8), ScatteringOptions{}))
		var copied Spectrum // As a front end hands it back.
		if err := json.Unmarshal(testkit.Must(json.Marshal(s)), &copied); err != nil {
			t.Fatal(err)
		}
		r := testkit.Must(copied.Radial(ctx, RadialOptions{}))
		count, sum := 0, 0.0
		for i, n := range r.Count {
			count, sum = count+n, sum+float64(n)*r.Value[i]
		}
		if count != len(s.Value) || len(r.K) > 200 || !slices.IsSorted(r.K) {
			t.Errorf("%d shells hold %d of %d values", len(r.K), count, len(s.Value))
		}
		testkit.Close(t, "the sum over the shells", sum, floats.Sum(s.Value), 1e-10*sum)
	}
}

func TestCards(t *testing.T) {
	for d, side := range []float64{300, 20, 8} {
		for _, name := range []string{"multitaper", "fft"} {
			s := testkit.Must(StructureFactor(ctx, poisson(cube(d+1, side), 9), allMethods[name]))
			card := s.Card()
			if want := []int{2, 3, 5}[d]; len(card.Figures) != want || !strings.Contains(s.HTML(), "<svg") {
				t.Fatalf("%s in %dD has %d figures, want %d", name, d+1, len(card.Figures), want)
			}
			for _, f := range card.Figures {
				last := f.Layers[len(f.Layers)-1]
				if last.Kind == figure.Points && last.X[0]*(1+1e-9) < s.KMin || last.Kind == figure.Image && !math.IsNaN(last.Z[len(last.Z)/2]) {
					t.Errorf("%s in %dD: %q shows values below kmin", name, d+1, f.Title)
				}
			}
		}
	}
	if text := new(Spectrum).String(); !strings.Contains(text, "nothing to draw") {
		t.Errorf("an empty spectrum prints %q", text)
	}
}
