package model

import (
	"math"
	"testing"

	"hyperlat/core/internal/radial"
	"hyperlat/core/internal/testkit"
	"hyperlat/core/pattern"
	"hyperlat/core/window"
)

func TestDeterminantalSamplesMatchTheory(t *testing.T) {
	testkit.Slow(t)
	for _, kernel := range []string{gaussianKernel, fermiSphere, fermiCube} {
		for d, side := range map[int]float64{1: 20.3, 2: 4.3, 3: 2.6} {
			m, step := Determinantal{Dim: d, Kernel: kernel, Intensity: 1.5}, 2*math.Pi/side
			k := map[int][]float64{1: {step, 9 * step, 40 * step}, 2: {step, 0, 2 * step, -step, 5 * step, 0}, 3: {0, 0, step, step, step, 0, 2 * step, step, step}}[d]
			// With the mean number of points as its divisor, the scattering intensity is exact on any torus.
			w := cube(d, side, true)
			checkMeans(t, "S, then the intensity", m, w, 600, append(testkit.Must(StructureFactorAt(background, m, k)), 1.5), func(p *pattern.Pattern) []float64 {
				return append(multiplied(scattering(p, k), p.Intensity()/1.5), p.Intensity())
			})
		}
		checkK(t, Determinantal{Dim: 2, Kernel: kernel}, cube(2, 5), 200, []float64{0.3, 0.6, 1.2})
	}
	tilted := testkit.Must(window.NewCell([][]float64{{6, 1}, {8, 7}}, nil))
	checkK(t, Determinantal{Dim: 2, Scale: 0.3}, tilted, 600, []float64{0.2, 0.5, 1})
}

func TestDeterminantalTheory(t *testing.T) {
	// Kmodel(dppGauss(lambda = 100, alpha = 0.05, d = 2)) of spatstat.model 3.2-1.
	allClose(t, "spatstat's K", testkit.Must(KFunction(background, Determinantal{Dim: 2, Scale: 0.05, Intensity: 100}, []float64{0.01, 0.05, 0.2})),
		[]float64{1.22378636429e-05, 0.00445845123147, 0.121736715327}, 0, 1e-9)
	// The Fermi disc has K = πr² − (1 − J₀² − J₁²)/ρ, at 2r√(πρ).
	z := 2 * 1.3 * math.Sqrt(2*math.Pi)
	allClose(t, "the Fermi disc's K", testkit.Must(KFunction(background, Determinantal{Dim: 2, Kernel: fermiSphere, Intensity: 2}, []float64{1.3})),
		[]float64{math.Pi*1.3*1.3 - (1-math.J0(z)*math.J0(z)-math.J1(z)*math.J1(z))/2}, 0, 1e-9)
	for _, kernel := range []string{fermiSphere, fermiCube} {
		// The sine process has Dyson and Mehta's variance (log 2πL + γ + 1)/π² in a long interval.
		sine := Determinantal{Dim: 1, Kernel: kernel}
		allClose(t, "the sine process's variance", testkit.Must(NumberVariance(background, sine, []float64{50})), []float64{(math.Log(200*math.Pi) + 1.5772157) / (math.Pi * math.Pi)}, 1e-5, 0)
		allClose(t, "its S", testkit.Must(StructureFactor(background, sine, []float64{1, 7})), []float64{1 / (2 * math.Pi), 1}, 1e-12, 0)
		testkit.Close(t, "its τ", testkit.Must(TauMetric(background, sine, 0)), 2.0/3, 1e-9)
	}
	// The Fermi cube's kernel is Π sinc(πxₐ).
	allClose(t, "the cube's g", testkit.Must(PairCorrelationAt(background, Determinantal{Dim: 2, Kernel: fermiCube, Intensity: 4}, []float64{0.1, 0.3})),
		[]float64{1 - math.Pow(radial.Form(1, 0.2*math.Pi)*radial.Form(1, 0.6*math.Pi), 2)}, 1e-12, 0)
}

func TestDeterminantalRefusals(t *testing.T) {
	for word, m := range map[string]Determinantal{
		"0.282095":    {Dim: 2, Scale: 0.3, Intensity: 4},
		"fermi-cube":  {Dim: 2, Kernel: "bessel"},
		"leave scale": {Dim: 2, Kernel: fermiSphere, Scale: 0.1},
		"their cube":  {Dim: 2, Intensity: 1e4},
		"repeats":     {Dim: 2, Intensity: 0.01},
		"Poisson":     {Dim: 2, Scale: 1e-9},
	} {
		_, err := Sample(background, m, cube(2, 10, true), 1)
		testkit.Refused(t, err, word)
	}
}
