package pixel_test

import (
	"context"
	"math"
	"slices"
	"testing"

	"hyperlat/core/internal/pixel"
	"hyperlat/core/internal/testkit"
	"hyperlat/core/model"
	"hyperlat/core/pattern"
	"hyperlat/core/window"
)

// sample returns a pattern of m in a cube, with f applied to each coordinate.
func sample(m model.Model, dim int, side float64, f func(v float64) float64) *pattern.Pattern {
	box := func(margin float64) window.Window {
		return testkit.Must(window.NewBox(slices.Repeat([]float64{-margin}, dim), slices.Repeat([]float64{side + margin}, dim)))
	}
	coords := slices.Clone(testkit.Must(model.Sample(context.Background(), m, box(0), 1)).Coords())
	for i, v := range coords {
		coords[i] = f(v)
	}
	return testkit.Must(pattern.New(coords, box(0.2)))
}

func TestFindRecoversTheStep(t *testing.T) {
	to := func(step, origin, v float64) float64 { return origin + step*math.Round((v-origin)/step) }
	for name, c := range map[string]struct {
		step  float64
		round func(v float64) float64
	}{
		"tenths":           {0.1, func(v float64) float64 { return to(0.1, 0, v) }},
		"pixel centres":    {0.25, func(v float64) float64 { return to(0.25, 0.125, v) }},
		"single precision": {0.1, func(v float64) float64 { return float64(float32(to(0.1, 0.03, v))) }},
		"printed":          {0.04573, func(v float64) float64 { return to(0.001, 0, to(0.04573, 0, v)) }},
		"not rounded":      {0, func(v float64) float64 { return v }},
		"four decimals":    {0, func(v float64) float64 { return to(1e-4, 0, v) }},
	} {
		for d, side := range map[int]float64{1: 400, 2: 30, 3: 9} {
			for _, m := range []model.Model{model.Poisson{Dim: d, Intensity: 1}, model.GaussianLattice{Dim: d, Sigma: 0.1}} {
				g := pixel.Find(sample(m, d, side, c.round))
				if g.Found() != (c.step > 0) {
					t.Errorf("%s, %+v: found %v", name, m, g.Step)
				}
				for _, step := range g.Step {
					testkit.Close(t, name, step, c.step, 1e-4*c.step)
				}
			}
		}
	}
}

func TestALatticeIsNoGrid(t *testing.T) {
	for _, m := range []model.GaussianLattice{{Dim: 2}, {Dim: 2, Lattice: "hexagonal"}, {Dim: 2, Sigma: 0.001}, {Dim: 1, Sigma: 0.001}, {Dim: 1, Sigma: 0.03}} {
		if g := pixel.Find(sample(m, m.Dim, 30, func(v float64) float64 { return v })); g.Found() {
			t.Errorf("%+v lies on %v", m, g)
		}
	}
}

func TestRoundAndSpread(t *testing.T) {
	p := sample(model.Poisson{Dim: 2, Intensity: 1}, 2, 60, func(v float64) float64 { return v })
	g := pixel.Grid{Step: []float64{0.2, 0}, Origin: []float64{0.05, 0}}
	rounded := testkit.Must(g.Round(p))
	if found := pixel.Find(rounded); !slices.Equal(found.Step, g.Step) {
		t.Fatalf("rounded to %v, and found %v", g, found)
	}
	var squares []float64
	for i, v := range testkit.Must(g.Spread(rounded)).Coords() {
		squares = append(squares, math.Pow(v-p.Coords()[i], 2))
	}
	testkit.Mean(t, "the variance added", squares, 2*g.Variance())
}

func TestRestoreTouchesOnlyAGridInSinglePrecision(t *testing.T) {
	m := model.Poisson{Dim: 2, Intensity: 1}
	tenths := func(v float64) float64 { return 0.1 * math.Round(v/0.1) }
	single := sample(m, 2, 30, func(v float64) float64 { return float64(float32(tenths(v))) })
	if !slices.Equal(pixel.Restore(single), sample(m, 2, 30, tenths).Coords()) {
		t.Error("the tenths were not restored")
	}
	free := sample(m, 2, 30, func(v float64) float64 { return float64(float32(v)) })
	if !slices.Equal(pixel.Restore(free), free.Coords()) {
		t.Error("coordinates on no grid were moved")
	}
}
