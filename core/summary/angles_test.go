package summary

import (
	"math"
	"math/rand/v2"
	"testing"

	"hyperlat/core/internal/testkit"
	"hyperlat/core/pattern"
	"hyperlat/core/window"
)

func TestProjectedAnglesAreThoseOfADirectSearch(t *testing.T) {
	const n = 200
	random, coords := rand.New(rand.NewPCG(1, 2)), make([]float64, 3*n)
	for i := range coords {
		coords[i] = random.Float64()
	}
	torus := testkit.Must(window.NewBox([]float64{0, 0, 0}, []float64{1, 1, 1}, true))
	a := testkit.Must(NeighborAngles(t.Context(), testkit.Must(pattern.New(coords, torus)), NeighborAnglesOptions{Projected: true}))
	for plane, axes := range [][2]int{{0, 1}, {0, 2}, {1, 2}} {
		for i := range n {
			least, want := math.Inf(1), 0.0
			for j := range n {
				x := math.Remainder(coords[3*j+axes[0]]-coords[3*i+axes[0]], 1)
				y := math.Remainder(coords[3*j+axes[1]]-coords[3*i+axes[1]], 1)
				if j != i && math.Hypot(x, y) < least {
					least, want = math.Hypot(x, y), math.Mod(math.Atan2(y, x)+2*math.Pi, 2*math.Pi)
				}
			}
			testkit.Close(t, "the angle in "+a.Planes[plane].Plane, a.Planes[plane].Angles[i], want, 1e-9)
		}
	}
}
