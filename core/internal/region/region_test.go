package region_test

import (
	"math"
	"slices"
	"testing"

	"hyperlat/core/internal/region"
	"hyperlat/core/internal/region/regiontest"
	"hyperlat/core/internal/testkit"
	"hyperlat/core/window"
)

func TestInscribedBox(t *testing.T) {
	largest := map[string]float64{"rectangle": 80, "disc": 50, "ball": 1000 / math.Sqrt(27), "cylinder": 400}
	for _, w := range regiontest.Windows() {
		box := testkit.Must(region.InscribedBox(t.Context(), w.Window))
		for x := range slices.Chunk(regiontest.Uniform(box, 20000, 1), w.Dim()) {
			if !w.Contains(x) {
				t.Fatalf("%s: %v of %v is outside", w.Name, x, box)
			}
		}
		if want, known := largest[w.Name]; known {
			testkit.Close(t, w.Name, box.Volume(), want, 1e-10)
		} else if box.Volume() < 0.25*w.Volume() {
			t.Errorf("%s: %v is small", w.Name, box)
		}
	}
	// Half of a right triangle, and all but the slant of a sheared cell.
	for want, w := range map[float64]window.Window{
		3:  testkit.Must(window.NewPolygon([]float64{0, 0, 3, 0, 0, 4})),
		40: testkit.Must(window.NewCell([][]float64{{10, 0}, {2, 5}}, nil)),
	} {
		testkit.Close(t, w.String(), testkit.Must(region.InscribedBox(t.Context(), w)).Volume(), want, 1e-4)
	}
}

func TestSharesAndProbesAgreeWithUniformPoints(t *testing.T) {
	const n = 20000
	for _, w := range regiontest.Windows() {
		frame := region.FrameOf(w.Window)
		for _, points := range [][]float64{regiontest.Uniform(w.Window, n, 2), region.Probes(w.Window, n)} {
			for a := range w.Dim() {
				below := 0
				for x := range slices.Chunk(points, w.Dim()) {
					if frame.Slab(a, 10, x) < 3 {
						below++
					}
				}
				testkit.Rate(t, w.Name, below, n, frame.Share(a, 0.3))
				testkit.Close(t, w.Name, frame.Share(a, 1)-frame.Share(a, 0), 1, 1e-12)
			}
		}
	}
}
