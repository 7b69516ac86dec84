package hyperuniformity_test

import (
	"context"
	"math"
	"math/cmplx"
	"os"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"

	"hyperlat/core/hyperuniformity"
	"hyperlat/core/internal/testkit"
	"hyperlat/core/job"
	"hyperlat/core/model"
	"hyperlat/core/pattern"
	"hyperlat/core/window"
)

type options = hyperuniformity.TestOptions

func cubeOf(dim int, side float64, periodic ...bool) window.Window {
	return testkit.Must(window.NewBox(make([]float64, dim), slices.Repeat([]float64{side}, dim), periodic...))
}

func jittered(w window.Window, seed uint64) *pattern.Pattern {
	return testkit.Must(model.Sample(context.Background(), model.GaussianLattice{Dim: w.Dim(), Sigma: 0.2}, w, seed))
}

func uniform(w window.Window, seed uint64) *pattern.Pattern {
	return testkit.Must(model.Sample(context.Background(), model.Poisson{Dim: w.Dim(), Intensity: 1}, w, seed))
}

func tested(p *pattern.Pattern, opt options) *hyperuniformity.TestResult {
	return testkit.Must(hyperuniformity.Test(context.Background(), p, opt))
}

func warned(r *hyperuniformity.TestResult, words string) bool {
	return strings.Contains(strings.Join(r.Warnings, "\n"), words)
}

func wantWarning(t *testing.T, r *hyperuniformity.TestResult, words string) {
	t.Helper()
	if !warned(r, words) {
		t.Errorf("no warning with %q in\n%v", words, r)
	}
}

func everyShape() map[string]window.Window {
	inside := make([]bool, 40*40)
	for i := range inside {
		inside[i] = i/40 < 30 || i%40 < 10
	}
	return map[string]window.Window{
		"interval": testkit.Must(window.NewBall([]float64{0}, 150.2)),
		"torus":    cubeOf(2, 40, true),
		"cell":     testkit.Must(window.NewCell([][]float64{{40, 0}, {13, 36}}, nil)),
		"box":      cubeOf(2, 30.3),
		"strip":    cubeOf(2, 32, true, false),
		"disc":     testkit.Must(window.NewBall([]float64{1, 2}, 18)),
		"ball":     testkit.Must(window.NewBall([]float64{1, 2, 3}, 11)),
		"cylinder": testkit.Must(window.NewCylinder([]float64{1, 2, 3}, 9, 18)),
		"polygon":  testkit.Must(window.NewPolygon([]float64{0, 0, 60, 0, 45, 40, 5, 35})),
		"mask":     testkit.Must(window.NewMask(inside, []int{40, 40}, []float64{1.1, 1.1}, []float64{0, 0})),
	}
}

func TestFourierIntensitiesAreTheScatteringIntensity(t *testing.T) {
	p := jittered(cubeOf(2, 50, true), 1)
	r := tested(p, options{Null: "published"})
	if r.NModes != 54 || r.Modes != "fourier" || r.KMax != 0.75 || len(r.Warnings) > 0 {
		t.Fatal(r)
	}
	var want []float64
	for i := 0.0; i < 7; i++ {
		for j := -7.0; j < 7; j++ {
			if k := 2 * math.Pi / 50; (i > 0 || j > 0) && k*math.Hypot(i, j) < 0.75 {
				var sum complex128
				for x := range slices.Chunk(p.Coords(), 2) {
					sum += cmplx.Rect(1, -k*(i*x[0]+j*x[1]))
				}
				want = append(want, real(sum*cmplx.Conj(sum))/2500)
			}
		}
	}
	slices.Sort(want)
	for j, v := range slices.Sorted(slices.Values(r.Value)) {
		testkit.Close(t, "intensity", v, want[j], 1e-10)
	}
}

func TestUnitOriginAndThreadsChangeNothing(t *testing.T) {
	for name, w := range everyShape() {
		p := testkit.Must(jittered(w, 2).Thin(0.97, 2))
		const unit = 1e-6 / 3
		shift := []float64{0.01, -0.02, 0.03}[:w.Dim()]
		coords := slices.Clone(p.Coords())
		for i := range coords {
			coords[i] = unit*coords[i] + shift[i%w.Dim()]
		}
		a := testkit.Must(hyperuniformity.Test(job.WithThreads(context.Background(), 1), p, options{}))
		b := tested(testkit.Must(pattern.New(coords, testkit.Must(window.Transform(w, unit, shift)))), options{})
		if a.NModes != b.NModes || len(a.Warnings) != len(b.Warnings) || len(a.ScanKMax) != len(b.ScanKMax) {
			t.Fatalf("%s:\n%v\n%v", name, a, b)
		}
		got := append([]float64{b.Statistic, b.S, b.T / unit / unit, b.KMax * unit, b.SInterval[0], b.SInterval[1]}, b.ScanPValue...)
		for i, want := range append([]float64{a.Statistic, a.S, a.T, a.KMax, a.SInterval[0], a.SInterval[1]}, a.ScanPValue...) {
			testkit.Close(t, name+" value "+strconv.Itoa(i), got[i], want, 1e-5*math.Abs(want))
		}
		if c := testkit.Must(hyperuniformity.Test(job.WithThreads(context.Background(), 3), p, options{})); !reflect.DeepEqual(a, c) {
			t.Errorf("%s depends on the threads", name)
		}
		if inscribed := name == "polygon" || name == "mask"; warned(a, "inscribed box") != inscribed || (a.N < p.Len()) != inscribed {
			t.Errorf("%s: %v", name, a)
		}
	}
}

