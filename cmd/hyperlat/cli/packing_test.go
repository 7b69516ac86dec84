package cli

import (
	"math"
	"strings"
	"testing"
)

func TestParticlesCommand(t *testing.T) {
	t.Chdir(t.TempDir())
	hyperlat(t, "simulate --model rsa:fraction=0.4 --window box:40,40 --periodic --seed 1 -o centres.csv")
	made := decode[struct{ Fraction, Overlap float64 }](t, hyperlat(t, "particles centres.csv --from-cells --fraction 0.2 -s particles --json"))
	if math.Abs(made.Fraction-0.2) > 1e-12 || made.Overlap != 0 {
		t.Errorf("got %+v", made)
	}
	if table := hyperlat(t, "particles centres.csv centres.csv --radius 0.3 -s variance --r 1,2 --csv"); !strings.Contains(table, "length") {
		t.Errorf("the table is %q", table)
	}
	hyperlat(t, "particles centres.csv --from-cells --report page.html")
	if page := content(t, "page.html"); !strings.Contains(page, "The packing is consistent") {
		t.Error("the report lacks the verdict")
	}
}
