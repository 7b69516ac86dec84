package summary_test

import (
	"math"
	"slices"
	"testing"

	"hyperlat/core/internal/region"
	"hyperlat/core/internal/region/regiontest"
	"hyperlat/core/internal/testkit"
	"hyperlat/core/model"
	"hyperlat/core/pattern"
	"hyperlat/core/summary"
	"hyperlat/core/window"
)

// Thomas's process has exact K and g, and is isotropic.
func TestKAndPairCorrelationBeyondTheThinSide(t *testing.T) {
	testkit.Slow(t)
	must := testkit.Must[window.Window]
	for _, w := range []window.Window{
		must(window.NewBox(vec{0, 0, 0}, vec{30, 1, 30})),
		must(window.NewBox(vec{0, 0, 0}, vec{30, 30, 1}, true, true, false)),
		must(window.NewCylinder(vec{0, 0, 0}, 17, 1)),
		must(window.NewPolygon(vec{0, 0, 900, 0, 900, 1, 0, 1})),
	} {
		m, r := model.Thomas{Dim: w.Dim(), ParentIntensity: 0.25, ClusterSize: 4, Sigma: 0.7}, vec{0.6, 1, 1.7, 3}
		wantK, wantG := testkit.Must(model.KFunction(t.Context(), m, r)), testkit.Must(model.PairCorrelation(t.Context(), m, r))
		sampler, samples := testkit.Must(model.NewSampler(t.Context(), m, w)), map[[2]int]vec{}
		for i := range 12 {
			p := testkit.Must(sampler.Sample(t.Context(), 1, i))
			// This replaces the estimated intensity, which biases the ratio, by the true 1.
			scale := float64(p.Len()*(p.Len()-1)) / (w.Volume() * w.Volume())
			for j, c := range []*summary.Curve{
				testkit.Must(summary.K(t.Context(), p, summary.Options{R: r})),
				testkit.Must(summary.K(t.Context(), p, summary.Options{R: r, Correction: "set covariance"})),
				testkit.Must(summary.PairCorrelation(t.Context(), p, summary.PairCorrelationOptions{R: r})),
			} {
				for k, v := range c.Value {
					samples[[2]int{j, k}] = append(samples[[2]int{j, k}], v*scale)
				}
				if len(c.Warnings) != 1 {
					t.Fatalf("%v: the warnings are %q", w, c.Warnings)
				}
			}
		}
		for key, values := range samples {
			testkit.Mean(t, w.String(), values, [][]float64{wantK, wantK, wantG}[key[0]][key[1]])
		}
	}
}

func TestFarDistancesLeaveNearOnesAlone(t *testing.T) {
	w := testkit.Must(window.NewBox(vec{0, 0, 0}, vec{20, 20, 2}))
	p := testkit.Must(pattern.New(regiontest.Uniform(w, 500, 1), w))
	near := testkit.Must(summary.K(t.Context(), p, summary.Options{R: vec{1, 2}}))
	far := testkit.Must(summary.K(t.Context(), p, summary.Options{R: vec{1, 2, 9}}))
	for k, want := range near.Value {
		testkit.Close(t, "K", far.Value[k], want, 1e-12*want)
	}
	_, err := summary.K(t.Context(), p, summary.Options{R: vec{15}})
	testkit.Refused(t, err, "only up to 14.1774")
}

// Any basis of one lattice of periods makes the same torus.
func TestTiltedCellReachesHalfItsShortestPeriod(t *testing.T) {
	square := testkit.Must(window.NewBox(vec{0, 0}, vec{10, 10}, true))
	r := vec{1, 3.9, 5}
	for _, n := range []int{4, 300} {
		coords := regiontest.Uniform(square, n, 2)
		for _, slant := range []float64{10, 40} {
			cell := regiontest.Cell([]vec{{10, 0}, {slant, 10}})
			testkit.Close(t, "the reach", region.Reach(cell), 5, 1e-12)
			p, q := testkit.Must(pattern.New(coords, square)), testkit.Must(pattern.New(coords, cell))
			for _, estimate := range []func(p *pattern.Pattern) (*summary.Curve, error){
				func(p *pattern.Pattern) (*summary.Curve, error) {
					return summary.K(t.Context(), p, summary.Options{R: r})
				},
				func(p *pattern.Pattern) (*summary.Curve, error) {
					return summary.G(t.Context(), p, summary.Options{R: r})
				},
				func(p *pattern.Pattern) (*summary.Curve, error) {
					return summary.PairCorrelation(t.Context(), p, summary.PairCorrelationOptions{R: r, Bandwidth: 0.3})
				},
			} {
				want, got := testkit.Must(estimate(p)), testkit.Must(estimate(q))
				if !slices.EqualFunc(got.Value, want.Value, func(a, b float64) bool { return math.Abs(a-b) < 1e-10 }) {
					t.Errorf("%s in %v is %v, want %v", got.Name, cell, got.Value, want.Value)
				}
			}
			_, err := summary.K(t.Context(), q, summary.Options{R: vec{5.01}})
			testkit.Refused(t, err, "only up to 5;")
		}
	}
}
