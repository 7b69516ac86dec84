package pointio_test

import (
	"context"
	"errors"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"testing"

	"hyperlat/core/internal/testkit"
	"hyperlat/core/pattern"
	"hyperlat/core/pointio"
	"hyperlat/core/window"
)

func TestWrittenFilesReadBackExactly(t *testing.T) {
	ctx, random := context.Background(), rand.New(rand.NewPCG(1, 2))
	speckle := make([]bool, 120*100)
	for i := range speckle {
		speckle[i] = random.IntN(3) > 0
	}
	for _, spec := range []window.Spec{
		{Type: "box", Lower: []float64{-1e-9}, Upper: []float64{3e-7}},
		{Type: "box", Lower: []float64{0, 1e9, 0.1}, Upper: []float64{1.0 / 3, 2e9, 1e30}, Periodic: []bool{true, false, true}},
		{Type: "ball", Center: []float64{1, 2}, Radius: 0.7},
		{Type: "cylinder", Center: []float64{1, 2, 3}, Radius: 2, Height: 0.3},
		{Type: "polygon", Vertices: []float64{0, 0, 9, 0, 0, 9}, Holes: [][]float64{{1, 1, 2, 1, 1, 2}}},
		{Type: "mask", Inside: speckle, Shape: []int{120, 100}, Spacing: []float64{0.1}},
		{Type: "cell", Basis: [][]float64{{2, 0}, {1, 3}}},
	} {
		w := testkit.Must(window.New(spec))
		lower, upper := w.Bounds()
		for _, n := range []int{0, 1, 40} {
			var coords []float64
			for x := make([]float64, w.Dim()); len(coords) < n*len(x); {
				for a := range x {
					x[a] = lower[a] + random.Float64()*(upper[a]-lower[a])
				}
				if w.Contains(x) {
					coords = append(coords, x...)
				}
			}
			p := testkit.Must(pattern.New(coords, w))
			for name, opt := range map[string]options{"a.csv": {}, "a.tsv": {}, "a.txt.gz": {}, "a.npy": {Window: w}} {
				path := filepath.Join(t.TempDir(), name)
				if err := pointio.Write(ctx, path, p, "simulated\nwindow: \"y x"); err != nil {
					t.Fatal(err)
				}
				q, err := pointio.Read(ctx, path, opt)
				if err != nil || !slices.Equal(q.Coords(), coords) || !reflect.DeepEqual(q.Window().Spec(), w.Spec()) || q.Warnings() != nil {
					t.Fatalf("%v as %s came back as %v, %v", p, name, q, err)
				}
			}
		}
	}
}

func TestWholeNumbersThatCountAreStillOurCoordinates(t *testing.T) {
	for _, w := range []window.Window{box(9), box(9, 9)} {
		coords := []float64{0, 5, 1, 5, 2, 5}
		path := filepath.Join(t.TempDir(), "a.csv")
		if err := pointio.Write(context.Background(), path, testkit.Must(pattern.New(coords, w))); err != nil {
			t.Fatal(err)
		}
		expect(t, string(testkit.Must(os.ReadFile(path))), options{}, coords...)
	}
}

func TestAFailedWriteLeavesTheOldFile(t *testing.T) {
	path, failure := save(t, "old.csv", "old"), errors.New("failure")
	err := pointio.WriteFile(path, func(w io.Writer) error {
		testkit.Must(w.Write(make([]byte, 1<<20)))
		return failure
	})
	if left := testkit.Must(os.ReadDir(filepath.Dir(path))); err != failure || len(left) != 1 || string(testkit.Must(os.ReadFile(path))) != "old" {
		t.Errorf("got %v, and the files %v", err, left)
	}
	p := testkit.Must(pattern.New(nil, box(1)))
	testkit.Refused(t, pointio.Write(context.Background(), filepath.Join(path, "a.csv"), p), "cannot write", "a.csv")
	testkit.Refused(t, pointio.Write(context.Background(), path+".xlsx", p), ".xlsx", ".npy")
}
