package hyperuniformity

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"hyperlat/core/field"
	"hyperlat/core/internal/testkit"
	"hyperlat/core/model"
	"hyperlat/core/pattern"
	"hyperlat/core/window"
	"hyperlat/studies/specimens"
)

func periodic(sides ...float64) window.Window {
	return testkit.Must(window.NewBox(make([]float64, len(sides)), sides, true))
}

func TestTheEdgeLeaksNothingIntoTheExponent(t *testing.T) {
	testkit.Slow(t)
	ell := testkit.Must(window.NewPolygon([]float64{0, 0, 90, 0, 90, 60, 60, 60, 60, 90, 0, 90}))
	for _, alpha := range []float64{4, 8} {
		p := drawn(t, specimens.PowerLaw(2, alpha), periodic(96, 96), 1)
		for _, w := range []window.Window{p.Window(), cuboid(80.3, 80.3), testkit.Must(window.NewBall([]float64{48, 48}, 45)), ell} {
			e := testkit.Must(Exponent(t.Context(), testkit.Must(p.Crop(w)), ExponentOptions{Method: "whittle"}))
			// An independent prototype with a taper erred by 0.26 in the square, where plain modes erred by 1.1 and 6.2.
			testkit.Close(t, fmt.Sprint("α in ", w), e.Alpha, alpha, testkit.Sigmas*0.26)
			if width := e.Interval[1] - e.Interval[0]; !(width < 1.6) {
				t.Errorf("the interval in %v is %v", w, e.Interval)
			}
		}
	}
	if r := judged(t, drawn(t, specimens.PowerLaw(2, 4), periodic(60, 60), 2)); r.Verdict != Consistent || r.Reason != "class_i" {
		t.Error(r)
	}
}

func TestStealthyPatternsAndCrystalsGiveABoundAndTheirGap(t *testing.T) {
	// A share χ of the 2N coordinates is held by the wave vectors below K, so K² = 16πχ.
	stealthy := drawn(t, model.Stealthy{Dim: 2, Chi: 0.3}, periodic(60, 60), 1)
	for _, c := range []struct {
		p   *pattern.Pattern
		gap float64
	}{
		{stealthy, math.Sqrt(16 * math.Pi * 0.3)},
		{testkit.Must(stealthy.Crop(cuboid(50, 55))), math.Sqrt(16 * math.Pi * 0.3)},
		{drawn(t, model.Stealthy{Dim: 2, Chi: 0.03}, periodic(60, 60), 1), math.Sqrt(16 * math.Pi * 0.03)},
		{drawn(t, model.GaussianLattice{Dim: 2}, cuboid(50.4, 55.3), 1), 2 * math.Pi},
	} {
		r := judged(t, c.p)
		// The window resolves wave numbers to 2π/50.
		testkit.Close(t, "the gap", r.Gap, c.gap, 2*math.Pi/50)
		if r.Verdict != Consistent || !math.IsNaN(r.Alpha) || !math.IsInf(r.AlphaInterval[1], 1) || r.AlphaInterval[0] < 1.5 || strings.Contains(r.String(), "p <") {
			t.Error(r)
		}
	}
}

func TestQuasicrystalsAreJudgedByTheirSpreadability(t *testing.T) {
	for chain, want := range map[specimens.Chain]string{specimens.Fibonacci: Consistent, specimens.PeriodDoubling: Consistent, specimens.ClassIII: SlowDecay} {
		r := judged(t, testkit.Must(chain.Pattern(123, 30_000)))
		testkit.Close(t, chain.Name, r.Alpha, chain.Alpha, 0.05)
		if r.Verdict != want || r.AlphaMethod != "spreadability" || !math.IsNaN(r.PValues[0]) {
			t.Error(r)
		}
	}
	if r := judged(t, testkit.Must(specimens.Rhombi(5, cuboid(100, 100), 1))); r.Verdict != Consistent || r.AlphaInterval[0] < 4 || r.AlphaInterval[0] > 6 || r.AlphaInterval[1] < 6 {
		t.Error(r)
	}
}

