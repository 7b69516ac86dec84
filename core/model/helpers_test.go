package model

import (
	"context"
	"fmt"
	"math"
	"slices"
	"testing"

	"hyperlat/core/internal/testkit"
	"hyperlat/core/pattern"
	"hyperlat/core/summary"
	"hyperlat/core/window"
)

var background = context.Background()

// cube returns the box [0, side]ᵈ.
func cube(d int, side float64, periodic ...bool) window.Window {
	return testkit.Must(window.NewBox(make([]float64, d), slices.Repeat([]float64{side}, d), periodic...))
}

// checkMeans compares the mean of a statistic over n samples with want.
func checkMeans(t *testing.T, what string, m Model, w window.Window, n int, want []float64, statistic func(p *pattern.Pattern) []float64) {
	t.Helper()
	sampler := testkit.Must(NewSampler(background, m, w))
	values := make([][]float64, len(want))
	for i := range n {
		for j, v := range statistic(testkit.Must(sampler.Sample(background, 1, i))) {
			values[j] = append(values[j], v)
		}
	}
	for j := range want {
		testkit.Mean(t, fmt.Sprintf("%s[%d] of %s in %v", what, j, testkit.Must(Describe(m)).Name, w), values[j], want[j])
	}
}

// checkK compares the model's K with the estimate, made unbiased by using the true
// intensity, and its intensity with the count.
func checkK(t *testing.T, m Model, w window.Window, n int, r []float64) {
	t.Helper()
	intensity := testkit.Must(Describe(m)).Intensity
	want := append(testkit.Must(KFunction(background, m, r)), intensity)
	checkMeans(t, "K, then the intensity", m, w, n, want, func(p *pattern.Pattern) []float64 {
		n := float64(p.Len())
		k := multiplied(testkit.Must(summary.K(background, p, summary.Options{R: r})).Value, n*(n-1)/math.Pow(intensity*w.Volume(), 2))
		return append(k, p.Intensity())
	})
}

// scattering returns |Σ exp(−ik·x)|²/N at the wave vectors that are the rows of k.
func scattering(p *pattern.Pattern, k []float64) []float64 {
	d := p.Dim()
	s := make([]float64, len(k)/d)
	for j := range s {
		var re, im float64
		for x := range slices.Chunk(p.Coords(), d) {
			phase := 0.0
			for a, v := range x {
				phase += v * k[j*d+a]
			}
			sin, cos := math.Sincos(phase)
			re, im = re+cos, im+sin
		}
		s[j] = (re*re + im*im) / float64(p.Len())
	}
	return s
}

// checkS compares the model's S with the scattering intensity on a torus, at
// wave vectors that it allows and that are no Bragg peaks.
func checkS(t *testing.T, m Model, w window.Window, n int, k []float64) {
	t.Helper()
	checkMeans(t, "S", m, w, n, testkit.Must(StructureFactorAt(background, m, k)), func(p *pattern.Pattern) []float64 { return scattering(p, k) })
}

// allClose compares two curves within absolute + relative × |want|.
func allClose(t *testing.T, what string, got, want []float64, absolute, relative float64) {
	t.Helper()
	for i := range want {
		testkit.Close(t, fmt.Sprintf("%s[%d]", what, i), got[i], want[i], absolute+relative*math.Abs(want[i]))
	}
}
