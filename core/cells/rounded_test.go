package cells_test

import (
	"context"
	"strings"
	"testing"

	"hyperlat/core/cells"
	"hyperlat/core/internal/testkit"
	"hyperlat/core/pointio"
)

func TestBondsOfARoundedLatticeAreWarnedOf(t *testing.T) {
	ctx := context.Background()
	rounded := testkit.Must(pointio.Read(ctx, "../pointio/testdata/faults/fcc_six_digits.dump", pointio.ReadOptions{}))
	for _, byArea := range []bool{false, true} {
		r := testkit.Must(cells.BondOrder(ctx, rounded, cells.BondOptions{ByArea: byArea}))
		if strings.Contains(strings.Join(r.Warnings, ""), "by_area") == byArea {
			t.Errorf("with by_area %v, the warnings are %q", byArea, r.Warnings)
		}
		if byArea {
			testkit.Close(t, "Q6 by area", r.Value, 0.57452, 1e-4)
		}
	}
}
