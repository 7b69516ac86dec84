package matching

import (
	"context"
	"math"
	"slices"
	"testing"

	"hyperlat/core/internal/linear"
	"hyperlat/core/internal/parallel"
	"hyperlat/core/internal/rng"
	"hyperlat/core/internal/testkit"
)

// distances returns the distance on the torus between any two places, by trying images.
func distances(d int, periods linear.Matrix) func(x, y linear.Vector) float64 {
	dual := periods.Dual()
	images := []linear.Vector{{}}
	for a := range d {
		for _, v := range images {
			images = append(images, v.Plus(1, periods[a]), v.Plus(-1, periods[a]))
		}
	}
	return func(x, y linear.Vector) float64 {
		h := x.Plus(-1, y)
		for a := range d {
			h = h.Plus(-math.Round(h.Dot(dual[a])), periods[a])
		}
		least := math.Inf(1)
		for _, v := range images {
			least = min(least, h.Plus(1, v).Norm())
		}
		return least
	}
}

func TestNoPairIsUnstable(t *testing.T) {
	testkit.Slow(t)
	far, short := 0, 0
	for _, rows := range [][][]float64{
		{{300}}, {{1}}, {{18, 0}, {0, 16}}, {{2, 0}, {0, 60}}, {{-14, 5}, {3, 13}},
		{{5, 0, 0}, {0, 5, 0}, {0, 0, 6}}, {{5, 1, -1}, {2, 5, 0}, {-1, 1, 4}}, {{2, 0, 0}, {0, 2, 0}, {0, 0, 30}},
	} {
		d, periods := len(rows), linear.MatrixOf(rows)
		distance := distances(d, periods)
		for i, rho := range []float64{1.001, 1.01, 1.03, 1.2, 3} {
			g, seed := NewGrid(d, periods, rho), rng.Derive(1, uint64(i), uint64(periods.Det()*periods.Det()))
			testkit.Close(t, "sites", float64(g.sites), math.Abs(periods.Det()), 0)
			coords, complete, err := g.Match(context.Background(), seed)
			if err != nil {
				t.Fatal(err)
			}
			var sites, points []linear.Vector
			for site := range g.sites {
				u, v, w := g.position(site)
				sites = append(sites, linear.Vector{float64(u), float64(v), float64(w)})
				key := rng.At(seed, uint64(site))
				for j := range g.count(key) {
					x, y, z := offset(d, rng.At(key, uint64(j)))
					points = append(points, sites[site].Plus(1, linear.Vector{x, y, z}))
				}
			}
			// The distance from each site and each point to its partner.
			ofSite, ofPoint := slices.Repeat([]float64{math.Inf(1)}, len(sites)), slices.Repeat([]float64{math.Inf(1)}, len(points))
			for s, site := range sites {
				partner := linear.VectorOf(coords[s*d:][:d])
				if math.IsNaN(partner[0]) {
					continue
				}
				p := slices.IndexFunc(points, func(x linear.Vector) bool { return distance(x, partner) < 1e-10 })
				if p < 0 || !math.IsInf(ofPoint[p], 1) {
					t.Fatalf("%v, ρ = %g: site %d has the partner %v, which is no free Poisson point", rows, rho, s, partner)
				}
				if ofSite[s] = distance(site, partner); ofSite[s] > g.reach {
					far++
				}
				ofPoint[p] = ofSite[s]
			}
			if complete != (len(points) >= len(sites)) {
				t.Errorf("%v, ρ = %g: complete is %v with %d points for %d sites", rows, rho, complete, len(points), len(sites))
			} else if !complete {
				short++
			}
			for s, site := range sites {
				for p, point := range points {
					if distance(site, point) < min(ofSite[s], ofPoint[p])-1e-10 {
						t.Fatalf("%v, ρ = %g: site %v and point %v are an unstable pair", rows, rho, site, point)
					}
				}
			}
		}
	}
	if far == 0 || short == 0 {
		t.Errorf("the cases had %d distant partners and %d tori short of points; both need testing", far, short)
	}
}

func TestCountsArePoisson(t *testing.T) {
	for _, rho := range []float64{1.01, 3, MaxRho} {
		g := NewGrid(1, linear.Identity(), rho)
		var counts, squares []float64
		for i := range uint64(100000) {
			n := float64(g.count(rng.At(rng.Derive(2), i)))
			counts, squares = append(counts, n), append(squares, (n-rho)*(n-rho))
		}
		testkit.Mean(t, "count", counts, rho)
		testkit.Mean(t, "squared deviation", squares, rho)
		if len(g.tail) > indexMask {
			t.Errorf("a cube can hold %d points, more than can be numbered", len(g.tail))
		}
	}
}

func TestThreadsChangeNothing(t *testing.T) {
	g := NewGrid(2, linear.MatrixOf([][]float64{{200, 0}, {0, 200}}), 1.02)
	var results [2][]float64
	for i := range results {
		var err error
		if results[i], _, err = g.Match(parallel.WithThreads(context.Background(), 1+3*i), rng.Derive(3)); err != nil {
			t.Fatal(err)
		}
	}
	if !slices.Equal(results[0], results[1]) {
		t.Error("the matching depends on the number of threads")
	}
}
