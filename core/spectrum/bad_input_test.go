package spectrum_test

import (
	"context"
	"errors"
	"math"
	"testing"

	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/testkit"
	"hyperlat/core/pattern"
	. "hyperlat/core/spectrum"
	"hyperlat/core/window"
)

func TestBadPatterns(t *testing.T) {
	_, err := ScatteringIntensity(ctx, nil, ScatteringOptions{})
	testkit.Refused(t, err, "no pattern")
	_, err = StructureFactor(ctx, testkit.Must(pattern.New([]float64{1, 1}, cube(2, 5))), Options{})
	testkit.Refused(t, err, "at least 2 points")
	rim := testkit.Must(pattern.New([]float64{0.99, 0, 0, 0.99}, testkit.Must(window.NewBall([]float64{0, 0}, 1))))
	_, err = StructureFactor(ctx, rim, Options{})
	testkit.Refused(t, err, "0 of the 2 points", "fft")
}

func TestBadOptions(t *testing.T) {
	p, nan := poisson(cube(2, 10), 1), math.NaN()
	for word, opt := range map[string]ScatteringOptions{
		"kmax is -1": {KMax: -1}, "kmax is NaN": {KMax: nan}, "kmax is +Inf": {KMax: math.Inf(1)},
		"smallest wave number is 0.628319": {KMax: 0.5}, "tolerance is 2": {Tolerance: 2},
		"leave one out": {KMax: 1, K: []float64{1, 1}}, "3 numbers": {K: []float64{1, 1, 1}}, "0 numbers": {K: []float64{}},
		"[2 NaN]": {K: []float64{1, 1, 2, nan}}, "phase": {K: []float64{1e300, 0}}, "tolerance is -1": {K: []float64{1, 1}, Tolerance: -1},
	} {
		_, err := ScatteringIntensity(ctx, p, opt)
		testkit.Refused(t, err, word)
	}
	for word, opt := range map[string]Options{
		"method is \"welch\"": {Method: "welch"}, "taper is \"hann\"": {Method: "tapered", Taper: "hann"},
		"no option taper": {Taper: "ball"}, "no option orders": {Method: "fft", Orders: 2}, "no option voxel": {Voxel: 1},
		"orders is -1": {Orders: -1}, "orders is 1000": {Orders: 1000}, "kmax is NaN": {KMax: nan},
		"kmax is -2": {Method: "fft", KMax: -2}, "voxel is -1": {Method: "fft", Voxel: -1}, "lag window": {Method: "fft", LagWindow: "x"},
	} {
		_, err := StructureFactor(ctx, p, opt)
		testkit.Refused(t, err, word)
	}
}

func TestBadRadial(t *testing.T) {
	good := testkit.Must(ScatteringIntensity(ctx, poisson(cube(2, 10), 1), ScatteringOptions{}))
	for word, opt := range map[string]RadialOptions{
		"bins is -3": {Bins: -3}, "bins is 1000000000": {Bins: 1e9}, "leave one out": {Bins: 2, Edges: []float64{0, 1}},
		"1 edges": {Edges: []float64{1}}, "increasing": {Edges: []float64{2, 1}}, "NaN": {Edges: []float64{0, math.NaN()}},
	} {
		_, err := good.Radial(ctx, opt)
		testkit.Refused(t, err, word)
	}
	for word, change := range map[string]func(s *Spectrum){
		"dimension is 0": func(s *Spectrum) { s.Dim = 0 },
		"3 values":       func(s *Spectrum) { s.Value = s.Value[:3] },
		"steps":          func(s *Spectrum) { s.Steps = [][]float64{{1, 1}, {2, 2}} },
		"kmax":           func(s *Spectrum) { s.KMax = math.Inf(1) },
		"finite":         func(s *Spectrum) { s.K, s.Value = []float64{1, math.NaN()}, []float64{1} },
	} {
		s := *good
		change(&s)
		_, err := s.Radial(ctx, RadialOptions{})
		testkit.Refused(t, err, word)
	}
}

func TestLimits(t *testing.T) {
	cancelled, cancel := context.WithCancel(ctx)
	cancel()
	for d := 1; d <= 3; d++ {
		p := poisson(cube(d, 8), 1)
		for name, opt := range allMethods {
			if _, err := StructureFactor(cancelled, p, opt); !errors.Is(err, context.Canceled) {
				t.Errorf("%s, cancelled, gave %v", name, err)
			}
			for _, opt.KMax = range []float64{1e12, 1e300} {
				if _, err := StructureFactor(ctx, p, opt); !errors.Is(err, fault.ErrMemory) && !errors.Is(err, fault.ErrInput) {
					t.Errorf("%s up to %g gave %v", name, opt.KMax, err)
				}
			}
		}
	}
}
