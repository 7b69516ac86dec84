package envelope_test

import (
	"context"
	"errors"
	"math"
	"testing"

	"hyperlat/core/envelope"
	"hyperlat/core/internal/testkit"
	"hyperlat/core/model"
)

func TestGlobalRefuses(t *testing.T) {
	nan := math.NaN()
	for words, spoil := range map[string]func(c [][]float64, o *envelope.GlobalOptions){
		`"max"`:                                func(_ [][]float64, o *envelope.GlobalOptions) { o.Kind = "max" },
		"level is 0.95":                        func(_ [][]float64, o *envelope.GlobalOptions) { o.Level = 0.95 },
		"level is NaN":                         func(_ [][]float64, o *envelope.GlobalOptions) { o.Level = nan },
		"at least 99":                          func(_ [][]float64, o *envelope.GlobalOptions) { o.Level = 0.01 },
		"r has 1 values and the curves 2":      func(_ [][]float64, o *envelope.GlobalOptions) { o.R = []float64{1} },
		"value 2 of r is NaN":                  func(_ [][]float64, o *envelope.GlobalOptions) { o.R = []float64{1, nan} },
		"observed curve is empty":              func(c [][]float64, _ *envelope.GlobalOptions) { c[0] = nil },
		"simulated curve 3 has 1 values":       func(c [][]float64, _ *envelope.GlobalOptions) { c[3] = c[3][:1] },
		"value 2 of simulated curve 4 is +Inf": func(c [][]float64, _ *envelope.GlobalOptions) { c[4][1] = math.Inf(1) },
		"of the observed curve are NaN":        func(c [][]float64, _ *envelope.GlobalOptions) { c[0] = []float64{nan, nan} },
		"each of the 2 arguments":              func(c [][]float64, _ *envelope.GlobalOptions) { c[1][0], c[2][1] = nan, nan },
	} {
		curves, opt := walks(1, 20, 2), envelope.GlobalOptions{}
		spoil(curves, &opt)
		_, err := envelope.Global(ctx, curves[0], curves[1:], opt)
		testkit.Refused(t, err, words)
	}
}

func TestTestRefuses(t *testing.T) {
	p := sample(lattice, square(12, false), 1)
	for words, opt := range map[string]envelope.Options{
		`"J"`: {Statistic: "J"}, "-1 simulations": {NSim: -1}, "nsim is 2000000000": {NSim: 2e9}, "bandwidth of 0.1": {Bandwidth: 0.1},
		`"border"`: {Statistic: "g", Correction: "border"}, "largest r is 50": {R: []float64{1, 50}},
	} {
		_, err := envelope.Test(ctx, p, lattice, opt)
		testkit.Refused(t, err, words)
	}
	for words, m := range map[string]model.Model{
		"no model": nil, "3 dimensions": model.Poisson{Dim: 3, Intensity: 1},
		"intensity is 1e+12": model.Poisson{Dim: 2, Intensity: 1e12}, "intensity is 0.01": model.Poisson{Dim: 2, Intensity: 0.01},
	} {
		_, err := envelope.Test(ctx, p, m, envelope.Options{})
		testkit.Refused(t, err, words)
	}
	_, err := envelope.Test(ctx, nil, lattice, envelope.Options{})
	testkit.Refused(t, err, "no pattern")

	cancelled, cancel := context.WithCancel(ctx)
	cancel()
	if _, err := envelope.Test(cancelled, p, lattice, envelope.Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v after cancelling", err)
	}
}
