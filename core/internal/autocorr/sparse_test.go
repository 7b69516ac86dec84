package autocorr

import (
	"math"
	"testing"

	"hyperlat/core/internal/rng"
	"hyperlat/core/internal/testkit"
)

func TestSparseSumsEqualTheTransforms(t *testing.T) {
	random := rng.New(1)
	for trial := range 200 {
		s, size := Sparse{Count: 1 + random.IntN(60), Mean: random.Float64()}, 1
		for range 1 + trial%3 {
			n := 1 + random.IntN(12)
			if len(s.Shape) == 2 {
				n += random.IntN(100) // for several strips
			}
			s.Shape, s.Reach, s.Periodic = append(s.Shape, n), append(s.Reach, random.IntN(n)), append(s.Periodic, random.IntN(2) == 0)
			size *= n
		}
		dense, places := make([]float64, size), make([][]int, s.Count)
		for i := range places {
			at := 0
			for _, n := range s.Shape {
				places[i] = append(places[i], random.IntN(n))
				at = at*n + places[i][len(places[i])-1]
			}
			s.Weights = append(s.Weights, random.Float64()-0.3)
			dense[at] += s.Weights[i]
		}
		s.Place = func(i, axis int) int { return places[i][axis] }
		want := testkit.Must(Lags(t.Context(), Array{s.Shape, s.Periodic, func(row int, dst []float64) {
			for j := range dst {
				dst[j] = dense[row*len(dst)+j] - s.Mean
			}
		}}, s.Reach))
		for i, got := range testkit.Must(s.Lags(t.Context())) {
			if math.Abs(got-want[i]) > 1e-10 {
				t.Fatalf("shape %v, periodic %v, reach %v: value %d is %g, not %g", s.Shape, s.Periodic, s.Reach, i, got, want[i])
			}
		}
	}
}
