package packing

import (
	"fmt"
	"math"
	"math/cmplx"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"hyperlat/core/field"
	"hyperlat/core/internal/radial"
	"hyperlat/core/internal/rng"
	"hyperlat/core/internal/special"
	"hyperlat/core/internal/testkit"
	"hyperlat/core/model"
	"hyperlat/core/pattern"
	"hyperlat/core/spectrum"
	"hyperlat/core/window"
)

func cube(d int, side float64, periodic ...bool) window.Window {
	return testkit.Must(window.NewBox(make([]float64, d), slices.Repeat([]float64{side}, d), periodic...))
}

// scattered returns particles at independent places.
func scattered(t *testing.T, w window.Window, seed uint64, radius func(s *rng.Source) float64) *Packing {
	p, s := testkit.Must(model.Sample(t.Context(), model.Poisson{Dim: w.Dim(), Intensity: 1}, w, seed)), rng.New(seed, 7)
	radii := make([]float64, p.Len())
	for i := range radii {
		radii[i] = radius(s)
	}
	return testkit.Must(New(t.Context(), p, Options{Radii: radii}))
}

func varied(s *rng.Source) float64 { return 0.1 + 0.5*s.Float64() }

func TestSpectralDensityEqualsTheDirectSum(t *testing.T) {
	tilted := testkit.Must(window.NewCell([][]float64{{19, 1}, {24, 18}}, []float64{3, -2}))
	for name, radius := range map[string]func(*rng.Source) float64{
		"varied": varied,
		"two":    func(s *rng.Source) float64 { return 0.3 + 0.12*float64(s.IntN(2)) },
		"alike":  func(s *rng.Source) float64 { return 0.3 + 1e-15*float64(s.IntN(20)) },
		"wide":   func(s *rng.Source) float64 { return 2 * math.Pow(s.Float64(), 20) },
	} {
		for _, w := range []window.Window{cube(1, 100, true), cube(2, 12), tilted, cube(3, 8.1, true)} {
			b, d := scattered(t, w, 1, radius), w.Dim()
			s := testkit.Must(SpectralDensity(t.Context(), b, SpectrumOptions{Vectors: true}))
			plain := testkit.Must(spectrum.ScatteringIntensity(t.Context(), b.Pattern, spectrum.ScatteringOptions{}))
			if len(s.VectorValue) != len(plain.Value) {
				t.Errorf("in %v there are %d wave vectors, and %d in the scattering intensity", w, len(s.VectorValue), len(plain.Value))
			}
			for i := 0; i < len(s.VectorValue); i += 1 + len(s.VectorValue)/100 {
				k := s.Vectors[i*d:][:d]
				var sum complex128
				for j, r := range b.Radii {
					sum += cmplx.Rect(special.BallVolume(d, r)*radial.Form(d, floats.Norm(k, 2)*r), -floats.Dot(k, b.Pattern.Coords()[j*d:][:d]))
				}
				want := real(sum*cmplx.Conj(sum)) / w.Volume()
				testkit.Close(t, fmt.Sprintf("χ%.3g of %s radii in %v", k, name, w), s.VectorValue[i], want, 1e-6*want+1e-13*slices.Max(s.Value))
			}
		}
	}
}

// Independent particles have χ = ρ E m̃², and a variance of which Random is the closed form.
func TestIndependentParticles(t *testing.T) {
	testkit.Slow(t)
	var densities, ratios []float64
	want := 0.0
	for seed := range uint64(16) {
		b := scattered(t, cube(2, 40, true), seed, varied)
		s := testkit.Must(SpectralDensity(t.Context(), b, SpectrumOptions{KMax: 6}))
		v := testkit.Must(VolumeFractionVariance(t.Context(), b, VarianceOptions{R: []float64{0.4}}))
		densities, ratios = append(densities, s.Value[25]), append(ratios, v.Value[0]/v.Random[0])
		want = radial.Gauss(20).Integral(0.1, 0.6, func(r float64) float64 { return 2 * math.Pow(2*math.Pi*r*math.J1(s.K[25]*r)/s.K[25], 2) })
	}
	testkit.Mean(t, "χ", densities, want)
	testkit.Mean(t, "the variance over that of random places", ratios, 1)
}

