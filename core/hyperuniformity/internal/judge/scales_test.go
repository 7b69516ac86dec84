package judge

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"hyperlat/core/hyperuniformity/internal/whittle"
	"hyperlat/core/internal/testkit"
)

// inUnit returns the same waves where the mean spacing is another length.
func inUnit(w *Waves, spacing float64) *Waves {
	other := *w
	other.Spacing, other.LowestK, other.Orders = spacing, w.LowestK/spacing, slices.Clone(w.Orders)
	for i, b := range w.Orders {
		other.Orders[i].K = floats.ScaleTo(make([]float64, b.Len()), 1/spacing, b.K)
	}
	return &other
}

func TestTheUnitChangesNothing(t *testing.T) {
	for name, w := range map[string]*Waves{
		"an edge's floor": changed(torus(side, law(1.6e-4, 0, 0)), func(w *Waves) { w.Edged = true }),
		"a bound":         torus(side, law(1e-20, 0, 0)),
		"undecided":       torus(30, law(0, 0.1, 1)),
	} {
		want, got := decided(t, w), decided(t, inUnit(w, 5))
		testkit.Close(t, name, got.Interval[0], want.Interval[0], 1e-6)
		if got.Reason != want.Reason || want.Reason == BothFit && got.PointsNeeded(1) != want.PointsNeeded(1) {
			t.Errorf("%s gives %s and %s", name, want.Reason, got.Reason)
		}
	}
}

func TestSeveralSamplesShareTheirLongestWaves(t *testing.T) {
	pooled := func(w *Waves) { w.Samples, w.N = 4, 4*w.N }
	// The lowest 48 modes of a square torus have k² = 1, 2, 4, 5, 8, 9, 10 and 13 times the least, and a mean of 7.
	w := changed(torus(side, law(0, 1, 2)), pooled)
	testkit.Close(t, "the longest waves", w.Longest()/(w.LowestK*w.LowestK), 7, 0.7)
	// A missing point adds as much to each sample as to one alone.
	if !w.negligible(0.9e-7) || w.negligible(1.1e-7) {
		t.Error("what is negligible depends on the number of samples")
	}
	// A leak is sought in 60 modes for each sample, and these have it from the 60th on.
	w = changed(leaking(law(0, 0.01, 2), 0, 2), pooled)
	floats.Scale(0.4, w.Orders[1].Value[w.Orders[1].AtLeast(leakModes).Len():])
	if e := w.Exponent(0.05, false); e.Order != 1 {
		t.Errorf("the order is %d", e.Order)
	}
}

func TestALeakIsJudgedAgainstTheSameWaves(t *testing.T) {
	// Both orders have their longest waves far below the law, so neither leaks.
	w := changed(leaking(law(0, 0.01, 2), 0, 2), func(w *Waves) { w.Fixed = true })
	for _, b := range w.Orders {
		floats.Scale(0.2, b.Value[:b.AtLeast(leakModes).Len()])
	}
	e := Exponent{Spectrum: w.Orders[0].Spectrum, Slope: whittle.Slope{Law: whittle.Law{T: 0.01, Exponent: 2, KMax: 1}}}
	if w.leaks(e, false) {
		t.Error("equal orders show a leak")
	}
}

func TestTheWavesBesideADirectionCapItsBound(t *testing.T) {
	got := torus(side, law(0, 0.1, 1.5)).beside([]float64{5, 6}, 0.05)
	testkit.Close(t, "the bound beside k^1.5", got[0], 3, 0.01)
}

func TestANegativeExponentIsARise(t *testing.T) {
	// The standard error is 0.12, and a tenth of the level takes 2.58 of them.
	for exponent, want := range map[float64]bool{-0.36: true, -0.26: false} {
		if d := decided(t, torus(side, law(0, 0.1, exponent))); d.rising != want {
			t.Errorf("the exponent %g rises: %v", exponent, d.rising)
		}
	}
}

func TestAFallMustBeClear(t *testing.T) {
	d := decided(t, torus(side, law(0, 0.3, 0.5)))
	for errors, want := range map[float64]bool{1.7: true, 1.6: false} {
		if d.Slope.Exponent = errors * d.StdErr; d.falls() != want {
			t.Errorf("an exponent of %g standard errors falls: %v", errors, !want)
		}
	}
}

