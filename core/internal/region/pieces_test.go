package region_test

import (
	"math"
	"slices"
	"testing"

	"hyperlat/core/internal/region"
	"hyperlat/core/internal/testkit"
	"hyperlat/core/window"
)

func TestPiecesLieInsideApartAndFillMost(t *testing.T) {
	discs := make([]bool, 120*120)
	for i := range discs {
		discs[i] = math.Hypot(float64(i/120%40)-19.5, float64(i%40)-19.5) < 18
	}
	for name, w := range map[string]window.Window{
		"nine discs": testkit.Must(window.NewMask(discs, []int{120, 120}, []float64{1}, nil)),
		"diamond":    testkit.Must(window.NewPolygon([]float64{0, 5, 5, 0, 10, 5, 5, 10})),
		"frame":      testkit.Must(window.NewPolygon([]float64{0, 0, 9, 0, 9, 9, 0, 9}, []float64{3, 3, 6, 3, 6, 6, 3, 6})),
	} {
		pieces := testkit.Must(region.Pieces(t.Context(), w, []int{0, 1}))
		volume := 0.0
		for i, piece := range pieces {
			volume += piece.Volume()
			for x := range slices.Chunk(region.Probes(piece, 500), 2) {
				if !w.Contains(x) || slices.ContainsFunc(pieces[:i], func(other window.Window) bool { return other.Contains(x) }) {
					t.Fatalf("%s: %v of piece %d is outside, or in another piece", name, x, i)
				}
			}
		}
		// The largest box alone holds at most half of each.
		if volume < 0.75*w.Volume() {
			t.Errorf("%s: the pieces fill %.2f", name, volume/w.Volume())
		}
	}
}
