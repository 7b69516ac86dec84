package planar

import (
	"fmt"
	"math"
	"testing"

	"hyperlat/core/internal/rng"
	"hyperlat/core/internal/testkit"
)

// The sweep and the index sum chords; the pieces use Green's theorem.
func TestThreeFormsOfTheCovarianceAgree(t *testing.T) {
	s := rng.New(1)
	ragged := func(n int, x, radius float64) (ring []float64) {
		for i := range n {
			sin, cos := math.Sincos(2 * math.Pi * float64(i) / float64(n))
			r := radius * (1 + 0.2*s.Float64())
			ring = append(ring, x+r*cos, r*sin)
		}
		return ring
	}
	// Stairs have parallel edges, which a rotation leaves all but parallel.
	stairs := func(angle float64) (ring []float64) {
		sin, cos := math.Sincos(angle)
		add := func(x, y int) {
			ring = append(ring, (float64(x)*cos-float64(y)*sin)/4, (float64(x)*sin+float64(y)*cos)/4)
		}
		add(0, 0)
		for i := range 40 {
			add(40-i, i)
			add(40-i, i+1)
		}
		add(0, 40)
		return ring
	}
	for _, rings := range [][][]float64{{ragged(150, 0, 5), ragged(20, 2, 1), ragged(9, -2, 0.3)}, {stairs(0)}, {stairs(0.7)}} {
		var named []Ring
		for k, ring := range rings {
			named = append(named, Ring{Vertices: ring, Hole: k > 0})
		}
		p := testkit.Must(New(t.Context(), named, 0))
		for _, reach := range []float64{0.9, 2.5} {
			index := testkit.Must(p.Index(t.Context(), reach))
			piecewise := testkit.Must(index.Piecewise(t.Context(), reach))
			for i := range 1500 {
				h := []float64{reach * 1.4 * (s.Float64() - 0.5), reach * 1.4 * (s.Float64() - 0.5)}
				for a := range i % 3 {
					h[a] = math.Trunc(8*h[a]) / 8
				}
				want := p.Covariance(h[0], h[1])
				testkit.Close(t, "the index", index.Covariance(h), want, 1e-13*p.Area)
				if testkit.Close(t, "the pieces", piecewise(h), want, 1e-12*p.Area); t.Failed() {
					t.Fatalf("at %v, with %d edges", h, len(p.edges))
				}
			}
		}
	}
}

func TestRasterIsNearTheExactCovariance(t *testing.T) {
	testkit.Slow(t)
	random := rng.New(2)
	var ring []float64
	for i := range 20000 {
		angle := 2 * math.Pi * float64(i) / 20000
		radius := 100 + 20*math.Sin(7*angle) + random.Float64()/2
		ring = append(ring, radius*math.Cos(angle), radius*math.Sin(angle)/3)
	}
	p := testkit.Must(New(t.Context(), []Ring{{Vertices: ring}}, 0))
	var some []float64
	for i := 0; i < len(ring); i += 20 {
		some = append(some, ring[i], ring[i+1])
	}
	if coarse := testkit.Must(New(t.Context(), []Ring{{Vertices: some}}, 0)); coarse.Intricate(10) || !p.Intricate(10) {
		t.Error("the image must stand in for a polygon of very many edges only")
	}
	at := testkit.Must(p.Raster(t.Context(), 10))
	for _, h := range [][]float64{{0, 0}, {0.02, 0.01}, {0.1, -0.1}, {0, 0.5}, {-2, 1}, {10, 0}, {-6, -8}} {
		// Detail finer than a pixel, which is 0.07 wide, matters to the shortest shifts.
		testkit.Close(t, fmt.Sprint("c", h), at(h)/p.Covariance(h[0], h[1]), 1, min(5e-3, 2e-4/math.Hypot(h[0], h[1])+2e-4))
	}
}
