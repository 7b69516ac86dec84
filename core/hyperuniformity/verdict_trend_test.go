package hyperuniformity

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"hyperlat/core/internal/rng"
	"hyperlat/core/internal/testkit"
	"hyperlat/core/pattern"
	"hyperlat/core/window"
	"hyperlat/studies/specimens"
)

func TestTheVerdictAboutATrend(t *testing.T) {
	testkit.Slow(t)
	const n = 10
	var open, passed float64
	for seed := range uint64(n) {
		r := judged(t, testkit.Must(specimens.Warped(t.Context(), planarLattice, 70.3, 2, seed)))
		if r.Reason != "trend" || r.AboutTrend == nil || r.AboutTrend.Wavelength >= r.Wavelength {
			t.Fatal(r)
		}
		if r.AboutTrend.Verdict != Consistent {
			open++
		}
		if testkit.Must(Verdict(t.Context(), testkit.Must(specimens.Warped(t.Context(), planarPoisson, 70.3, 2, seed)), VerdictOptions{Trend: 2})).Verdict == Consistent {
			passed++
		}
	}
	atMost(t, "a warped lattice that is not consistent", open/n, n, 0.1)
	atMost(t, "random points that are", passed/n, n, 0.02)

	p := testkit.Must(specimens.Warped(t.Context(), planarLattice, 70.3, 2, 1))
	testkit.Close(t, "α about the trend", testkit.Must(Exponent(t.Context(), p, ExponentOptions{Trend: 3})).Alpha, 2, testkit.Sigmas*0.3)
	// This density is 1 + 0.08 v³ − 0.048 v, for v from −1 to 1 and to first order: a cubic with no slope.
	waved := moved(drawn(t, planarLattice, p.Window(), 1), p.Window(), func(x []float64) []float64 {
		return []float64{x[0] - 70.3*(0.01*math.Pow(2*x[0]/70.3-1, 4)-0.012*math.Pow(2*x[0]/70.3-1, 2)+0.002), x[1]}
	})
	if r := testkit.Must(Verdict(t.Context(), waved, VerdictOptions{Trend: 1})); r.Trend < 2 || len(r.Warnings) != 1 {
		t.Error(r)
	}
	if r := testkit.Must(Verdict(t.Context(), p, VerdictOptions{Stationary: true})); r.Verdict == NotStationary || r.Verdict == Consistent {
		t.Error(r)
	}
	holed := moved(p, p.Window(), func(x []float64) []float64 { return x[:map[bool]int{false: 2}[max(x[0], x[1]) < 25]] })
	if r := testkit.Must(Verdict(t.Context(), holed, VerdictOptions{Trend: 3})); r.Reason != "uneven" {
		t.Error(r)
	}
	_, err := Verdict(t.Context(), drawn(t, planarLattice, cuboid(12, 12), 1), VerdictOptions{Trend: 8})
	testkit.Refused(t, err, "degree 8", "too few")
}

func TestATrendOnATorusIsALongWaveUnlessItIsGross(t *testing.T) {
	p := drawn(t, planarLattice, periodic(60, 60), 1)
	for amplitude, gross := range map[float64]bool{0.08: false, 0.3: true} {
		waved := moved(p, p.Window(), func(x []float64) []float64 {
			return []float64{x[0] + amplitude*60/(2*math.Pi)*math.Sin(2*math.Pi*x[0]/60), x[1]}
		})
		if r := judged(t, waved); (r.Verdict == NotStationary) != gross {
			t.Errorf("a wave of %g gives %v", amplitude, r)
		}
	}
}

func TestTheVerdictInADirection(t *testing.T) {
	testkit.Slow(t)
	p := testkit.Must(specimens.OneAxis(220, 1))
	// Turned by 30°, the axis along which S vanishes is (−½, √¾).
	sin, cos := math.Sincos(math.Pi / 6)
	turned := testkit.Must(moved(p, testkit.Must(window.NewBall([]float64{0, 0}, 200)), func(x []float64) []float64 {
		return []float64{cos*(x[0]-110) - sin*(x[1]-110), sin*(x[0]-110) + cos*(x[1]-110)}
	}).WithMarks(p.Marks()))
	for _, c := range []struct {
		p    *pattern.Pattern
		axis []float64
	}{{p, []float64{0, 1}}, {testkit.Must(p.Crop(cuboid(200, 200))), []float64{0, 1}}, {testkit.Must(turned.Crop(testkit.Must(window.NewBall([]float64{0, 0}, 109)))), []float64{-sin, cos}}} {
		plain := judged(t, c.p)
		along := testkit.Must(Verdict(t.Context(), c.p, VerdictOptions{Direction: &c.axis}))
		across := testkit.Must(Verdict(t.Context(), c.p, VerdictOptions{Direction: &[]float64{c.axis[1], -c.axis[0]}}))
		if len(plain.WeakestAxis) != 2 || floats.Dot(plain.WeakestAxis, c.axis) < 0.99 || along.Verdict != Consistent || !math.IsInf(along.AlphaInterval[1], 1) || across.Verdict == Consistent {
			t.Errorf("in %v:\n%v\n%v\n%v", c.p.Window(), plain, along, across)
		}
	}
	if r := judged(t, drawn(t, planarLattice, cuboid(150.4, 40.4), 1)); r.WeakestAxis != nil {
		t.Error(r)
	}
}

// Columns at nearly even distances have S = σ²k² on the axis across them, and 1 right beside it.
func TestOnATorusADirectionTakesTheWavesOnItsAxis(t *testing.T) {
	random := rng.New(1)
	var coords []float64
	for i := range 120 * 120 {
		coords = append(coords, float64(i%120)+0.2*random.Normal(), 120*random.Float64())
	}
	r := testkit.Must(Verdict(t.Context(), testkit.Must(pattern.New(coords, periodic(120, 120))), VerdictOptions{Direction: &[]float64{1, 0}}))
	// The axis has some 65 modes, whose logarithms of k spread by 0.85.
	testkit.Close(t, "α", r.Alpha, 2, testkit.Sigmas*0.35)
}
