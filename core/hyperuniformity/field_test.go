package hyperuniformity

import (
	"math"
	"slices"
	"strings"
	"testing"

	"hyperlat/core/field"
	"hyperlat/core/internal/testkit"
	"hyperlat/core/model"
	"hyperlat/studies/specimens"
)

// discs is a square of about 2500 discs, with 8 voxels to a spacing.
func discs(m model.Model, style specimens.Style) specimens.Scene {
	return specimens.Scene{Model: m, Dim: 2, Voxels: 400, Spacing: 0.126, Radius: 0.25, Style: style}
}

func judgedFields(t *testing.T, fields ...*field.Field) *VerdictResult {
	return testkit.Must(FieldVerdict(t.Context(), fields, VerdictOptions{}))
}

func TestFieldVerdictRates(t *testing.T) {
	testkit.Slow(t)
	const n = 30
	shares := func(scene specimens.Scene) map[string]float64 {
		counts := map[string]float64{}
		for seed := range uint64(n) {
			counts[judgedFields(t, testkit.Must(scene.Field(t.Context(), seed))).Verdict] += 1.0 / n
		}
		return counts
	}
	// The second has the plateau of its voxels, and its rows are parallel to the edge.
	for _, scene := range []specimens.Scene{discs(planarLattice, specimens.Added), discs(model.GaussianLattice{Dim: 2, Sigma: 0.08}, specimens.Sharp)} {
		got := shares(scene)
		atMost(t, "another verdict than consistent", 1-got[Consistent], n, 0.15)
		atMost(t, "a denial", got[SlowDecay]+got[NotHyperuniform]+got[NotStationary], n, 0.075)
	}
	got := shares(discs(planarPoisson, specimens.Sharp))
	atMost(t, "no denial of random discs", 1-got[SlowDecay]-got[NotHyperuniform], n, 0.15)
}

// Discs of unit mass have the spectral density ρ S(k) at small k.
func TestFieldVerdictIsInTheFieldsUnits(t *testing.T) {
	scene := discs(planarPoisson, specimens.Added)
	values := testkit.Must(scene.Values(t.Context(), 1))
	v := judgedFields(t, testkit.Must(scene.Field(t.Context(), 1)))
	var sum, weight float64
	for j, k := range v.K {
		form := 2 * math.J1(k*scene.Radius) / (k * scene.Radius) * scene.Spacing * scene.Spacing
		sum, weight = sum+v.Weight[j]*v.Value[j]/(form*form), weight+v.Weight[j]
	}
	testkit.Close(t, "the spectrum over its theory", sum/weight, 1, testkit.Sigmas/math.Sqrt(weight))

	// Neither the unit, the origin, the order of the axes nor the scale of the values matters.
	other := make([]float64, len(values))
	for i, value := range values {
		other[i%400*400+i/400] = 7 - 3*value
	}
	w := judgedFields(t, testkit.Must(field.New(t.Context(), other, scene.Shape(), field.Options{Spacing: []float64{1000 * scene.Spacing}, Origin: []float64{-5, 8}})))
	testkit.Close(t, "the exponent", w.Alpha, v.Alpha, 1e-6)
	testkit.Close(t, "χ(0)", w.S/v.S, 9e6, 10)
	testkit.Close(t, "the H index", w.HIndex, v.HIndex, 1e-6)
}

func TestFieldsThatAreNotStationary(t *testing.T) {
	scene := discs(planarPoisson, specimens.Sharp)
	values := testkit.Must(scene.Values(t.Context(), 2))
	changed := func(change func(row, column, value float64) float64, masked bool) *field.Field {
		other, opt := make([]float64, len(values)), field.Options{}
		for i, value := range values {
			other[i] = change(float64(i/400), float64(i%400), value)
			if masked {
				opt.Mask = append(opt.Mask, change(float64(i/400), float64(i%400), 1) == 1)
			}
		}
		return testkit.Must(field.New(t.Context(), other, scene.Shape(), opt))
	}
	unless := func(blank bool, value float64) float64 { return map[bool]float64{false: value}[blank] }
	round := func(r, c, v float64) float64 { return unless(math.Hypot(r-200, c-200) > 200, v) }
	for words, f := range map[string]*field.Field{
		"changes along y":       changed(func(_, c, v float64) float64 { return v + c/4000 }, false),
		"a blank at x from 3":   changed(func(r, _, v float64) float64 { return unless(r > 350, v) }, false),
		"crop or mask":          changed(round, false),
		"field is not stationa": changed(func(r, c, v float64) float64 { return v + unless(max(r, c) > 60, 1) }, false),
	} {
		if v := judgedFields(t, f); v.Verdict != NotStationary || !strings.Contains(v.Explanation, words) {
			t.Errorf("want %q, got %s", words, v.Explanation)
		}
	}
	if v := judgedFields(t, changed(round, true)); v.Verdict == NotStationary || v.Covered < 0.8 {
		t.Errorf("in its mask, a round specimen gave %v", v)
	}
}

func TestSeveralThinAndPeriodicFields(t *testing.T) {
	scene := discs(planarLattice, specimens.Added)
	a, b := testkit.Must(scene.Field(t.Context(), 1)), testkit.Must(scene.Field(t.Context(), 2))
	one := judgedFields(t, a)
	testkit.Close(t, "two samples' worth", judgedFields(t, a, b).EffectiveSamples, 2, 0)
	testkit.Close(t, "the worth of one given four times", judgedFields(t, a, a, a, a).EffectiveSamples, 1, 0.01)
	exponent := testkit.Must(FieldExponent(t.Context(), []*field.Field{a}, FieldExponentOptions{}))
	testkit.Close(t, "the verdict's exponent", exponent.Alpha, one.Alpha, 0)
	testkit.Close(t, "the exponent", exponent.Alpha, 2, testkit.Sigmas*0.25) // That is √(32/modes), for some 550 modes.

	slab := testkit.Must(field.New(t.Context(), slices.Repeat(a.Values(), 2), []int{2, 400, 400}, field.Options{Spacing: a.Spacing()[:1]}))
	if v := judgedFields(t, slab); v.Dim != 2 || math.Abs(v.Alpha-one.Alpha) > 1e-6 || !strings.Contains(v.Explanation, "along y and z") {
		t.Errorf("a slab gave %v", v)
	}
	stripes := testkit.Must(field.NewBinary(t.Context(), slices.Repeat([]bool{true, true, false, false, false}, 300), []int{1500}, field.Options{Periodic: []bool{true}}))
	if v := judgedFields(t, stripes); v.Verdict != Consistent || v.S != 0 {
		t.Errorf("stripes gave %v", v)
	}
	small := testkit.Must(field.New(t.Context(), []float64{1, 2, 4, 3, 9, 0}, []int{2, 3}, field.Options{}))
	if v := judgedFields(t, small); v.Verdict != Undecided || v.VoxelsNeeded < 100 {
		t.Errorf("six voxels gave %v", v)
	}
	_, err := FieldVerdict(t.Context(), []*field.Field{a, stripes}, VerdictOptions{})
	testkit.Refused(t, err, "field 2 of 2 has 1 dimensions")
}
