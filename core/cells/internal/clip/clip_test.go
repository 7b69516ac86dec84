package clip

import (
	"context"
	"math"
	"slices"
	"testing"

	"hyperlat/core/cells/internal/sites"
	"hyperlat/core/internal/parallel"
	"hyperlat/core/internal/rng"
	"hyperlat/core/internal/testkit"
	"hyperlat/core/window"
)

// BenchmarkLaguerre is for profiles: the cells of 10⁵ random points with random radii.
func BenchmarkLaguerre(b *testing.B) {
	const n = 100_000
	side, random := math.Cbrt(n), rng.New(1)
	space := sites.NewSpace(testkit.Must(window.NewBox([]float64{0, 0, 0}, []float64{side, side, side}, true)))
	all := make([]sites.Site, n)
	for i := range all {
		radius := (0.2 + 0.4*random.Open()) / space.Unit
		all[i] = sites.Site{At: space.Local([]float64{side * random.Open(), side * random.Open(), side * random.Open()}), W: radius * radius, ID: int32(i)}
	}
	ctx := parallel.WithThreads(context.Background(), 1)
	for b.Loop() {
		volume := 0.0
		err := Each(ctx, space, slices.Clone(all), func(_ int, c *Cell) error {
			if !c.Empty && c.Diameter(ctx) > 0 {
				volume += c.Volume
			}
			return nil
		})
		if err != nil {
			b.Fatal(err)
		}
		testkit.Close(b, "volume", volume/space.Edges.Det(), 1, 1e-12)
	}
}