func TestSpreadabilityAgreesWithADirectSum(t *testing.T) {
	const side = 12
	times, p := []float64{0.02, 0.3, 2}, drawn(t, planarLattice, periodic(side, side), 1)
	r := testkit.Must(Spreadability(t.Context(), []*pattern.Pattern{p}, SpreadabilityOptions{T: times}))
	for i, time := range times {
		// The transform of exp(−k²t) is the heat kernel, here summed over all pairs and their images.
		sum := -float64(p.Len()) / (side * side)
		for x := range slices.Chunk(p.Coords(), 2) {
			for y := range slices.Chunk(p.Coords(), 2) {
				for image := range 9 {
					r := math.Hypot(math.Remainder(x[0]-y[0], side)+side*float64(image/3-1), math.Remainder(x[1]-y[1], side)+side*float64(image%3-1))
					sum += math.Exp(-r*r/(4*time)) / (4 * math.Pi * time) / float64(p.Len())
				}
			}
		}
		// The short waves are counted by their volume, which the wave vectors fill to about 1%.
		testkit.Close(t, "E(t)", r.Value[i], sum, 0.01*sum)
	}

	// In a box, S = 1 − exp(−σ²k²) gives 1/4πt − 1/4π(t + σ²). Some 500 modes weigh at the later time.
	r = testkit.Must(Spreadability(t.Context(), []*pattern.Pattern{drawn(t, planarLattice, cuboid(150.4, 150.4), 1)}, SpreadabilityOptions{T: []float64{1, 10}}))
	for i, time := range r.T {
		want := (1/time - 1/(time+0.0625)) / (4 * math.Pi)
		testkit.Close(t, "E(t) in a box", r.Value[i], want, testkit.Sigmas*want*math.Sqrt(2.0/500*time/10))
	}

	// At first, all of the solute that will leave has yet to: a share 1 − φ.
	gas := testkit.Must(specimens.LatticeGas(t.Context(), 63*2, 0, 1))
	testkit.Close(t, "E(0) of a field", testkit.Must(FieldSpreadability(t.Context(), []*field.Field{gas}, SpreadabilityOptions{T: []float64{0}})).Value[0], 0.75, 0.015)
	_, err := Spreadability(t.Context(), []*pattern.Pattern{p}, SpreadabilityOptions{T: []float64{1, 0}})
	testkit.Refused(t, err, "t is 0")
}

// Keeping 80% of a lattice at σ = 0.25 gives S = 0.2 + 0.8 (1 − exp(−σ²k²)), and four Bragg peaks at k = 2π.
func TestThePeakAndHAgreeWithTheory(t *testing.T) {
	r := judged(t, drawn(t, model.Thinned{Model: planarLattice, Keep: 0.8}, periodic(140, 140), 1))
	damping, shell := math.Exp(-math.Pow(0.25*2*math.Pi, 2)), 0.2*math.Sqrt(0.8)
	peak := 1 - 0.8*damping + 4*0.8*damping/shell
	testkit.Close(t, "the peak", r.Peak, peak, 0.06*peak)
	// Some 3500 modes give a plateau to about 10%.
	testkit.Close(t, "S(0)", r.S, 0.2, testkit.Sigmas*0.02)
	testkit.Close(t, "the H index", r.HIndex, 0.2/peak, testkit.Sigmas*0.02/peak)
	testkit.Close(t, "its upper end", r.HInterval[1]/r.HIndex, r.SInterval[1]/r.S, 1e-12)
	if width := r.SInterval[1] - r.SInterval[0]; width < 0.04 || width > 0.12 {
		t.Errorf("the interval is %v", r.SInterval)
	}
}

func TestALowPlateauIsGivenAsAShareOfDefects(t *testing.T) {
	r := judged(t, drawn(t, model.Thinned{Model: model.GaussianLattice{Dim: 2, Sigma: 0.1}, Keep: 0.97}, cuboid(100.4, 100.4), 1))
	testkit.Close(t, "the share", r.DefectShare, 0.03, testkit.Sigmas*0.003)
	if !strings.Contains(r.Explanation, "missed or spurious") {
		t.Error(r)
	}
}

