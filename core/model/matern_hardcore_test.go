package model

import (
	"math"
	"testing"

	"hyperlat/core/internal/special"
	"hyperlat/core/internal/testkit"
)

func TestMaternIIAgreesWithTheory(t *testing.T) {
	testkit.Slow(t)
	for d := 1; d <= 3; d++ {
		side := []float64{100, 14, 8}[d-1]
		for _, filling := range []float64{0.6, 1} {
			m := MaternII{d, filling / special.BallVolume(d, 1), 1}
			for _, w := range assortedWindows(d, side) {
				checkK(t, m, w, 40, []float64{0.999, 1.3, 2.5})
				if least := closestPair(t, testkit.Must(Sample(background, m, w, 2)), 2); least < 1 {
					t.Errorf("%v in %v has two points %g apart", m, w, least)
				}
			}
		}
		m := MaternII{d, 0.9 / special.BallVolume(d, 1), 1}
		checkShells(t, m, cube(d, side, true), 400, 0, 1, 1.2, 1.5, 2, 2.5)
		checkUnbiasedS(t, m, cube(d, side, true), 500, torusModes(d, side, 1, side/2, side))
		checkEdges(t, m, side, 0.3, 400)
	}
}

func TestMaternIILimits(t *testing.T) {
	r := []float64{1.001, 1.4, 1.9}
	dense, sparse := make([]float64, len(r)), make([]float64, len(r))
	for i := range r {
		overlap := special.BallOverlap(2, 1, r[i]) / math.Pi
		dense[i], sparse[i] = 2/(2-overlap), 1+1e-6*overlap/3
	}
	allClose(t, "Ohser's g for infinitely many proposals", testkit.Must(PairCorrelation(background, MaternII{2, 1 / math.Pi, 1}, r)), dense, 1e-12, 0)
	allClose(t, "g to first order", testkit.Must(PairCorrelation(background, MaternII{2, 1e-6 / math.Pi, 1}, r)), sparse, 1e-12, 0)
}