func TestAPlateauOfVoxelsMustBeSurelyLow(t *testing.T) {
	// In a small field the interval for the plateau is wide, and may end beyond 6 times the noise.
	d := decided(t, changed(torus(30, law(0.01, 0.1, 2)), func(w *Waves) { w.Particles = true }))
	_, upper := d.Fits[0].Interval(Z(0.05))
	for ratio, want := range map[float64]bool{5.9: true, 6.1: false} {
		if d.VoxelNoise = upper / ratio; d.onlyVoxels() != want {
			t.Errorf("an upper end of %g times the noise passes: %v", ratio, !want)
		}
	}
}

func TestALargerWindowHasTheLawOnMoreModes(t *testing.T) {
	truth := whittle.Law{T: 0.1, Exponent: 2, KMax: 99}
	d := decided(t, torus(20, truth.At))
	grown := d.grown(4, truth)
	// A torus of side 40 has 40² k²/4π modes below k, of which the laws take all up to k = 2.
	testkit.Close(t, "the modes", grown.Modes(), 1600*math.Pow(grown.Top(), 2)/(4*math.Pi), 0.12*grown.Modes())
	testkit.Close(t, "the last wave number", grown.Top(), 2, 0.1)
	testkit.Close(t, "the spectrum over the law", grown.Over(truth), 1, 1e-9)
}

func TestGroupsOfOneLargeBinRise(t *testing.T) {
	// Many pooled samples put more modes into each bin than a group needs.
	band := whittle.Spectrum{K: []float64{1, 2, 3, 4}, Weight: []float64{100, 100, 100, 100}, Value: []float64{1.3, 1, 1, 1}}
	testkit.Close(t, "the p-value", rise(band, 0.05), distuv.F{D1: 200, D2: 200}.Survival(1.3), 1e-9)
}

// The manual says which side of each threshold holds the threshold itself.
func TestTheThresholdsThemselves(t *testing.T) {
	withModes := func(modes float64) whittle.Spectrum {
		return whittle.Spectrum{K: []float64{1, 2, 3, 4}, Value: []float64{1, 1, 1, 1}, Weight: slices.Repeat([]float64{modes / 8}, 4)}
	}
	few := &Waves{Orders: []Binned{{Spectrum: withModes(12)}, {Spectrum: withModes(300)}}, N: 1000, Samples: 1, Spacing: 1}
	level := Exponent{Spectrum: few.Orders[0].Spectrum, Slope: whittle.Slope{Law: whittle.Law{T: 1, KMax: 1}}}

	square, flat := *decided(t, torus(side, law(0, 0.1, 2))), *decided(t, torus(side, law(1, 0, 0)))
	square.FirstP, flat.FirstP, flat.Interval = 1.5*square.Level, 1, []float64{2, 3}

	voxels := *decided(t, torus(side, law(0.01, 0.1, 2)))
	lower, _ := voxels.Fits[0].Interval(Z(0.05))
	voxels.VoxelNoise = lower / 2

	steep := torus(side, law(0, 1e-5, 8))
	tenth := steep.Exponent(0.05, false)
	tenth.Exponent, tenth.Interval = 10, []float64{1, 11}

	fourth := changed(torus(side, law(0, 0.1, 2)), func(w *Waves) { w.Orders[0].Value[3] *= 10 })
	for name, holds := range map[string]bool{
		"12 modes are enough":                     few.Enough(),
		"300 flat modes are sure":                 few.leaks(level, true),
		"a thousandth of a point counts":          !few.negligible(1e-3 * few.Samples / float64(few.N)),
		"p = 0.075 is no ground for class I":      !square.classI(),
		"an interval from 2 is not surely steep":  !flat.classI(),
		"twice the noise may be the voxels'":      voxels.mayBeVoxels(),
		"k¹⁰, surely from k on, is measured":      !steep.unmeasurable(tenth),
		"a fall as k is the bound":                steep.sunk(tenth, 1).Interval[0] == 1,
		"the fourth bin can show a trend's trace": !within(fourth.Orders[0].Spectrum, square.Fits[0].Best),
	} {
		if !holds {
			t.Errorf("it does not hold that %s", name)
		}
	}
}
