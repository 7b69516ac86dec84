package spectrum_test

import (
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"hyperlat/core/internal/parallel"
	"hyperlat/core/internal/region"
	"hyperlat/core/internal/rng"
	"hyperlat/core/internal/testkit"
	"hyperlat/core/model"
	"hyperlat/core/pattern"
	. "hyperlat/core/spectrum"
	"hyperlat/core/window"
)

func checkIntensity(t *testing.T, p *pattern.Pattern, s *Spectrum) {
	t.Helper()
	origin, _ := p.Window().Bounds()
	for i := 0; i < len(s.Value); i += 1 + len(s.Value)/100 {
		want := power(directSum(p.Coords(), origin, s.K[i*s.Dim:][:s.Dim], flat)) / float64(p.Len())
		testkit.Close(t, fmt.Sprint("the intensity in ", p.Window()), s.Value[i], want, 1e-8*math.Sqrt(1+want))
	}
}

// TestWaveVectors compares with a search of all small indices, in the basis as given.
func TestWaveVectors(t *testing.T) {
	const kmax = 4.1
	for _, w := range []window.Window{
		cube(1, 30, true), cube(2, 12), cube(3, 7, true, false, true),
		testkit.Must(window.NewBox([]float64{1e9, -3e8}, []float64{1e9 + 40, -3e8 + 1.2})),
		testkit.Must(window.NewCell([][]float64{{10, 0}, {27, 8}}, []float64{-5, 3})),
		testkit.Must(window.NewCell([][]float64{{6, 1, 0}, {2, 7, -1}, {-4, 3, 5}}, nil)),
		testkit.Must(window.NewBall([]float64{3, 4}, 6)),
	} {
		p, d := poisson(w, 1), w.Dim()
		s := testkit.Must(ScatteringIntensity(ctx, p, ScatteringOptions{KMax: kmax}))
		checkIntensity(t, p, s)
		if warned := len(s.Warnings) > 0; warned != (region.Kind(w) == "ball" || s.KMin > kmax) {
			t.Errorf("%v: warnings %q", w, s.Warnings)
		}
		edges := region.FrameOf(w).Edges
		seen := map[[3]int]bool{}
		for k := range slices.Chunk(s.K, d) {
			var m, minus [3]int
			for a, edge := range edges {
				turns := floats.Dot(k, edge) / (2 * math.Pi)
				testkit.Close(t, "k·edge/2π", turns, math.Round(turns), 1e-12)
				m[a], minus[a] = int(math.Round(turns)), -int(math.Round(turns))
			}
			if seen[m] || m == minus || floats.Norm(k, 2) > kmax {
				t.Fatalf("%v: the mode %v is out of place", w, m)
			}
			seen[m], seen[minus] = true, true
		}
		var inverse mat.Dense
		if err := inverse.Inverse(mat.NewDense(d, d, slices.Concat(edges...))); err != nil {
			t.Fatal(err)
		}
		want, m, k := -1, mat.NewVecDense(d, nil), mat.NewVecDense(d, nil)
		for i := range int(math.Pow(61, float64(d))) {
			for a := range d {
				m.SetVec(a, 2*math.Pi*float64(i%61-30))
				i /= 61
			}
			if k.MulVec(&inverse, m); k.Norm(2) <= kmax {
				want++
			}
		}
		if len(seen) != want {
			t.Errorf("%v: %d wave vectors with their opposites, want %d", w, len(seen), want)
		}
	}
}

func TestBraggPeaks(t *testing.T) {
	var coords []float64
	for i := range 900 {
		coords = append(coords, float64(i/30)+0.3, float64(i%30)+0.6)
	}
	s := testkit.Must(ScatteringIntensity(ctx, testkit.Must(pattern.New(coords, cube(2, 30, true))), ScatteringOptions{KMax: 2 * math.Pi}))
	testkit.Close(t, "the two peaks on the bound", floats.Sum(s.Value), 2*900, 1e-5)
	testkit.Close(t, "all else", slices.Sorted(slices.Values(s.Value))[len(s.Value)-3], 0, 1e-14)
	testkit.Close(t, "kmin", s.KMin, 2*math.Pi/30, 1e-15)
}

func TestArbitraryWaveVectors(t *testing.T) {
	src := rng.New(2)
	for d := 1; d <= 3; d++ {
		p := poisson(cube(d, math.Pow(2000, 1/float64(d))), 3)
		for _, count := range []int{2, 3000} { // Direct, and by transform.
			k := make([]float64, count*d)
			for i := d; i < len(k); i++ {
				k[i] = 6*src.Float64() - 3
			}
			s := testkit.Must(ScatteringIntensity(ctx, p, ScatteringOptions{K: k}))
			checkIntensity(t, p, s)
			if !slices.Equal(s.K, k) || !strings.Contains(s.String(), "own scattering") {
				t.Errorf("the vectors should be kept, and k = 0 warned of:\n%v", s)
			}
		}
		fitting := testkit.Must(ScatteringIntensity(ctx, p, ScatteringOptions{KMax: 1}))
		if s := testkit.Must(ScatteringIntensity(ctx, p, ScatteringOptions{K: fitting.K})); len(s.Warnings) > 0 {
			t.Errorf("vectors that fit the box gave %q", s.Warnings)
		}
	}
}

func TestUnitsOriginAndThreadsChangeNothing(t *testing.T) {
	p := sample(model.GaussianLattice{Dim: 2, Sigma: 0.2}, cube(2, 24.5), 4)
	const scale = 3e-7
	coords := slices.Clone(p.Coords())
	floats.Scale(scale, coords)
	floats.AddConst(1e-3, coords)
	moved := testkit.Must(pattern.New(coords, testkit.Must(window.Transform(p.Window(), scale, []float64{1e-3, 1e-3}))))
	for name, opt := range allMethods {
		s := testkit.Must(StructureFactor(parallel.WithThreads(ctx, 1), p, opt))
		if other := testkit.Must(StructureFactor(parallel.WithThreads(ctx, 5), p, opt)); !reflect.DeepEqual(s.Value, other.Value) {
			t.Errorf("%s depends on the threads", name)
		}
		other := testkit.Must(StructureFactor(ctx, moved, opt))
		a, b := testkit.Must(s.Radial(ctx, RadialOptions{})), testkit.Must(other.Radial(ctx, RadialOptions{}))
		if !slices.Equal(a.Count, b.Count) || !floats.EqualApprox(a.Value, b.Value, 1e-7) {
			t.Errorf("%s depends on the unit or the origin", name)
		}
		testkit.Close(t, "kmin of "+name, other.KMin*scale, s.KMin, 1e-9)
	}
}
