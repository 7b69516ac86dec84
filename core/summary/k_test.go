package summary_test

import (
	"context"
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"hyperlat/core/internal/region/regiontest"
	"hyperlat/core/internal/special"
	"hyperlat/core/internal/testkit"
	"hyperlat/core/pattern"
	"hyperlat/core/summary"
	"hyperlat/core/window"
)

type vec = []float64

func uniform(w window.Window, n int, seed uint64) *pattern.Pattern {
	return testkit.Must(pattern.New(regiontest.Uniform(w, n, seed), w))
}

func inEachWindow(t *testing.T, n int, test func(t *testing.T, p *pattern.Pattern)) {
	for _, w := range regiontest.Windows() {
		t.Run(w.Name, func(t *testing.T) { test(t, uniform(w.Window, n, 1)) })
	}
}

func cube(d int, side float64, periodic bool) window.Window {
	return testkit.Must(window.NewBox(make(vec, d), slices.Repeat(vec{side}, d), periodic))
}

// allPairs visits the ordered pairs, each with all its nearest periodic images.
func allPairs(p *pattern.Pattern, reach float64, visit func(i int, x, h vec, distance float64)) {
	d := p.Dim()
	shifts := []vec{make(vec, d)}
	for _, period := range p.Window().Periods() {
		for _, s := range shifts {
			shifts = append(shifts, floats.AddTo(make(vec, d), s, period), floats.SubTo(make(vec, d), s, period))
		}
	}
	h := make(vec, d)
	for i := range p.Len() {
		for j := range p.Len() {
			for _, shift := range shifts {
				x := p.Coords()[i*d:][:d]
				floats.Add(floats.SubTo(h, p.Coords()[j*d:][:d], x), shift)
				if distance := math.Sqrt(floats.Dot(h, h)); i != j && distance <= reach {
					visit(i, x, h, distance)
				}
			}
		}
	}
}

func TestKEqualsADoubleSum(t *testing.T) {
	inEachWindow(t, 150, func(t *testing.T, p *pattern.Pattern) {
		w, n, r := p.Window(), float64(p.Len()), vec{0, 0.3, 1, 1.9, 3.9}
		translation := testkit.Must(summary.K(t.Context(), p, summary.Options{R: r}))
		l := testkit.Must(summary.L(t.Context(), p, summary.Options{R: r}))
		border := testkit.Must(summary.K(t.Context(), p, summary.Options{R: r[:4], Correction: "border"}))
		for k, radius := range r {
			var weighted, inner, centres float64
			allPairs(p, radius, func(_ int, x, h vec, _ float64) {
				if weighted += w.Volume() * w.Volume() / (n * (n - 1) * w.SetCovariance(h)); w.BoundaryDistance(x) > radius {
					inner++
				}
			})
			for x := range slices.Chunk(p.Coords(), p.Dim()) {
				if w.BoundaryDistance(x) > radius {
					centres++
				}
			}
			testkit.Close(t, "translation K", translation.Value[k], weighted, 1e-12*weighted)
			testkit.Close(t, "the ball of radius L", special.BallVolume(p.Dim(), l.Value[k]), weighted, 1e-12*weighted)
			if want := inner / centres / p.Intensity(); k < len(border.R) {
				if border.Correction == "periodic" {
					want = weighted
				}
				testkit.Close(t, "border K", border.Value[k], want, 1e-12*want)
			}
		}
	})
}

func TestKEqualsSpatstat(t *testing.T) {
	var peer struct {
		Cases []struct {
			Name      string
			Window    window.Spec
			Coords, R vec
			Values    map[string]vec
		}
	}
	if testkit.Reference(t, "spatstat.json", &peer); len(peer.Cases) != 3 {
		t.Fatal("the cases are missing")
	}
	for _, c := range peer.Cases {
		p := testkit.Must(pattern.New(c.Coords, testkit.Must(window.New(c.Window))))
		for correction, values := range c.Values {
			got := testkit.Must(summary.K(t.Context(), p, summary.Options{R: c.R, Correction: correction}))
			for k, want := range values {
				if p.Dim() == 3 { // K3est divides by N².
					want *= float64(p.Len()) / float64(p.Len()-1)
				}
				testkit.Close(t, fmt.Sprintf("%s, %s: K(%g)", c.Name, correction, c.R[k]), got.Value[k], want, 1e-10*want)
			}
		}
	}
}

// Periodic axes, one dimension and spheres that cut opposite faces have no peer.
func TestIsotropicKIsUnbiased(t *testing.T) {
	slab := testkit.Must(window.NewBox(vec{0, 0, 0}, vec{5, 4, 4.5}))
	for _, w := range append(regiontest.Windows()[:7], regiontest.Named{Name: "slab", Window: slab}) {
		var samples vec
		for seed := range uint64(1500) {
			samples = append(samples, testkit.Must(summary.K(t.Context(), uniform(w.Window, 25, seed), summary.Options{R: vec{3.2}, Correction: "isotropic"})).Value[0])
		}
		testkit.Mean(t, w.Name, samples, special.BallVolume(w.Dim(), 3.2))
	}
}

func TestTiesCountInAnyUnitAndFromAnyOrigin(t *testing.T) {
	estimates := func(unit, origin float64) (all vec) {
		var coords vec
		for i := range 144 {
			coords = append(coords, origin+unit*float64(i/12), origin+unit*float64(i%12))
		}
		p := testkit.Must(pattern.New(coords, testkit.Must(window.Transform(cube(2, 11, false), unit, vec{origin, origin}))))
		r := vec{unit, 2 * unit, 5 * unit * 0.6}
		for _, correction := range []string{"border", "translation"} {
			k := testkit.Must(summary.K(t.Context(), p, summary.Options{R: r, Correction: correction})).Value
			all = append(all, floats.ScaleTo(k, p.Intensity(), k)...)
		}
		return append(all, testkit.Must(summary.G(t.Context(), p, summary.Options{R: r})).Value...)
	}
	want := estimates(1, 0)
	if !floats.EqualApprox(want[:3], vec{4, 12, 28}, 1e-12) || want[6] != 1 {
		t.Errorf("the lattice's neighbours are %v", want)
	}
	for _, got := range []vec{estimates(0.1, 0.7), estimates(3e-7, -1e-3), estimates(1.7, 12345.6)} {
		if !floats.EqualApprox(got, want, 1e-9) {
			t.Errorf("got %v, want %v", got, want)
		}
	}
}

func ExampleK() {
	w, _ := window.NewBox([]float64{0}, []float64{4}, true)
	p, _ := pattern.New([]float64{0, 1, 2, 3}, w)
	k, err := summary.K(context.Background(), p, summary.Options{R: []float64{0.5, 1}})
	if err != nil {
		panic(err)
	}
	fmt.Printf("%.3f\n", k.Value)
	// Output: [0.000 2.667]
}
