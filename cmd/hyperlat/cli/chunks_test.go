package cli

import (
	"math"
	"testing"
)

func TestStreamedTilesGiveTheResultsOfTheSample(t *testing.T) {
	t.Chdir(t.TempDir())
	const sample = "simulate --sigma 0.3 --window box:200,200 --seed 1 "
	hyperlat(t, sample+"-o whole.csv")
	hyperlat(t, sample+"--tile-size 1 -o tile.csv")
	if hyperlat(t, sample+"--tile-size 1 --tile 2") != content(t, "tile_2.csv") {
		t.Error("the second tile differs when it is drawn alone")
	}
	type values struct{ Value []float64 }
	for _, command := range []string{"verdict --json ", "spectrum --method scattering --kmax 1 --json "} {
		got, want := decode[values](t, hyperlat(t, command+"--stream tile_1.csv tile_2.csv")), decode[values](t, hyperlat(t, command+"whole.csv"))
		if len(got.Value) != len(want.Value) || len(got.Value) == 0 {
			t.Fatalf("%s: got %v, want %v", command, got, want)
		}
		for i, v := range want.Value {
			if !(math.Abs(got.Value[i]-v) <= 1e-6*v) {
				t.Errorf("%s: value %d is %g, want %g", command, i, got.Value[i], v)
			}
		}
	}
}
