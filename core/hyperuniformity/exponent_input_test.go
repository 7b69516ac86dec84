package hyperuniformity_test

import (
	"context"
	"errors"
	"math"
	"testing"

	"hyperlat/core/hyperuniformity"
	"hyperlat/core/internal/testkit"
	"hyperlat/core/model"
	"hyperlat/core/pattern"
)

func TestExponentRefuses(t *testing.T) {
	m := model.Poisson{Dim: 2, Intensity: 1}
	p := exponentSample(m, 1, 20, 20)
	for words, opt := range map[string]exponentOptions{
		"order is -1": {Order: -1}, "from 1 to 31": {Order: 1e9}, "level is NaN": {Level: math.NaN()}, "level is 0.95": {Level: 0.95},
		"scales is 1;": {Scales: []float64{1}}, "scales is 101": {Scales: make([]float64, 101)}, "scale 2 is 5": {Scales: []float64{0.5, 5}},
		"scale 1 is NaN": {Scales: []float64{math.NaN(), 1}}, "1 is followed by 0.5": {Scales: []float64{1, 0.5}}, "too little": {Scales: []float64{0.999, 1}},
	} {
		_, err := hyperuniformity.Exponent(context.Background(), p, opt)
		testkit.Refused(t, err, words)
	}
	for words, p := range map[string]*pattern.Pattern{
		"no pattern": nil, "at least 50 points": exponentSample(m, 1, 4, 4), "thin slab": exponentSample(m, 1, 200, 2),
		"perfect lattice": exponentSample(model.GaussianLattice{Dim: 2, Fixed: true}, 1, 20, 20),
	} {
		_, err := hyperuniformity.Exponent(context.Background(), p, exponentOptions{})
		testkit.Refused(t, err, words)
	}
	cancelled, cancel := context.WithCancel(context.Background())
	cancel()
	if _, err := hyperuniformity.Exponent(cancelled, p, exponentOptions{}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v after cancelling", err)
	}
}