func TestWideClustersRise(t *testing.T) {
	for seed := range 2 {
		r := judged(t, drawn(t, model.Thomas{Dim: 2, ParentIntensity: 0.2, ClusterSize: 5, Sigma: 3}, periodic(60, 60), seed))
		if r.Reason != "rises" || slices.Max(r.PValues) > 0.05 || r.PointsNeeded != 0 || !(r.SInterval[0] > 1) {
			t.Error(r)
		}
	}
}

func TestALatticeGasHasNoAllowanceForVoxels(t *testing.T) {
	if r := judgedFields(t, testkit.Must(specimens.LatticeGas(t.Context(), 256, 0.01, 1))); r.Verdict == Consistent || r.VoxelNoise != 0 {
		t.Error(r)
	}
	discs := []*field.Field{testkit.Must(discs(model.GaussianLattice{Dim: 2, Sigma: 0.1}, specimens.Sharp).Field(t.Context(), 1))}
	if r := judgedFields(t, discs...); r.Reason != "voxel_floor" || strings.Contains(r.String(), "p <") {
		t.Error(r)
	}
	if r := testkit.Must(FieldVerdict(t.Context(), discs, VerdictOptions{VoxelNoise: new(float64)})); r.Verdict == Consistent || r.VoxelNoise != 0 {
		t.Error(r)
	}
}

func TestABandAndASeries(t *testing.T) {
	// S = (k/4)² exactly, on every band.
	large, small := drawn(t, specimens.PowerLaw(2, 2), periodic(90, 90), 1), drawn(t, planarPoisson, periodic(45, 45), 1)
	r := testkit.Must(Verdict(t.Context(), large, VerdictOptions{KMin: 0.5, KMax: 3}))
	testkit.Close(t, "α", r.Alpha, 2, testkit.Sigmas*0.13)
	if r.K[0] < 0.5 || r.K[0] > 0.55 || r.AlphaKMax < 2.7 || r.AlphaKMax > 3 || r.Wavelength > 2*math.Pi/0.5 {
		t.Errorf("the band is %v", r.K)
	}
	s := testkit.Must(Series(t.Context(), []*pattern.Pattern{large, small, drawn(t, planarPoisson, periodic(45, 45), 2)}, SeriesOptions{Parameter: []float64{7, 3, 3}}))
	testkit.Close(t, "the common band's start", s.KMin, 2*math.Pi/45, 1e-12)
	if !slices.Equal(s.Parameter, []float64{3, 7}) || s.Verdicts[0].NSamples != 2 || s.Verdict[1] != Consistent || s.Verdicts[1].K[0] < s.KMin || s.Table().Rows() != 2 {
		t.Error(s)
	}
	for words, opt := range map[string]VerdictOptions{
		"smaller": {KMin: 2, KMax: 1}, "widen": {KMin: 1, KMax: 1.01}, "degree": {Trend: -1}, "length is not 0": {Direction: &[]float64{0, 0}},
		"2 finite": {Direction: &[]float64{1, 0, 0}}, "for fields": {VoxelNoise: &s.KMin},
	} {
		_, err := Verdict(t.Context(), small, opt)
		testkit.Refused(t, err, words)
	}
	denser := drawn(t, model.GaussianLattice{Dim: 2, Sigma: 0.25, Intensity: 1.1}, cuboid(40, 40), 1)
	if r := judged(t, drawn(t, planarLattice, cuboid(40, 40), 2), denser); !strings.Contains(fmt.Sprint(r.Warnings), "joint intensity") {
		t.Error(r)
	}
}

// The wave adds a Bragg peak at k = 0.46, and leaves α = 2.
func TestALonePeakSpoilsNoInterval(t *testing.T) {
	p := drawn(t, model.GaussianLattice{Dim: 2, Sigma: 0.1}, cuboid(110, 110), 1)
	for phase := range 4 {
		waved := moved(p, testkit.Must(window.NewBox([]float64{-1, 0}, []float64{111, 110})), func(x []float64) []float64 {
			return []float64{x[0] + 0.2*math.Sin(float64(phase)+2*math.Pi*x[0]/13.7), x[1]}
		})
		r := judged(t, testkit.Must(waved.Crop(testkit.Must(window.NewBox([]float64{5, 5}, []float64{105, 105})))))
		if r.AlphaInterval[0] > 2 || r.AlphaInterval[1] < 2 {
			t.Error(r)
		}
	}
}
