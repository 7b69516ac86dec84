package summary_test

import (
	"slices"
	"strings"
	"testing"

	"hyperlat/core/internal/testkit"
	"hyperlat/core/model"
	"hyperlat/core/pattern"
	"hyperlat/core/summary"
	"hyperlat/core/window"
)

// orderSamples returns a statistic of n samples of m in a cube.
func orderSamples(t *testing.T, m model.Model, side float64, periodic bool, n int, statistic func(*pattern.Pattern) (*summary.Order, error)) (values []float64, last *summary.Order) {
	d := testkit.Must(model.Describe(m)).Dim
	w := testkit.Must(window.NewBox(make([]float64, d), slices.Repeat([]float64{side}, d), periodic))
	sampler := testkit.Must(model.NewSampler(t.Context(), m, w))
	for i := range n {
		last = testkit.Must(statistic(testkit.Must(sampler.Sample(t.Context(), 1, i))))
		values = append(values, last.Value)
	}
	return values, last
}

func TestLambdaEstimateMatchesTheory(t *testing.T) {
	testkit.Slow(t)
	estimate := func(p *pattern.Pattern) (*summary.Order, error) {
		return summary.LambdaMetric(t.Context(), p, summary.LambdaOptions{RMax: 5 * p.Spacing()})
	}
	// The values are equation 12 of Klatt, Kim and Torquato, and an independent SciPy quadrature of their equation 11.
	for _, c := range []struct {
		m          model.UniformLattice
		side, want float64
	}{{model.UniformLattice{Dim: 1, A: 1}, 3000, 1.0 / 3}, {model.UniformLattice{Dim: 2, A: 0.5, Intensity: 4}, 25, 0.61594}} {
		values, last := orderSamples(t, c.m, c.side, true, 8, estimate)
		if testkit.Mean(t, "Λ", values, c.want); len(last.Warnings) > 0 {
			t.Errorf("%+v: %q", c.m, last.Warnings)
		}
	}
	if _, last := orderSamples(t, model.Poisson{Dim: 1, Intensity: 1}, 5000, false, 1, estimate); !strings.Contains(last.String(), "still grows") {
		t.Errorf("no warning for a Poisson pattern:\n%v", last)
	}
}

func TestTauEstimateMatchesTheory(t *testing.T) {
	estimate := func(p *pattern.Pattern) (*summary.Order, error) {
		return summary.TauMetric(t.Context(), p, summary.TauOptions{Size: 1.5, Bin: 0.05})
	}
	for _, c := range []struct {
		m    model.Model
		side float64
	}{
		{model.UniformLattice{Dim: 1, A: 1}, 5000}, {model.UniformLattice{Dim: 2, A: 1}, 70.5}, {model.UniformLattice{Dim: 3, A: 1}, 15.5},
		{model.GaussianLattice{Dim: 2, Sigma: 0.3, Intensity: 0.5}, 100}, {model.Poisson{Dim: 2, Intensity: 2}, 50},
	} {
		values, _ := orderSamples(t, c.m, c.side, false, 12, estimate)
		testkit.Mean(t, "τ", values, testkit.Must(model.TauMetric(t.Context(), c.m, 1.5)))
	}
}

func TestOrderEstimatesRefuseBadInput(t *testing.T) {
	p := testkit.Must(pattern.New([]float64{1, 2, 3}, testkit.Must(window.NewBox([]float64{0}, []float64{10}))))
	_, err := summary.LambdaMetric(t.Context(), nil, summary.LambdaOptions{})
	testkit.Refused(t, err, "no pattern")
	_, err = summary.LambdaMetric(t.Context(), p, summary.LambdaOptions{RMax: 11})
	testkit.Refused(t, err, "rmax is 11")
	_, err = summary.TauMetric(t.Context(), p, summary.TauOptions{Size: 11})
	testkit.Refused(t, err, "size is 11")
	_, err = summary.TauMetric(t.Context(), p, summary.TauOptions{Bin: -1})
	testkit.Refused(t, err, "bin is -1")
}