func TestVarianceEqualsThatOfAFineRaster(t *testing.T) {
	const side, pixels = 10.0, 500
	p := testkit.Must(model.Sample(t.Context(), model.RSA{Dim: 2, Fraction: 0.45}, cube(2, side, true), 1))
	b := testkit.Must(FromCells(t.Context(), p, CellOptions{}))
	flags := make([]bool, pixels*pixels)
	for j, r := range b.Radii {
		x, y, reach := p.Coords()[2*j]*pixels/side, p.Coords()[2*j+1]*pixels/side, r*pixels/side
		for u := math.Ceil(x - reach); u < x+reach; u++ {
			for v := math.Ceil(y - reach); v < y+reach; v++ {
				if math.Hypot(u-x, v-y) < reach {
					flags[int(u+pixels)%pixels*pixels+int(v+pixels)%pixels] = true
				}
			}
		}
	}
	r := []float64{0.45, 1.3}
	raster := testkit.Must(field.NewBinary(t.Context(), flags, []int{pixels, pixels}, field.Options{Spacing: []float64{side / pixels}, Periodic: []bool{true}}))
	want := testkit.Must(field.VolumeFractionVariance(t.Context(), raster, field.CurveOptions{R: r}))
	got := testkit.Must(VolumeFractionVariance(t.Context(), b, VarianceOptions{R: r}))
	for i := range r {
		testkit.Close(t, "the variance", got.Value[i], want.Value[i], 0.03*want.Value[i])
		testkit.Close(t, "the length's definition", 1-math.Pow(1-got.Length[i]/r[i], 2), got.Value[i]/got.Random[i], 1e-12)
	}
	// The default fraction is the last without overlap.
	denser := testkit.Must(FromCells(t.Context(), p, CellOptions{Fraction: b.Fraction * 1.001}))
	if b.Overlap != 0 || denser.Overlap == 0 || math.Abs(denser.Fraction/b.Fraction-1.001) > 1e-9 {
		t.Errorf("the overlap is %g at the fraction %g, and %g at %g", b.Overlap, b.Fraction, denser.Overlap, denser.Fraction)
	}
}

func TestOverlapAcrossAPeriodicFace(t *testing.T) {
	// Unit balls one apart share 1, 2π/3 − √3/2 and 5π/12.
	for d, shared := range map[int]float64{1: 1, 2: 2*math.Pi/3 - math.Sqrt(3)/2, 3: 5 * math.Pi / 12} {
		coords := slices.Repeat([]float64{5}, 2*d)
		coords[0], coords[d] = 0.25, 9.25
		b := testkit.Must(New(t.Context(), testkit.Must(pattern.New(coords, cube(d, 10, true))), Options{Diameters: []float64{2}}))
		testkit.Close(t, "the overlap", b.Overlap, shared/(2*special.BallVolume(d, 1)), 1e-14)
		if len(b.Warnings) != 1 {
			t.Errorf("the warnings are %q", b.Warnings)
		}
		// The integral of the shared volume over all places is the product of the volumes.
		total := special.BallVolume(d, 0.7)*special.BallVolume(d, 0.3) + radial.Crowded(30).Integral(0.7, 1.3, func(h float64) float64 { return lens(d, 1, 0.3, h) * special.SphereArea(d, h) })
		testkit.Close(t, "the lenses of unequal balls", total, special.BallVolume(d, 1)*special.BallVolume(d, 0.3), 1e-10)
	}
}

func TestBadParticles(t *testing.T) {
	b := scattered(t, cube(2, 8, true), 1, varied)
	for word, opt := range map[string]Options{
		"not both":    {},
		"2 sizes":     {Radii: []float64{1, 2}},
		"NaN":         {Radii: []float64{math.NaN()}},
		"-1":          {Diameters: []float64{-2}},
		"radius is 0": {Radii: []float64{0}},
		"diameter":    {Radii: []float64{3}},
	} {
		_, err := New(t.Context(), b.Pattern, opt)
		testkit.Refused(t, err, word)
	}
	_, err := VolumeFractionVariance(t.Context(), b, VarianceOptions{R: []float64{3.9}})
	testkit.Refused(t, err, "has room")
	_, err = SpectralDensity(t.Context(), &Packing{}, SpectrumOptions{})
	testkit.Refused(t, err, "no particles")
}
