package cells

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"hyperlat/core/internal/testkit"
	"hyperlat/core/pattern"
	"hyperlat/core/pointio"
)

func TestBondsAcrossTinyFacesAreWarnedOf(t *testing.T) {
	warns := func(p *pattern.Pattern, opt BondOptions) bool {
		return strings.Contains(strings.Join(testkit.Must(BondOrder(ctx, p, opt)).Warnings, ""), "by_area")
	}
	rounded := testkit.Must(pointio.Read(ctx, "../pointio/testdata/faults/fcc_six_digits.dump", pointio.ReadOptions{}))
	if !warns(rounded, BondOptions{}) || warns(rounded, BondOptions{ByArea: true}) || warns(crystal(3, unitCube, fcc...), BondOptions{}) {
		t.Error("only the rounded lattice, without weights, should have the warning")
	}
	testkit.Close(t, "Q6 by area", testkit.Must(BondOrder(ctx, rounded, BondOptions{ByArea: true})).Value, 0.57452, 1e-4)
	random := rand.New(rand.NewPCG(1, 2))
	square := crystal(9, []float64{1, 1}, 0.5, 0.5)
	shaken := slices.Clone(square.Coords())
	for i := range shaken {
		shaken[i] = math.Round(1e4*shaken[i]+random.NormFloat64()) / 1e4
	}
	if !warns(patternOf(square.Window(), shaken...), BondOptions{}) {
		t.Error("the shaken square lattice has no warning")
	}
	for _, sides := range [][]float64{{1, 1}, {1, 1, 1}} {
		for range 10 {
			coords := make([]float64, 100*len(sides))
			for i := range coords {
				coords[i] = random.Float64()
			}
			if warns(patternOf(box(true, sides...), coords...), BondOptions{}) {
				t.Errorf("uniform points in %d dimensions have the warning", len(sides))
			}
		}
	}
}
