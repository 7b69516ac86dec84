package density

import (
	"math"
	"slices"
	"testing"

	"hyperlat/core/internal/rng"
	"hyperlat/core/internal/testkit"
	"hyperlat/core/pattern"
	"hyperlat/core/window"
)

// The quantiles of exp(βu) on [−1, 1] have a closed form.
func TestWarpAlongOneAxis(t *testing.T) {
	const beta = 0.7
	w := testkit.Must(NewWarp(Trend{Lower: []float64{0, 2}, Upper: []float64{5, 4}, Powers: [][]int{{0, 1}}, Coefficients: []float64{beta}}))
	testkit.Close(t, "the mean", w.Mean, math.Sinh(beta)/beta, 1e-7)
	for _, share := range []float64{0, 0.13, 0.5, 0.99, 1} {
		x := []float64{1.5, 2 + 2*share}
		if err := w.Grade(t.Context(), x); err != nil || x[0] != 1.5 {
			t.Fatal(x, err)
		}
		testkit.Close(t, "the quantile", x[1], 3+math.Log(math.Exp(-beta)+share*2*math.Sinh(beta))/beta, 1e-7)
	}
}

// Uniform points, warped, have the trend: a fit finds it, in a box and in a ball, and the inverse restores them.
func TestWarpGivesTheTrend(t *testing.T) {
	const n = 100_000
	truth := Trend{Lower: []float64{-1, -1, -1}, Upper: []float64{1, 1, 1}, Powers: monomials(3, []int{0, 1, 2}, 2),
		Coefficients: []float64{0.2, -0.5, 0.1, -0.4, 0.6, 0, 0.3, -0.3, 0}}
	s, even := rng.New(1), make([]float64, 3*n)
	for i := range even {
		even[i] = 2*s.Float64() - 1
	}
	w, coords := testkit.Must(NewWarp(truth)), slices.Clone(even)
	if err := w.Grade(t.Context(), coords); err != nil {
		t.Fatal(err)
	}
	p := testkit.Must(pattern.New(coords, testkit.Must(window.NewBox(truth.Lower, truth.Upper))))
	inBall := testkit.Must(p.Crop(testkit.Must(window.NewBall([]float64{0, 0, 0}, 1))))
	for _, found := range []Trend{testkit.Must(Fit(t.Context(), p, 2)), testkit.Must(FitRegular(t.Context(), p, 2)), testkit.Must(Fit(t.Context(), inBall, 2))} {
		for j, want := range truth.Coefficients {
			// No term's standard deviation in the ball, which holds half the points, is below 0.16.
			testkit.Close(t, "a coefficient", found.Coefficients[j], want, testkit.Sigmas/0.16/math.Sqrt(n/2))
		}
	}
	if err := w.move(t.Context(), coords, false); err != nil {
		t.Fatal(err)
	}
	for i, v := range coords[:300] {
		testkit.Close(t, "a coordinate, there and back", v, even[i], 1e-12)
	}
}

func TestFitRefuses(t *testing.T) {
	s, coords := rng.New(1), make([]float64, 200)
	for i := range coords {
		coords[i] = s.Float64()
	}
	refused := func(side float64, periodic bool, degree int, words string) {
		_, err := Fit(t.Context(), testkit.Must(pattern.New(coords, testkit.Must(window.NewBox([]float64{0, 0}, []float64{side, side}, periodic)))), degree)
		testkit.Refused(t, err, words)
	}
	refused(1, false, 7, "from 0 to 6")
	refused(1, false, 4, "at least 150 points")
	refused(1, true, 1, "periodic")
	refused(1000, false, 2, "crop the window")
}