func TestScanAgreesWithSeparateTests(t *testing.T) {
	p := testkit.Must(jittered(cubeOf(2, 60), 3).Thin(0.99, 3))
	r := tested(p, options{Null: "published"})
	if len(r.ScanKMax) < 10 || !slices.IsSorted(r.ScanKMax) || r.ScanKMax[len(r.ScanKMax)-1] != r.KMax {
		t.Fatal(r.ScanKMax)
	}
	for i, kmax := range r.ScanKMax {
		testkit.Close(t, "p", r.ScanPValue[i], tested(p, options{KMax: kmax, Null: "published"}).PValue, 1e-8)
	}
	wantWarning(t, r, "published null law")
}

func TestIntervalCoversAndFitIsNotDoubted(t *testing.T) {
	testkit.Slow(t)
	const samples, keep = 600, 0.97
	covered, doubted := 0, 0
	for seed := range uint64(samples) {
		r := tested(testkit.Must(jittered(cubeOf(2, 50.4), seed).Thin(keep, seed)), options{KMax: 0.75})
		if r.SInterval[0] <= 1-keep && 1-keep <= r.SInterval[1] {
			covered++
		}
		if warned(r, "fits badly") {
			doubted++
		}
	}
	testkit.Rate(t, "coverage", covered, samples, 0.95)
	testkit.Rate(t, "false warnings", doubted, samples, 0.006)
}

func TestPoissonIsRejectedWithABoundOnP(t *testing.T) {
	r := tested(uniform(cubeOf(2, 200, true), 4), options{})
	if !r.Reject || !r.PValueIsBound || !(r.PValue > 0 && r.PValue < 1e-25) || !strings.Contains(r.String(), "p < 1e-12") {
		t.Error(r.PValue, r)
	}
	// In the plane, the intercept of a flat spectrum has the variance 4/n.
	se := 2 / math.Sqrt(float64(r.NModes))
	testkit.Close(t, "s", r.S, 1, testkit.Sigmas*se)
	testkit.Close(t, "half-width", (r.SInterval[1]-r.SInterval[0])/2, 1.96*se, 0.2*se)
}

func TestPerfectLattices(t *testing.T) {
	testkit.Slow(t)
	for dim, side := range map[int]float64{1: 5000, 2: 100, 3: 24} {
		for _, origin := range []float64{0, 1e9 / 3} {
			w := testkit.Must(window.Transform(cubeOf(dim, side, true), 1, slices.Repeat([]float64{origin}, dim)))
			p := testkit.Must(model.Sample(context.Background(), model.GaussianLattice{Dim: dim}, w, 5))
			r := tested(p, options{})
			if wantWarning(t, r, "zero up to rounding"); r.Reject || r.Statistic != 0 || r.PValue != 1 || r.S != 0 || r.HTML() == "" {
				t.Error(r)
			}
			// One vacancy gives every mode the intensity 1/N.
			r = tested(testkit.Must(pattern.New(p.Coords()[dim:], w)), options{Null: "published"})
			if testkit.Close(t, "s·N", r.S*float64(r.N), 1, 1e-2); !r.Reject {
				t.Error(r)
			}
		}
	}
	for seed := range uint64(5) {
		if r := tested(testkit.Must(model.Sample(context.Background(), model.GaussianLattice{Dim: 2}, cubeOf(2, 60.3), seed)), options{KMax: 0.75}); r.Reject && !warned(r, "no evidence") {
			t.Errorf("a cropped lattice: %v", r)
		}
	}
}

