package spectrum_test

import (
	"math"
	"testing"

	"hyperlat/core/internal/testkit"
	. "hyperlat/core/spectrum"
)

// The mean of kx²/k² within θ of the y axis is ½ − sin 2θ/(4θ).
func TestMeanOverACone(t *testing.T) {
	s := &Spectrum{Dim: 2, KMax: 300, Redundancy: 1}
	for x := 1.0; x <= 300; x++ {
		for y := -300.0; y <= 300; y++ {
			s.K, s.Value = append(s.K, x, y), append(s.Value, x*x/(x*x+y*y))
		}
	}
	theta := 30 * math.Pi / 180
	across := 0.5 - math.Sin(2*theta)/(4*theta)
	for want, direction := range map[float64][]float64{across: {0, -7}, 1 - across: {1, 0}, 0.5: {1, 1}} {
		r := testkit.Must(s.Radial(t.Context(), RadialOptions{Edges: []float64{100, 300}, Direction: direction, Angle: 30}))
		testkit.Close(t, "the mean", r.Value[0], want, 1e-3)
		testkit.Close(t, "the share of the vectors", float64(r.Count[0])/(math.Pi*(300*300-100*100)/2), 1./3, 2e-3)
	}
	for words, opt := range map[string]RadialOptions{
		"the length 0": {Direction: []float64{0, 0}}, "3 components": {Direction: []float64{1, 0, 0}}, "without a direction": {Angle: 5},
		"at most 90": {Direction: []float64{1, 0}, Angle: 91}, "widen the angle": {Direction: []float64{0, 1}, Angle: 0.01},
	} {
		_, err := s.Radial(t.Context(), opt)
		testkit.Refused(t, err, words)
	}
}
