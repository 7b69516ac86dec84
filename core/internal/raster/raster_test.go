package raster

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"reflect"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"hyperlat/core/internal/memory"
	"hyperlat/core/internal/parallel"
	"hyperlat/core/internal/rng"
	"hyperlat/core/internal/testkit"
)

// The shapes have odd, even and prime sides, and planes that are wider than a block.
var shapes = [][]int{{2}, {37}, {256}, {2, 2}, {12, 7}, {7, 12}, {130, 67}, {6, 5, 4}, {5, 6, 9}, {4, 4, 2}}

func noise(shape []int) *Grid {
	d := len(shape)
	g, random := &Grid{Shape: shape, Spacing: []float64{0.5, 0.7, 0.4}[:d], Origin: make([]float64, d), Periodic: []bool{false, true, false}[:d]}, rng.New(1)
	g.Count = g.Size()
	for range g.Count {
		g.Values = append(g.Values, random.Float64())
	}
	g.Mean = floats.Sum(g.Values) / float64(g.Count)
	return g
}

// direct returns Σ (f − mean) exp(−ik·x) over the voxels' centres.
func direct(g *Grid, k []float64) (sum complex128) {
	for i, v := range g.Values {
		phase := 0.0
		for a, n := range g.Shape {
			phase += k[a] * (float64(i/g.Stride(a)%n) + 0.5) * g.Spacing[a]
		}
		sum += cmplx.Rect(v-g.Mean, -phase)
	}
	return sum
}

func nearly(s, w Shell) bool {
	return floats.EqualApprox([]float64{s.Count, s.K, s.Value, s.Squares}, []float64{w.Count, w.K, w.Value, w.Squares}, 1e-11)
}

func TestVectorsAgainstDirectSums(t *testing.T) {
	defer func(before int) { bandBytes = before }(bandBytes)
	bandBytes = 100 // so that there are several passes
	for _, shape := range shapes {
		g := noise(shape)
		k, value, err := g.Vectors(t.Context(), math.Inf(1))
		// Each mode but 0 is listed, or its opposite is. With even sides, some are their own.
		own := 1
		for _, n := range shape {
			own *= 2 - n%2
		}
		if err != nil || len(value) != (g.Count+own)/2-1 {
			t.Fatalf("%v: got %d values, and %v", shape, len(value), err)
		}
		for i := 0; i < len(value); i += 1 + len(value)/100 {
			want := math.Pow(cmplx.Abs(direct(g, k[i*g.Dim():])), 2) * g.Voxel() / float64(g.Count)
			testkit.Close(t, fmt.Sprint(shape, k[i*g.Dim():][:g.Dim()]), value[i], want, 1e-12)
		}
		const kmax = 4.1
		width := 2 * math.Pi / slices.Max(g.Sides())
		want := map[float64]Shell{}
		for i, v := range value {
			if length := floats.Norm(k[i*g.Dim():][:g.Dim()], 2); length <= kmax {
				s := want[math.Round(length/width)]
				s.Add(Shell{1, length, v, v * v})
				want[math.Round(length/width)] = s
			}
		}
		shells := testkit.Must(g.Shells(t.Context(), kmax))
		testkit.Close(t, "the number of shells", float64(len(shells)), float64(len(want)), 0)
		for _, s := range shells {
			w := want[math.Round(s.K/s.Count/width)]
			if !nearly(s, w) {
				t.Errorf("%v: got the shell %v, want %v", shape, s, w)
			}
		}
	}
}

func TestFlagsGiveWhatTheirValuesGive(t *testing.T) {
	defer func(before int) { bandBytes = before }(bandBytes)
	bandBytes = 100 // so that flags are folded
	for _, shape := range [][]int{{8, 200}, {72, 3000}, {40, 12, 6}, {9, 8}} {
		numbers := noise(shape)
		flags := *numbers
		flags.Values = nil
		for i, v := range numbers.Values {
			numbers.Values[i], flags.Flags = math.Round(v), append(flags.Flags, v >= 0.5)
		}
		for _, kmax := range []float64{1, 4, 100} {
			got, want := testkit.Must(flags.Shells(t.Context(), kmax)), testkit.Must(numbers.Shells(t.Context(), kmax))
			if !slices.EqualFunc(got, want, nearly) {
				t.Errorf("%v: the shells up to %g differ", shape, kmax)
			}
		}
	}
}

func TestHarmonicsAgainstDirectSums(t *testing.T) {
	for _, shape := range shapes {
		g := noise(shape)
		degrees, m, k := make([]int, g.Dim()), make([]int, g.Dim()), make([]float64, g.Dim())
		for a, n := range shape {
			degrees[a] = (n - 1) / 2
		}
		s, random := testkit.Must(g.Harmonics(t.Context(), degrees)), rng.New(2)
		for range 30 {
			for a, side := range g.Sides() {
				m[a] = random.IntN(2*degrees[a]+1) - degrees[a]
				k[a] = math.Pi * float64(m[a]) * float64(1+Bit(g.Periodic[a])) / side
			}
			testkit.Close(t, fmt.Sprint(shape, m), cmplx.Abs(s.At(m...)-direct(g, k)), 0, 1e-10)
		}
	}
}

func TestThreadsAndCancellation(t *testing.T) {
	g := noise([]int{40, 30, 50})
	one, three := parallel.WithThreads(t.Context(), 1), parallel.WithThreads(t.Context(), 3)
	if !reflect.DeepEqual(testkit.Must(g.Shells(one, 7)), testkit.Must(g.Shells(three, 7))) {
		t.Error("the shells depend on the threads")
	}
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := g.Shells(ended, 7); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestTextureFindsBalls(t *testing.T) {
	const side, radius = 60, 14.3
	for d := 1; d <= 3; d++ {
		g := &Grid{Shape: slices.Repeat([]int{side}, d), Spacing: slices.Repeat([]float64{2}, d), Periodic: make([]bool, d)}
		g.Count = g.Size()
		for i := range g.Count {
			square := 0.0
			for a := range d {
				square += math.Pow(float64(i/g.Stride(a)%side)-29.8, 2)
			}
			g.Flags = append(g.Flags, square > radius*radius) // Which phase is which does not matter.
			g.Mean += float64(Bit(g.Flags[i])) / float64(g.Count)
		}
		// A row has one pair fewer than voxels, and the ball is rough.
		testkit.Close(t, "the spacing", testkit.Must(g.Texture(t.Context())).Grain, 2*side, 0.03*2*side)
	}
}

func BenchmarkShells(b *testing.B) {
	const n = 512
	g := &Grid{Shape: []int{n, n, n}, Spacing: []float64{1, 1, 1}, Periodic: make([]bool, 3), Flags: memory.Large[bool](n * n * n), Mean: 0.5, Count: n * n * n}
	random := rng.New(1)
	for i := range g.Flags {
		g.Flags[i] = random.Uint64()%2 == 0
	}
	for b.Loop() {
		testkit.Must(g.Shells(parallel.WithThreads(b.Context(), 1), math.Pi))
	}
}
