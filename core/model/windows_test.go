package model

import (
	"math"
	"slices"
	"testing"

	"hyperlat/core/internal/linear"
	"hyperlat/core/internal/pairs"
	"hyperlat/core/internal/testkit"
	"hyperlat/core/pattern"
	"hyperlat/core/window"
)

// assortedWindows returns a torus and an open box of the given side, and beyond
// one dimension a mixed box, a triclinic cell and a ball, away from the origin.
func assortedWindows(d int, side float64) []window.Window {
	windows := []window.Window{cube(d, side, true), cube(d, side)}
	if d == 1 {
		return windows
	}
	corner := []float64{-100, 7, 0.5}[:d]
	basis := [][]float64{{side, 1, 0}, {-2, side, 1}, {3, 1, side}}[:d]
	for a := range basis {
		basis[a] = basis[a][:d]
	}
	return append(windows, cube(d, side, []bool{false, true, false}[:d]...),
		testkit.Must(window.NewCell(basis, corner)), testkit.Must(window.NewBall(corner, side/2)))
}

// torusModes returns wave vectors of the periodic cube, one for each multiple of 2π/side.
func torusModes(d int, side float64, multiples ...float64) (k []float64) {
	for i, n := range multiples {
		for _, v := range []float64{n, float64(i % 2), float64(i % 3)}[:d] {
			k = append(k, 2*math.Pi*v/side)
		}
	}
	return k
}

// closestPair returns the least distance between two points, or limit if that is less.
func closestPair(t *testing.T, p *pattern.Pattern, limit float64) float64 {
	t.Helper()
	least := limit
	err := pairs.Each(background, pairs.Set{Coords: p.Coords(), Dim: p.Dim(), Periods: p.Window().Periods()}, limit, func(b *pairs.Batch) {
		least = min(least, slices.Min(b.Distance))
	})
	if err != nil {
		t.Fatal(err)
	}
	return least
}

// checkEdges compares the intensity within depth of the lower and upper faces
// of an open cube, and in all of it, with the model's.
func checkEdges(t *testing.T, m Model, side, depth float64, n int) {
	t.Helper()
	info := testkit.Must(Describe(m))
	want := slices.Repeat([]float64{info.Intensity}, 3)
	checkMeans(t, "intensity at two faces, then overall", m, cube(info.Dim, side), n, want, func(p *pattern.Pattern) []float64 {
		got, weight := []float64{0, 0, p.Intensity()}, side/depth/p.Window().Volume()
		for x := range slices.Chunk(p.Coords(), info.Dim) {
			if x[0] < depth {
				got[0] += weight
			}
			if x[info.Dim-1] > side-depth {
				got[1] += weight
			}
		}
		return got
	})
}

// checkUnbiasedS is checkS with the mean count in place of N, whose own
// fluctuation would bias the estimate for a clustered pattern.
func checkUnbiasedS(t *testing.T, m Model, w window.Window, n int, k []float64) {
	t.Helper()
	intensity := testkit.Must(Describe(m)).Intensity
	checkMeans(t, "S", m, w, n, testkit.Must(StructureFactorAt(background, m, k)), func(p *pattern.Pattern) []float64 {
		return multiplied(scattering(p, k), p.Intensity()/intensity)
	})
}

// checkShells compares the model's g, integrated over the shells between
// consecutive edges, with the pairs that samples have there.
func checkShells(t *testing.T, m Model, w window.Window, n int, edges ...float64) {
	t.Helper()
	info := testkit.Must(Describe(m))
	const steps = 64
	want := make([]float64, len(edges)-1)
	for j := range want {
		r, step := make([]float64, steps), (edges[j+1]-edges[j])/steps
		for i := range r {
			r[i] = edges[j] + (float64(i)+0.5)*step
		}
		for i, g := range testkit.Must(PairCorrelation(background, m, r)) {
			want[j] += g * step * []float64{2, 2 * math.Pi * r[i], 4 * math.Pi * r[i] * r[i]}[info.Dim-1]
		}
	}
	checkMeans(t, "∫g over a shell", m, w, n, want, func(p *pattern.Pattern) []float64 {
		d, set := info.Dim, pairs.Set{Coords: p.Coords(), Dim: info.Dim, Periods: w.Periods()}
		return testkit.Must(pairs.Accumulate(background, set, edges[len(want)], len(want), func(sums []float64, b *pairs.Batch) {
			for h := range slices.Chunk(b.Delta, d) {
				if j, _ := slices.BinarySearch(edges, linear.VectorOf(h).Norm()); j > 0 && j <= len(want) {
					sums[j-1] += 2 / (w.SetCovariance(h) * info.Intensity * info.Intensity)
				}
			}
		}))
	})
}
