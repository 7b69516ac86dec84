package cells

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"hyperlat/core/internal/testkit"
	"hyperlat/core/pattern"
)

func TestBondsAcrossTinyFacesAreWarnedOf(t *testing.T) {
	warns := func(p *pattern.Pattern, opt BondOptions) bool {
		return strings.Contains(strings.Join(testkit.Must(BondOrder(ctx, p, opt)).Warnings, ""), "by_area")
	}
	if warns(crystal(3, unitCube, fcc...), BondOptions{}) {
		t.Error("the perfect lattice has the warning")
	}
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
