package clip

import (
	"context"
	"math"
	"math/bits"
	"slices"
	"testing"

	"hyperlat/core/cells/internal/seeds"
	"hyperlat/core/internal/parallel"
	"hyperlat/core/internal/rng"
	"hyperlat/core/internal/simd"
	"hyperlat/core/internal/testkit"
	"hyperlat/core/window"
)

// Rounding could put any of the vertices beyond a plane, even opposite corners of a face.
func TestAnyCutLeavesASolid(t *testing.T) {
	testkit.EachLevel(t, func(t *testing.T) {
		for beyond := 1; beyond < 255; beyond++ {
			b := &body{dim: 3}
			b.reserve(startRoom)
			b.start(&unitSlabs, &seeds.Vector{}, &seeds.Vector{1, 1, 1}, &[3]int32{})
			for i := range b.vertices {
				b.vertices[i].x = float64(beyond >> i & 1)
			}
			b.planes = append(b.planes, plane{nx: 1, h: 0.5})
			b.cut(&kernels[simd.Active], int32(bits.TrailingZeros(uint(beyond))), slack)
			left := 0
			for at := b.next(0); at < len(b.vertices); at, left = b.next(at+1), left+1 {
				v := &b.vertices[at]
				for k, edge := range v.twin[:3] {
					u := &b.vertices[edge>>2]
					if u.face[gone] != 0 || u.twin[edge&3] != int32(4*at+k) || u.face[before(edge)] != v.face[k] {
						t.Fatalf("with the corners %08b beyond, edge %d of vertex %d is torn", beyond, k, at)
					}
				}
			}
			testkit.Close(t, "the count of vertices", float64(b.left), float64(left), 0)
		}
	})
}

// BenchmarkLaguerre is for profiles: the cells of 10⁵ random points with random radii.
func BenchmarkLaguerre(b *testing.B) {
	const n = 100_000
	side, random := math.Cbrt(n), rng.New(1)
	space := seeds.NewSpace(testkit.Must(window.NewBox([]float64{0, 0, 0}, []float64{side, side, side}, true)))
	all := make([]seeds.Site, n)
	for i := range all {
		radius := (0.2 + 0.4*random.Open()) / space.Unit
		all[i] = seeds.Site{At: space.Local([]float64{side * random.Open(), side * random.Open(), side * random.Open()}), W: radius * radius, ID: int32(i)}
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
