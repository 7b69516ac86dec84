package spectrum_test

import (
	"math"
	"math/cmplx"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"hyperlat/core/internal/region/regiontest"
	"hyperlat/core/internal/rng"
	"hyperlat/core/internal/testkit"
	"hyperlat/core/pattern"
	"hyperlat/core/spectrum"
	"hyperlat/core/window"
)

// mixture returns n uniform points with weights of either sign, a third labelled "a" and the rest "b".
func mixture(w window.Window, n int, seed uint64) *pattern.Pattern {
	s, labels, weights := rng.New(seed, 1), make([]string, n), make([]float64, n)
	for i := range n {
		labels[i], weights[i] = "abb"[i%3:i%3+1], 5*(s.Exp()-0.3)
	}
	p := testkit.Must(pattern.New(regiontest.Uniform(w, n, seed), w))
	return testkit.Must(p.WithMarks(pattern.Marks{Labels: pattern.NewLabels(labels), Weights: weights}))
}

func TestMarkedScatteringEqualsDirectSums(t *testing.T) {
	w := regiontest.Cell([][]float64{{10, 1}, {4, 9}})
	weighted := mixture(w, 900, 1)
	for _, p := range []*pattern.Pattern{weighted, testkit.Must(weighted.WithMarks(pattern.Marks{Labels: weighted.Labels()}))} {
		amplitude := func(label string, k []float64) (sum complex128) {
			q, squares := p, 0.0
			if label != "" {
				q = testkit.Must(p.Select(label))
			}
			for i := range q.Len() {
				weight := 1.0
				if q.Weights() != nil {
					weight = q.Weights()[i]
				}
				sum, squares = sum+cmplx.Rect(weight, -floats.Dot(k, q.Coords()[2*i:][:2])), squares+weight*weight
			}
			return sum / complex(math.Sqrt(squares), 0)
		}
		// Two vectors are summed directly, and many by a transform.
		for _, k := range [][]float64{nil, {0.3, 1, -2, 0.1}, regiontest.Uniform(w, 3000, 2)} {
			for _, between := range [][2]string{{}, {"a", "a"}, {"a", "b"}} {
				s := testkit.Must(spectrum.ScatteringIntensity(t.Context(), p, spectrum.ScatteringOptions{K: k, Between: between}))
				for i := 0; i < len(s.Value); i += 1 + len(s.Value)/10 {
					at := s.K[2*i:][:2]
					testkit.Close(t, "S", s.Value[i], real(amplitude(between[0], at)*cmplx.Conj(amplitude(between[1], at))), 1e-6)
				}
			}
		}
	}
}

func TestMarkedStructureFactors(t *testing.T) {
	for _, w := range []window.Window{
		testkit.Must(window.NewBall([]float64{0, 0}, 9)),
		regiontest.Cell([][]float64{{15, 1}, {4, 16}}, true, false),
	} {
		for _, opt := range []spectrum.Options{{}, {Method: "tapered", Taper: "ball"}, {Method: "fft", Voxel: 0.4, MaxLag: 5}} {
			opt.KMax = 2.5
			estimate := func(p *pattern.Pattern, between ...string) []float64 {
				copy(opt.Between[:], append(between, "", ""))
				return testkit.Must(spectrum.StructureFactor(t.Context(), p, opt)).Value
			}
			// Independent points have S = 1 whatever their weights, and 0 between labels.
			var own, cross []float64
			for seed := range uint64(40) {
				p := mixture(w, 250, seed)
				own, cross = append(own, stat.Mean(estimate(p), nil)), append(cross, stat.Mean(estimate(p, "a", "b"), nil))
			}
			testkit.Mean(t, opt.Method+" with weights", own, 1)
			testkit.Mean(t, opt.Method+" between labels", cross, 0)

			// Between a pattern and its copy, S is the pattern's own, and with opposite weights its negative.
			p := mixture(w, 250, 0)
			labels := pattern.NewLabels(slices.Concat(slices.Repeat([]string{"a"}, 250), slices.Repeat([]string{"b"}, 250)))
			twice := testkit.Must(testkit.Must(pattern.New(slices.Repeat(p.Coords(), 2), w)).WithMarks(
				pattern.Marks{Labels: labels, Weights: slices.Concat(p.Weights(), floats.ScaleTo(make([]float64, 250), -3, p.Weights()))}))
			want, same, opposed := estimate(p), estimate(twice, "b", "b"), estimate(twice, "a", "b")
			for i := range want {
				testkit.Close(t, opt.Method+" of one label", same[i], want[i], 1e-7)
				// The voxels' smoothing is undone for the copy's coincident points too: by 1/Π sinc²(k·a/2), up to 1.12 here.
				testkit.Close(t, opt.Method+" with the copy", opposed[i], -want[i], map[string]float64{"fft": 0.12}[opt.Method]+1e-7)
			}
		}
	}
}

func TestBadMarks(t *testing.T) {
	p := mixture(testkit.Must(window.NewBox([]float64{0}, []float64{9})), 3, 1)
	_, err := spectrum.StructureFactor(t.Context(), p, spectrum.Options{Between: [2]string{"a", "b"}})
	testkit.Refused(t, err, "2 points labelled a")
	_, err = spectrum.StructureFactor(t.Context(), testkit.Must(p.WithMarks(pattern.Marks{Weights: make([]float64, 3)})), spectrum.Options{})
	testkit.Refused(t, err, "all 0")
}

func TestATorusWarnsOnlyOfOrdersThatWereGiven(t *testing.T) {
	p := mixture(regiontest.Cell([][]float64{{10, 1}, {4, 9}}), 50, 1)
	for orders, want := range map[int]int{0: 0, 2: 1} {
		if s := testkit.Must(spectrum.StructureFactor(t.Context(), p, spectrum.Options{Orders: orders})); len(s.Warnings) != want {
			t.Errorf("with orders = %d the warnings are %q", orders, s.Warnings)
		}
	}
}
