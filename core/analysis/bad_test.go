package analysis_test

import (
	"context"
	"math"
	"slices"
	"testing"

	"hyperlat/core/analysis"
	"hyperlat/core/internal/testkit"
	"hyperlat/core/model"
	"hyperlat/core/pattern"
)

func TestBadInputIsRefused(t *testing.T) {
	p := sample(model.Poisson{Dim: 2, Intensity: 1}, 9, 9)
	for word, opt := range map[string]analysis.Options{"nsim": {NSim: 5}, "max_points": {MaxPoints: -1}, "kmax": {KMax: math.NaN()}} {
		_, err := analysis.Analyze(context.Background(), p, opt)
		testkit.Refused(t, err, word)
	}
	_, err := analysis.Analyze(context.Background(), nil, analysis.Options{})
	testkit.Refused(t, err, "no pattern")
	_, err = analysis.Analyze(context.Background(), testkit.Must(pattern.New([]float64{1, 1}, p.Window())), analysis.Options{})
	testkit.Refused(t, err, "at least 2 points")
}

func TestPartsThatCannotBeDoneAreWarnings(t *testing.T) {
	w := sample(model.Poisson{Dim: 2, Intensity: 1}, 9, 9).Window()
	for _, coords := range [][]float64{{1, 2, 5, 3, 4, 8}, slices.Repeat([]float64{4, 4}, 5)} {
		r := analyze(testkit.Must(pattern.New(coords, w)), analysis.Options{})
		if r.K == nil || r.Fits != nil || r.Hyperuniformity != nil {
			t.Errorf("the report is %v", r)
		}
		says(t, r.HTML(), "not done, since a fit needs at least 10 points", "too small to judge")
	}
	says(t, new(analysis.Report).HTML(), "0 points")
}
