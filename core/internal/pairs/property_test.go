package pairs

import (
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"hyperlat/core/internal/testkit"
)

func TestAnyBoxMatchesADirectSum(t *testing.T) {
	testkit.EachLevel(t, func(t *testing.T) {
		testkit.Property(t, func(draw *rapid.T) {
			d := rapid.IntRange(1, 3).Draw(draw, "dim")
			s := uniform(rapid.Uint64().Draw(draw, "seed"), rapid.IntRange(0, 90).Draw(draw, "n"), d, 1)
			sides := make([]float64, d)
			for a := range sides {
				sides[a] = rapid.Float64Range(1, 20).Draw(draw, "side")
				origin := rapid.Float64Range(-100, 100).Draw(draw, "origin")
				for i := a; i < len(s.Coords); i += d {
					s.Coords[i] = origin + sides[a]*s.Coords[i]
				}
			}
			reach := floats.Min(sides) * rapid.Float64Range(0.01, 0.49).Draw(draw, "reach")
			for a := range sides {
				if rapid.Bool().Draw(draw, "periodic") {
					period := make([]float64, d)
					period[a], sides[a] = sides[a], -sides[a]
					s.Periods = append(s.Periods, period)
				}
			}
			r := floats.Span(make([]float64, rapid.IntRange(2, 40).Draw(draw, "radii")), 0, reach)
			for _, sides := range [][]float64{sides, nil} {
				got, want := testkit.Must(Cumulative(t.Context(), s, r, sides)), direct(s, r, sides)
				if !floats.EqualApprox(got, want, 1e-11) {
					draw.Fatalf("got %v, want %v", got, want)
				}
			}
		})
	})
}