func TestWarnings(t *testing.T) {
	testkit.Slow(t)
	wantWarning(t, tested(jittered(cubeOf(2, 20, true), 6), options{KMax: 7}), "Bragg peak")
	wantWarning(t, tested(jittered(cubeOf(2, 100, true), 6), options{Exponent: 1}), "fits badly")
	wantWarning(t, tested(jittered(cubeOf(1, 200), 6), options{Exponent: 1}), "exact only for")
	wantWarning(t, tested(jittered(cubeOf(2, 50.4), 6), options{Modes: "fourier"}), "not periodic")
	wantWarning(t, tested(jittered(cubeOf(3, 17, true), 6), options{KMax: 0.75}), "only 16 modes")
	wantWarning(t, tested(jittered(cubeOf(2, 30), 6).WithWarnings("a doubt"), options{}), "a doubt")
	flattening := testkit.Must(model.Sample(context.Background(), model.GaussianLattice{Dim: 2, Sigma: 0.5}, cubeOf(2, 40, true), 6))
	wantWarning(t, tested(flattening, options{KMax: 5}), "holds only from")
	for seed := range uint64(10) {
		// Whatever it finds in so small a Poisson sample, the test must not sound sure of S(0) = 0.
		small := tested(uniform(cubeOf(3, 12), seed), options{})
		wantWarning(t, small, "was raised")
		if small.NModes < 20 || small.KMax <= 0.8 || small.KMax > 1.5 ||
			warned(small, "too small to tell") == small.Reject || strings.Contains(small.String(), "does not show") == small.Reject {
			t.Error(small)
		}
	}
}

func TestSineModesCutATorusOpen(t *testing.T) {
	p := jittered(cubeOf(2, 40, true), 7)
	cut, open := tested(p, options{Modes: "sine"}), tested(testkit.Must(pattern.New(p.Coords(), cubeOf(2, 40))), options{})
	if cut.Modes != "sine" || !slices.Equal(cut.Value, open.Value) {
		t.Errorf("%v\n%v", cut, open)
	}
	wantWarning(t, tested(jittered(everyShape()["cell"], 7), options{Modes: "sine"}), "inscribed box")
	wantWarning(t, tested(jittered(everyShape()["disc"], 7), options{Modes: "fourier"}), "inscribed box")
}

func TestPooling(t *testing.T) {
	testkit.Slow(t)
	pooled := func(opt options, patterns ...*pattern.Pattern) *hyperuniformity.TestResult {
		return testkit.Must(hyperuniformity.TestPooled(context.Background(), patterns, opt))
	}
	// A mirror image has the same intensities, so it doubles the log-likelihood.
	p := testkit.Must(jittered(cubeOf(2, 40), 8).Thin(0.95, 8))
	mirrored := slices.Clone(p.Coords())
	for i := range mirrored {
		mirrored[i] = 40 - mirrored[i]
	}
	one, two := tested(p, options{}), pooled(options{}, p, testkit.Must(pattern.New(mirrored, cubeOf(2, 40))))
	testkit.Close(t, "T", two.Statistic, 2*one.Statistic, 1e-6)
	testkit.Close(t, "s", two.S, one.S, 1e-8)
	testkit.Close(t, "modes", float64(two.NModes), float64(2*one.NModes), 0)
	wantWarning(t, pooled(options{}, p, testkit.Must(jittered(cubeOf(2, 40), 9).Thin(0.5, 9))), "joint intensity")

	const samples = 600
	shapes, rejected := everyShape(), 0
	for i := range uint64(samples) {
		if pooled(options{KMax: 0.75}, jittered(shapes["box"], 4*i), jittered(shapes["box"], 4*i+1), jittered(shapes["disc"], 4*i+2), jittered(shapes["torus"], 4*i+3)).Reject {
			rejected++
		}
	}
	testkit.Rate(t, "rejection", rejected, samples, 0.05)
}

// The values are from an independent SciPy computation.
func TestMeasuredPatterns(t *testing.T) {
	for _, c := range []struct {
		file         string
		lower, upper []float64
		kmax         float64 // times the mean spacing
		modes        int
		statistic    float64
	}{
		{"niti_centres.csv", []float64{30, 30, 0}, []float64{70, 70, 85}, 1.5, 59, 28.1},
		{"steel_ebsd.txt", []float64{-980, -880}, []float64{-20, -20}, 0.75, 125, 114.9},
	} {
		w := testkit.Must(window.NewBox(c.lower, c.upper))
		var coords []float64
		for line := range strings.Lines(string(testkit.Must(os.ReadFile(testkit.Measured(t, c.file))))) {
			var x []float64
			for _, field := range strings.Fields(strings.ReplaceAll(line, ",", " ")) {
				if v, err := strconv.ParseFloat(field, 64); err == nil {
					x = append(x, v)
				}
			}
			if len(x) >= w.Dim() && w.Contains(x[:w.Dim()]) {
				coords = append(coords, x[:w.Dim()]...)
			}
		}
		p := testkit.Must(pattern.New(coords, w))
		r := tested(p, options{KMax: c.kmax / p.Spacing()})
		if testkit.Close(t, c.file, r.Statistic, c.statistic, 0.05); r.NModes != c.modes || !r.Reject {
			t.Error(r)
		}
		t.Log(r)
	}
}
