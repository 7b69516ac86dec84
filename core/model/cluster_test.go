package model

import (
	"math"
	"testing"

	"hyperlat/core/internal/testkit"
)

func TestClustersAgreeWithTheory(t *testing.T) {
	testkit.Slow(t)
	for d := 1; d <= 3; d++ {
		side := []float64{60, 10, 6}[d-1]
		for _, m := range []Model{Thomas{d, 0.3, 4, 0.25}, MaternCluster{d, 0.3, 4, 0.7}} {
			for _, w := range assortedWindows(d, side) {
				checkK(t, m, w, 150, []float64{0.3, 0.8, 1.6})
			}
			checkShells(t, m, cube(d, side, true), 300, 0, 0.3, 0.6, 1, 1.6)
			checkUnbiasedS(t, m, cube(d, side, true), 500, torusModes(d, side, 1, math.Round(side/3), side))
			checkEdges(t, m, side, 0.3, 500)
		}
	}
}

// The transform of g is computed numerically here, and S is in closed form.
func TestClusterSpectraAreTransformsOfG(t *testing.T) {
	k := []float64{0, 0.7, 3, 11}
	for d := 1; d <= 3; d++ {
		for _, m := range []Model{Thomas{d, 0.3, 4, 0.25}, MaternCluster{d, 0.3, 4, 0.7}} {
			known := m.(theorist).theory()
			derived := theory{g: known.g, reach: known.reach}.complete(testkit.Must(Describe(m)))
			allClose(t, "S", testkit.Must(StructureFactor(background, m, k)), testkit.Must(derived.s(background, k)), 1e-8, 0)
			allClose(t, "K", testkit.Must(KFunction(background, m, k)), testkit.Must(derived.k(background, k)), 1e-8, 0)
		}
	}
}
