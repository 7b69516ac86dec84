package spectrum_test

import (
	"context"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"

	"hyperlat/core/internal/testkit"
	"hyperlat/core/model"
	"hyperlat/core/pattern"
	. "hyperlat/core/spectrum"
	"hyperlat/core/window"
)

var ctx = context.Background()

func cube(d int, side float64, periodic ...bool) window.Window {
	return testkit.Must(window.NewBox(make([]float64, d), slices.Repeat([]float64{side}, d), periodic...))
}

func sample(m model.Model, w window.Window, seed int) *pattern.Pattern {
	return testkit.Must(model.Sample(ctx, m, w, uint64(seed)))
}

func poisson(w window.Window, seed int) *pattern.Pattern {
	return sample(model.Poisson{Dim: w.Dim(), Intensity: 1}, w, seed)
}

// directSum returns Σ t(x) exp(−ik·x) over the rows x, measured from origin.
func directSum(rows, origin, k []float64, t func(x []float64) float64) (sum complex128) {
	shifted := make([]float64, len(k))
	for x := range slices.Chunk(rows, len(k)) {
		floats.SubTo(shifted, x, origin)
		sum += cmplx.Rect(t(shifted), -floats.Dot(k, shifted))
	}
	return sum
}

func flat([]float64) float64 { return 1 }

// allMethods has every kind of StructureFactor.
var allMethods = map[string]Options{
	"multitaper": {}, "three orders": {Orders: 3}, "fft": {Method: "fft"},
	"sine": {Method: "tapered"}, "gaussian": {Method: "tapered", Taper: "gaussian"},
	"cube": {Method: "tapered", Taper: "cube"}, "ball": {Method: "tapered", Taper: "ball"},
}

func power(z complex128) float64 { return real(z)*real(z) + imag(z)*imag(z) }

// waveNumber returns the length of a spectrum's wave vector.
func waveNumber(s *Spectrum, i int) float64 { return floats.Norm(s.K[i*s.Dim:][:s.Dim], 2) }
