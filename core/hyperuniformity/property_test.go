package hyperuniformity_test

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"hyperlat/core/hyperuniformity"
	"hyperlat/core/internal/testkit"
	"hyperlat/core/model"
	"hyperlat/core/pattern"
	"hyperlat/core/window"
)

func TestAnyUnitOriginAndOrderGiveTheSameStatistic(t *testing.T) {
	windows := []window.Window{
		testkit.Must(window.NewBox([]float64{0, 0}, []float64{31.3, 36.1})),
		testkit.Must(window.NewBall([]float64{1, 2}, 19)),
		testkit.Must(window.NewCell([][]float64{{35, 0}, {7, 35}}, nil)),
	}
	statistic := func(p *pattern.Pattern) float64 {
		return testkit.Must(hyperuniformity.Test(t.Context(), p, hyperuniformity.TestOptions{Null: "published"})).Statistic
	}
	testkit.Property(t, func(draw *rapid.T) {
		w := rapid.SampledFrom(windows).Draw(draw, "window")
		thinned := model.Thinned{Model: model.GaussianLattice{Dim: 2, Sigma: 0.25}, Keep: 0.97}
		p := testkit.Must(model.Sample(t.Context(), thinned, w, rapid.Uint64().Draw(draw, "seed")))
		unit := math.Pow(10, rapid.Float64Range(-12, 12).Draw(draw, "log unit"))
		shift := rapid.SliceOfN(rapid.Float64Range(-1e5*unit, 1e5*unit), 2, 2).Draw(draw, "shift")
		var coords []float64
		for _, x := range slices.Backward(slices.Collect(slices.Chunk(p.Coords(), 2))) {
			coords = append(coords, unit*x[0]+shift[0], unit*x[1]+shift[1])
		}
		moved := testkit.Must(pattern.New(coords, testkit.Must(window.Transform(w, unit, shift))))
		if got, want := statistic(moved), statistic(p); math.Abs(got-want) > 1e-5*(1+want) {
			draw.Fatalf("T is %g, and was %g", got, want)
		}
	})
}
