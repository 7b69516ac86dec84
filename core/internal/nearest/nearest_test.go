package nearest

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"

	"hyperlat/core/internal/pairs"
	"hyperlat/core/internal/region/regiontest"
	"hyperlat/core/internal/testkit"
)

// The cell lists of package pairs are an independent search.
func TestAgreesWithCellLists(t *testing.T) { testkit.EachLevel(t, agreesWithCellLists) }

func agreesWithCellLists(t *testing.T) {
	for _, w := range regiontest.Windows() {
		for _, n := range []int{1, 17, 33, 400} {
			const limit = 3
			d := w.Dim()
			set := pairs.Set{Coords: regiontest.Uniform(w.Window, n, 1), Dim: d, Periods: w.Periods()}
			want, counts := make([]float64, n), make([]int, n)
			floats.AddConst(math.Inf(1), want)
			err := pairs.Each(t.Context(), set, limit, func(b *pairs.Batch) {
				for k, j := range b.J {
					want[b.I], want[j] = min(want[b.I], b.Distance[k]), min(want[j], b.Distance[k])
					counts[b.I]++
					counts[j]++
				}
			})
			for i, got := range testkit.Must(Distances(t.Context(), set, nil, limit)) {
				testkit.Close(t, w.Name+", by the grid", got, want[i], 1e-13)
			}
			tree := testkit.Must(New(t.Context(), testkit.Must(set, err)))
			places := regiontest.Uniform(w.Window, 50, 2)
			for i, got := range testkit.Must(Distances(t.Context(), set, places, limit)) {
				testkit.Close(t, w.Name+", from a place", got, testkit.Must(tree.Nearest(t.Context(), places[i*d:][:d], limit))[0].Distance, 1e-13)
			}
			for i, got := range testkit.Must(tree.Neighbors(t.Context(), limit)) {
				testkit.Close(t, w.Name, got.Distance, want[i], 1e-13)
				if counts[i] > 0 {
					testkit.Close(t, w.Name, floats.Norm(got.Delta[:], 2), want[i], 1e-13)
				}
				testkit.Close(t, "points within", float64(len(tree.Within(nil, set.Coords[i*d:][:d], limit))), float64(counts[i]+1), 0)
			}
		}
	}
}

// So many points fill several bands of the grid, and several parts of its sort. A void and a lump
// send some searches beyond the touching cells, and some rows beyond one step of the kernels.
func TestLargeGridAgreesWithTheTree(t *testing.T) {
	const n = 70_000
	for d := 1; d <= 3; d++ {
		random, coords := rand.New(rand.NewPCG(1, 2)), make([]float64, n*d)
		for i := range coords {
			coords[i] = random.Float64()
			if coords[i] > 0.9 && coords[i] < 0.97 {
				coords[i] -= 0.3
			}
		}
		set, places := pairs.Set{Coords: coords, Dim: d}, make([]float64, 1000*d)
		for i := range places {
			places[i] = 1.1*random.Float64() - 0.05
		}
		g, tree := testkit.Must(newGrid(t.Context(), set)), testkit.Must(New(t.Context(), set))
		limit := 3 * g.side
		neighbours, nearest := testkit.Must(tree.Neighbors(t.Context(), limit)), testkit.Must(tree.Nearest(t.Context(), places, limit))
		testkit.EachLevel(t, func(t *testing.T) {
			for i, got := range testkit.Must(g.distances(t.Context(), nil, limit)) {
				testkit.Close(t, "from a point", got, neighbours[i].Distance, 1e-15)
			}
			for i, got := range testkit.Must(g.distances(t.Context(), places, limit)) {
				testkit.Close(t, "from a place", got, nearest[i].Distance, 1e-15)
			}
		})
	}
}

// A quadratic search would take minutes.
func TestDuplicatesAndATightCluster(t *testing.T) {
	const n = 300_000
	coords := make([]float64, 2*n)
	for i := n / 2; i < n; i++ {
		coords[2*i], coords[2*i+1] = 0x1p-40*float64(i), 1
	}
	tree := testkit.Must(New(t.Context(), pairs.Set{Coords: coords, Dim: 2}))
	for i, got := range testkit.Must(tree.Neighbors(t.Context(), 5)) {
		if want := 0x1p-40 * coords[2*i+1]; got.Distance != want {
			t.Fatalf("point %d has its neighbour at %g, want %g", i, got.Distance, want)
		}
	}
}
