package summary_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"hyperlat/core/internal/testkit"
	"hyperlat/core/model"
	"hyperlat/core/pattern"
	"hyperlat/core/summary"
	"hyperlat/core/window"
)

// A graded Poisson process has the inhomogeneous K = πr² and g = 1, and its plain K is higher by the mean of λ².
func TestInhomogeneousEstimatesOfPoissonPoints(t *testing.T) {
	lower, upper := []float64{0, 0}, []float64{30, 30}
	graded := model.Graded{Model: model.Poisson{Dim: 2, Intensity: 1}, Lower: lower, Upper: upper, Powers: [][]int{{1, 0}}, Coefficients: []float64{1}}
	sampler, found := testkit.Must(model.NewSampler(t.Context(), graded, testkit.Must(window.NewBox(lower, upper)))), map[string][]float64{}
	for i := range 40 {
		p, r, raw := testkit.Must(sampler.Sample(t.Context(), 1, i)), []float64{1}, 0
		var truth []float64
		for x := range slices.Chunk(p.Coords(), 2) {
			truth = append(truth, math.Exp(x[0]/15-1)/math.Sinh(1))
		}
		codes := make([]int32, p.Len())
		for j := range codes {
			codes[j] = int32(j % 2)
		}
		p = testkit.Must(p.WithMarks(pattern.Marks{Labels: pattern.Labels{Names: []string{"a", "b"}, Codes: codes}}))
		for name, opt := range map[string]summary.Options{
			"given": {Intensity: &truth, NormPower: &raw}, "fitted": {Trend: 1}, "border": {Trend: 1, Correction: "border"},
			"isotropic": {Trend: 1, Correction: "isotropic"}, "set covariance": {Trend: 1, Correction: "set covariance"},
			"between": {Trend: 1, Between: [2]string{"a", "b"}}, "one label": {Trend: 1, Between: [2]string{"b", "b"}},
		} {
			opt.R = r
			found[name] = append(found[name], testkit.Must(summary.K(t.Context(), p, opt)).Value[0]/math.Pi)
		}
		found["g"] = append(found["g"], testkit.Must(summary.PairCorrelation(t.Context(), p, summary.PairCorrelationOptions{R: r, Trend: 1})).Value[0])
	}
	for name, values := range found {
		testkit.Mean(t, name, values, 1)
	}
}

func TestBadIntensities(t *testing.T) {
	p := testkit.Must(pattern.New([]float64{1, 2, 3}, testkit.Must(window.NewBox([]float64{0}, []float64{4}))))
	three := 3
	for words, opt := range map[string]summary.Options{
		"point 2, counting from 1, is 0": {Intensity: &[]float64{1, 0, 1}}, "is NaN": {Intensity: &[]float64{1, 1, math.NaN()}},
		"has 0 values": {Intensity: &[]float64{}}, "both": {Trend: 1, Intensity: &[]float64{1, 1, 1}},
		"lower the degree": {Trend: 1}, "from 0 to 6": {Trend: -1}, "0, 1 or 2": {Trend: 1, NormPower: &three},
	} {
		_, err := summary.K(t.Context(), p, opt)
		testkit.Refused(t, err, words)
	}
	_, err := summary.G(t.Context(), p, summary.Options{Trend: 1})
	testkit.Refused(t, err, "no inhomogeneous form")
	if c := testkit.Must(summary.K(t.Context(), p, summary.Options{Intensity: &[]float64{100, 100, 100}})); !strings.Contains(strings.Join(c.Warnings, ""), "per unit of volume") {
		t.Errorf("intensities in another unit gave the warnings %q", c.Warnings)
	}
}

func TestStandardErrorOfTheNumberVariance(t *testing.T) {
	testkit.Slow(t)
	const n = 80
	sampler := testkit.Must(model.NewSampler(t.Context(), model.Poisson{Dim: 1, Intensity: 1}, testkit.Must(window.NewBox([]float64{0}, []float64{1000}))))
	var values, squares []float64
	for i := range n {
		c := testkit.Must(summary.NumberVariance(t.Context(), testkit.Must(sampler.Sample(t.Context(), 1, i)), summary.Options{R: []float64{5}}))
		values, squares = append(values, c.Value[0]), append(squares, c.StdErr[0]*c.StdErr[0])
	}
	testkit.Close(t, "the error over the scatter", math.Sqrt(stat.Mean(squares, nil))/stat.StdDev(values, nil), 1, testkit.Sigmas/math.Sqrt(2*n))
}
