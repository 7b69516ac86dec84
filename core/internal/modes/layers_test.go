package modes

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"hyperlat/core/internal/testkit"
	"hyperlat/core/model"
	"hyperlat/core/window"
)

// On a lattice that is fixed in the window, the layers give the lowest sums a
// mean, which must be gone once they are removed.
func TestRemovingLayersCentresTheSums(t *testing.T) {
	testkit.Slow(t)
	box := testkit.Must(window.NewBox([]float64{0, 0, 0}, []float64{15.5, 12.4, 13.6}))
	for _, e := range []example{
		{"box", box, []bool{false, false, false}, 0.75},
		{"slab", testkit.Must(window.NewBox([]float64{0, 0, 0}, []float64{12, 12, 15.5})), []bool{true, true, false}, 0.85},
		{"rectangle", testkit.Must(window.NewBox([]float64{0, 0}, []float64{30.5, 25.5})), []bool{false, false}, 0.4},
		{"cylinder", testkit.Must(window.NewCylinder([]float64{0, 0, 7.75}, 8, 15.5)), nil, 0.55},
	} {
		b := testkit.Must(New(ctx, e.window, e.periodic, e.kmax))
		plan := testkit.Must(b.Plan())
		sampler := testkit.Must(model.NewSampler(ctx, model.GaussianLattice{Dim: e.window.Dim(), Sigma: 0.08, Fixed: true}, e.window))
		var before, after []complex128
		const samples = 100
		for i := range samples {
			coords := testkit.Must(sampler.Sample(ctx, 1, i)).Coords()
			sums := testkit.Must(plan.Sums(ctx, coords))
			j := slices.Index(b.Weight, 0.5)
			before = append(before, sums[j])
			if !testkit.Must(b.RemoveLayers(ctx, sums, coords)) {
				t.Fatalf("%s: no layers were found", e.name)
			}
			after = append(after, sums[j])
		}
		var bias complex128
		for _, v := range before {
			bias += v / samples
		}
		var left []float64 // along the bias, as a share of it
		for _, v := range after {
			left = append(left, real(v/bias))
		}
		testkit.Mean(t, e.name+": share of the bias left", left, 0)
		if limit := testkit.Sigmas * stat.StdDev(left, nil) / math.Sqrt(samples); limit > 0.9 {
			t.Errorf("%s: a share of %.2g would pass, so this tests nothing", e.name, limit)
		}
	}
}

func TestPoissonPointsHaveNoLayers(t *testing.T) {
	for _, e := range examples() {
		b, coords := testkit.Must(New(ctx, e.window, e.periodic, e.kmax)), scatter(e.window, 3000)
		sums := testkit.Must(testkit.Must(b.Plan()).Sums(ctx, coords))
		kept := slices.Clone(sums)
		if testkit.Must(b.RemoveLayers(ctx, sums, coords)) || !slices.Equal(sums, kept) {
			t.Errorf("%s: the sums were changed", e.name)
		}
	}
}
