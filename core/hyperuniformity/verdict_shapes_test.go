package hyperuniformity

import (
	"math"
	"slices"
	"strings"
	"testing"

	"hyperlat/core/internal/rng"
	"hyperlat/core/internal/testkit"
	"hyperlat/core/model"
	"hyperlat/core/pattern"
	"hyperlat/core/window"
)

func sameNumbers(t *testing.T, what string, got, want *VerdictResult) {
	t.Helper()
	if got.Verdict != want.Verdict || len(got.Value) != len(want.Value) {
		t.Fatalf("%s: got %v, want %v", what, got, want)
	}
	for j, v := range want.Value {
		testkit.Close(t, what, got.Value[j], v, 1e-6*v)
	}
}

func TestSwappingAxesChangesNothing(t *testing.T) {
	// The two arms tie for the largest box.
	ell := testkit.Must(window.NewPolygon([]float64{0, 0, 60, 0, 60, 30, 30, 30, 30, 60, 0, 60}))
	for seed := range 4 {
		p := drawn(t, model.Thinned{Model: planarLattice, Keep: 0.98}, ell, seed)
		r := judged(t, p)
		sameNumbers(t, "swapped", judged(t, moved(p, ell, func(x []float64) []float64 { return []float64{x[1], x[0]} })), r)
		testkit.Close(t, "the share used", r.Covered, 1, 0.01)
	}
}

func TestThinWindowsAreJudgedInTheirLongDirections(t *testing.T) {
	random := rng.New(1)
	disc := testkit.Must(window.NewBall([]float64{0, 0}, 25))
	tilted := testkit.Must(window.NewCell([][]float64{{40, 0}, {7, 40}}, nil))
	line := model.GaussianLattice{Dim: 1, Sigma: 0.3}
	raised := func(x []float64) []float64 { return append(slices.Clone(x), 0.025+0.005*random.Normal()) }
	for name, c := range map[string]struct {
		p     *pattern.Pattern
		thin  window.Window
		image func(x []float64) []float64
	}{
		"x and y alone": {drawn(t, planarLattice, cuboid(60, 60), 1), cuboid(60, 60, 0.05), raised},
		"along x alone": {drawn(t, line, cuboid(2000), 1), cuboid(2000, 0.05), raised},
		"along x and y": {drawn(t, planarLattice, disc, 1), testkit.Must(window.NewCylinder([]float64{0, 0, 0.025}, 25, 0.05)), raised},
		"along z alone": {drawn(t, line, cuboid(2000), 1), testkit.Must(window.NewCylinder([]float64{0, 0, 1000}, 0.1, 2000)),
			func(x []float64) []float64 { return []float64{0, 0.1 * random.Float64(), x[0]} }},
		"a and b alone": {drawn(t, planarLattice, tilted, 1),
			testkit.Must(window.New(window.Spec{Type: "cell", Basis: [][]float64{{40, 0, 0}, {7, 40, 0}, {0.1, 0, 0.05}}, Periodic: []bool{true, true, false}})), raised},
	} {
		r := judged(t, moved(c.p, c.thin, c.image))
		sameNumbers(t, name, r, judged(t, c.p))
		if r.Dim != c.p.Dim() || !strings.Contains(r.Explanation, name) {
			t.Errorf("%s: %v", name, r)
		}
	}
}

func TestAShearedStripHasTheModesOfAnUprightOne(t *testing.T) {
	upright := testkit.Must(window.NewBox([]float64{0, 0}, []float64{60, 40.4}, true, false))
	sheared := testkit.Must(window.New(window.Spec{Type: "cell", Basis: [][]float64{{60, 0}, {25, 40.4}}, Periodic: []bool{true, false}}))
	p := drawn(t, model.GaussianLattice{Dim: 2, Sigma: 0.1}, upright, 1)
	sameNumbers(t, "sheared", judged(t, moved(p, sheared, slices.Clone)), judged(t, p))
}

func TestWeightsCount(t *testing.T) {
	// Independent weights of mean 1 and variance v give a lattice S(0) = v/(1 + v).
	random, p := rng.New(1), drawn(t, planarLattice, cuboid(100, 100), 1)
	weights := make([]float64, p.Len())
	for i := range weights {
		weights[i] = 7 * (1 + 0.5*random.Normal())
	}
	r := judged(t, testkit.Must(p.WithMarks(pattern.Marks{Weights: weights})))
	testkit.Close(t, "S(0)", r.S, 0.25/1.25, testkit.Sigmas*0.024) // Some 1200 modes give a plateau to about 12%.
	if r.SInterval[0] < 0.1 {
		t.Error(r)
	}
}

// trajectory returns frames of a lattice whose displacements have the correlation phi from one frame to the
// next, and which drifts by some spacings in each.
func trajectory(seed uint64, frames int, phi, drift float64) (patterns []*pattern.Pattern) {
	const side = 30
	random, shifts := rng.New(seed), make([]float64, 2*side*side)
	torus := testkit.Must(window.NewBox([]float64{0, 0}, []float64{side, side}, true))
	for frame := range frames {
		coords := make([]float64, len(shifts))
		for i := range shifts {
			kept := phi * min(float64(frame), 1)
			shifts[i] = kept*shifts[i] + 0.25*math.Sqrt(1-kept*kept)*random.Normal()
			coords[i] = float64([]int{i / 2 / side, i / 2 % side}[i%2]) + shifts[i] + drift*float64(frame)
		}
		patterns = append(patterns, testkit.Must(pattern.New(coords, torus)))
	}
	return patterns
}

func TestCorrelatedFramesCountForLess(t *testing.T) {
	testkit.Slow(t)
	const n, frames = 30, 20
	for _, phi := range []float64{0, 0.95} {
		inflation := 1.0
		for lag := 1.0; lag < frames; lag++ {
			inflation += 2 * (1 - lag/frames) * math.Pow(phi, 2*lag) // Intensities are squares.
		}
		var shares []float64
		rejected := 0.0
		for seed := range uint64(n) {
			c := quickly(t, trajectory(seed, frames, phi, 0)...)
			shares = append(shares, 1/c.Samples)
			if c.PValues[0] <= 0.05 {
				rejected++
			}
		}
		testkit.Mean(t, "1 over the effective number", shares, inflation/frames)
		atMost(t, "a rejection of k²", rejected/n, n, 0.05)
	}
}

func TestADriftChangesNoEffectiveNumber(t *testing.T) {
	for _, phi := range []float64{0, 0.9, 1} {
		still, drifting := quickly(t, trajectory(1, 20, phi, 0)...), quickly(t, trajectory(1, 20, phi, 3.1)...)
		testkit.Close(t, "the number with a drift", drifting.Samples, still.Samples, 1e-6)
		if want, known := map[float64]float64{0: 20, 1: 1}[phi]; known {
			testkit.Close(t, "the number", drifting.Samples, want, 1e-6)
		}
	}
	p := drawn(t, planarLattice, cuboid(30, 30), 1)
	elsewhere := moved(p, testkit.Must(window.NewBox([]float64{3, 0}, []float64{33, 30})), func(x []float64) []float64 { return []float64{x[0] + 3, x[1]} })
	testkit.Close(t, "the number in a window that moves along", quickly(t, p, elsewhere, p).Samples, 1, 1e-6)
}
