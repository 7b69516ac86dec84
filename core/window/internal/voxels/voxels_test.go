package voxels

import (
	"math"
	"slices"
	"testing"

	"hyperlat/core/internal/rng"
	"hyperlat/core/internal/testkit"
)

func TestPorousSetsAgainstEveryVoxel(t *testing.T) {
	s, shape, side := rng.New(1), []int{7, 9, 11}, []float64{1.3, 1, 0.7}
	for _, fill := range []float64{0.03, 0.1, 0.5, 0.98} {
		inside := make([]bool, 7*9*11)
		at := func(i int) [3]int { return [3]int{i / 99, i / 11 % 9, i % 11} }
		for i := range inside {
			inside[i] = s.Float64() < fill
		}
		set := testkit.Must(New(inside, shape, side))
		if !slices.Equal(set.Flags(), inside) {
			t.Error("the flags changed")
		}
		overlaps := map[[3]int]float64{}
		for i := range inside {
			for j := range inside {
				if p, q := at(i), at(j); inside[i] && inside[j] {
					overlaps[[3]int{q[0] - p[0], q[1] - p[1], q[2] - p[2]}]++
				}
			}
		}
		reach := math.Inf(1)
		for i := range 23 * 23 * 23 {
			lag := [3]int{i/23/23 - 11, i/23%23 - 11, i%23 - 11}
			if testkit.Close(t, "the overlap", set.overlap(lag), overlaps[lag], 0); overlaps[lag] == 0 {
				reach = min(reach, math.Hypot(math.Hypot(1.3*float64(lag[0]), float64(lag[1])), 0.7*float64(lag[2])))
			}
		}
		testkit.Close(t, "the reach", testkit.Must(set.Reach(t.Context())), reach, 1e-12)
		for range 200 {
			x, want := [3]float64{7 * s.Float64(), 9 * s.Float64(), 11 * s.Float64()}, math.Inf(1)
			for i := range inside {
				distance := 0.0
				for a, v := range at(i) {
					want = min(want, side[a]*x[a], side[a]*(float64(shape[a])-x[a]))
					distance = math.Hypot(distance, side[a]*max(math.Abs(x[a]-float64(v)-0.5)-0.5, 0))
				}
				if !inside[i] {
					want = min(want, distance)
				}
			}
			testkit.Close(t, "the distance", set.Distance(x, math.Inf(1)), want, 1e-12)
		}
	}
}
