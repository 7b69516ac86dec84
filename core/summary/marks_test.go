package summary_test

import (
	"context"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"hyperlat/core/internal/region/regiontest"
	"hyperlat/core/internal/rng"
	"hyperlat/core/internal/special"
	"hyperlat/core/internal/testkit"
	"hyperlat/core/pattern"
	"hyperlat/core/summary"
	"hyperlat/core/window"
)

func withMarks(coords vec, w window.Window, labels []string, weights vec) *pattern.Pattern {
	marks := pattern.Marks{Weights: weights}
	if labels != nil {
		marks.Labels = pattern.NewLabels(labels)
	}
	return testkit.Must(testkit.Must(pattern.New(coords, w)).WithMarks(marks))
}

func TestKBetweenLabelsEqualsKcross(t *testing.T) {
	var ref struct {
		Coords, R vec
		Labels    []string
		Cases     []struct {
			Between [2]string
			Values  map[string]vec
		}
	}
	testkit.Reference(t, "between.json", &ref)
	p := withMarks(ref.Coords, testkit.Must(window.NewBox(vec{-1, 2}, vec{3, 5})), ref.Labels, nil)
	for _, c := range ref.Cases {
		for correction, want := range c.Values {
			got := testkit.Must(summary.K(t.Context(), p, summary.Options{R: ref.R, Correction: correction, Between: c.Between}))
			for k := range want {
				testkit.Close(t, c.Between[0]+c.Between[1]+" "+correction, got.Value[k], want[k], 1e-10)
			}
		}
	}
}

// Each ion has 6 unlike neighbours at 1, and each kind has the intensity ½.
func TestRockSalt(t *testing.T) {
	var coords vec
	var labels []string
	for i := range 216 {
		x, y, z := i/36, i/6%6, i%6
		coords, labels = append(coords, float64(x), float64(y), float64(z)), append(labels, []string{"Na", "Cl"}[(x+y+z)%2])
	}
	p := withMarks(coords, testkit.Must(window.NewBox(vec{0, 0, 0}, vec{6, 6, 6}, true)), labels, nil)
	for second, want := range map[string]float64{"Na": 0, "Cl": 12} {
		opt := summary.Options{R: vec{1.1}, Between: [2]string{"Na", second}}
		testkit.Close(t, "K to "+second, testkit.Must(summary.K(t.Context(), p, opt)).Value[0], want, 1e-13)
		testkit.Close(t, "L to "+second, testkit.Must(summary.L(t.Context(), p, opt)).Value[0], math.Cbrt(want*3/(4*math.Pi)), 1e-13)
	}
	_, err := summary.K(t.Context(), p, summary.Options{Between: [2]string{"Na", "K"}})
	testkit.Refused(t, err, `no label "K"`, "Cl (108)")
	for _, estimate := range []func(context.Context, *pattern.Pattern, summary.Options) (*summary.Curve, error){summary.NumberVariance, summary.G, summary.F} {
		_, err = estimate(t.Context(), p, summary.Options{Between: [2]string{"Na", "Cl"}})
		testkit.Refused(t, err, "between two labels")
	}
}

// Every pair is within one label or between two, in any window and by any method.
func TestPartialsAddUp(t *testing.T) {
	testkit.Slow(t)
	const a, b = 60, 110
	labels, r := slices.Concat(slices.Repeat([]string{"a"}, a), slices.Repeat([]string{"b"}, b)), vec{0.7, 1.5}
	for _, w := range regiontest.Windows() {
		p := withMarks(regiontest.Uniform(w.Window, a+b, 1), w.Window, labels, nil)
		for _, method := range []string{"K", "kernel", "fft"} {
			value := func(between ...string) vec {
				var pair [2]string
				copy(pair[:], between)
				if method == "K" {
					return testkit.Must(summary.K(t.Context(), p, summary.Options{R: r, Between: pair})).Value
				}
				return testkit.Must(summary.PairCorrelation(t.Context(), p, summary.PairCorrelationOptions{R: r, Method: method, Between: pair, Voxel: map[string]float64{"fft": 0.5}[method]})).Value
			}
			all, aa, bb, ab := value(), value("a", "a"), value("b", "b"), value("a", "b")
			for k := range r {
				testkit.Close(t, w.Name+" "+method, (a*(a-1)*aa[k]+b*(b-1)*bb[k]+2*a*b*ab[k])/((a+b)*(a+b-1)), all[k], 1e-10)
			}
		}
	}
}

// For n independent points the weight in a ball has the variance v(1 − v) Σw², v being its share of the torus.
func TestWeightedNumberVariance(t *testing.T) {
	testkit.Slow(t)
	const n = 200
	for d := 1; d <= 3; d++ {
		w, s := testkit.Must(window.NewBox(make(vec, d), slices.Repeat(vec{10}, d), true)), rng.New(1)
		weights, r := make(vec, n), vec{0.4, 2}
		for i := range weights {
			weights[i] = 3 * (s.Exp() - 0.5)
		}
		samples := make([]vec, len(r))
		for seed := range uint64(16) {
			c := testkit.Must(summary.NumberVariance(t.Context(), withMarks(regiontest.Uniform(w, n, seed), w, nil, weights), summary.Options{R: r}))
			for k := range r {
				samples[k] = append(samples[k], c.Value[k])
				testkit.Close(t, "Poisson's", c.Poisson[k], special.BallVolume(d, r[k])/w.Volume()*floats.Dot(weights, weights), 1e-9)
			}
		}
		for k := range r {
			v := special.BallVolume(d, r[k]) / w.Volume()
			testkit.Mean(t, "the variance", samples[k], v*(1-v)*floats.Dot(weights, weights))
		}
		coords := regiontest.Uniform(w, n, 0)
		plain := testkit.Must(summary.NumberVariance(t.Context(), withMarks(coords, w, nil, nil), summary.Options{R: r}))
		doubled := testkit.Must(summary.NumberVariance(t.Context(), withMarks(coords, w, nil, slices.Repeat(vec{-2}, n)), summary.Options{R: r}))
		for k, want := range plain.Value {
			testkit.Close(t, "with equal weights", doubled.Value[k], 4*want, 1e-10*want)
		}
	}
}

func TestBetweenLabelsInEitherUnicodeForm(t *testing.T) {
	const composed, decomposed = "\u00e9", "e\u0301"
	p := withMarks(vec{1, 1, 2, 1, 1, 2, 4, 4}, testkit.Must(window.NewBox(vec{0, 0}, vec{6, 6}, true)), []string{composed, composed, "b", "b"}, nil)
	// K is the area, times the share of the pairs that are within r.
	for second, want := range map[string]float64{"b": 36 * 2 / 4, composed: 36} {
		k := testkit.Must(summary.K(t.Context(), p, summary.Options{R: vec{1.5}, Between: [2]string{decomposed, second}}))
		testkit.Close(t, "K to "+second, k.Value[0], want, 1e-12)
	}
}
