package nufft

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"hyperlat/core/internal/rng"
	"hyperlat/core/internal/testkit"
)

func TestGradientEqualsADirectSum(t *testing.T) {
	testkit.EachLevel(t, func(t *testing.T) {
		for d := 1; d <= 3; d++ {
			rows := [][][]float64{{{0.3}}, {{0.3, 0}, {0, -0.2}}, {{0.3, 0.1, 0}, {0, 0.2, -0.05}, {0.1, 0, 0.4}}}[d-1]
			for _, tolerance := range []float64{1e-3, 1e-6, 1e-10} {
				s, modes := rng.New(1), []int{9, 6, 5}[:d]
				plan := testkit.Must(New(modes, tolerance)).Mapped(make([]float64, d), rows)
				sources, points := make([]float64, 5*d), make([]float64, 101*d)
				s.Normals(sources)
				s.Normals(points)
				spectrum := testkit.Must(plan.Type1(t.Context(), sources, nil))
				// The spectrum is that of the sources, so f is a sum of products of Dirichlet kernels.
				want := make([]float64, len(points))
				for i := range len(points) / d {
					for j := range len(sources) / d {
						var value, slope [3]float64
						for a, row := range rows {
							u := floats.Dot(row, points[i*d:][:d]) - floats.Dot(row, sources[j*d:][:d])
							for m := -modes[a]; m <= modes[a]; m++ {
								sin, cos := math.Sincos(2 * math.Pi * float64(m) * u)
								value[a], slope[a] = value[a]+cos, slope[a]-2*math.Pi*float64(m)*sin
							}
						}
						for a, row := range rows {
							factors := value
							factors[a] = slope[a]
							floats.AddScaled(want[i*d:][:d], floats.Prod(factors[:d]), row)
						}
					}
				}
				var work Workspace
				got := make([]float64, len(points))
				for range 2 {
					if err := plan.AddGradient(t.Context(), got, spectrum, points, &work); err != nil {
						t.Fatal(err)
					}
				}
				floats.Scale(0.5, got)
				testkit.Close(t, "the relative error", floats.Distance(got, want, 2)/floats.Norm(want, 2), 0, 3*9*tolerance)
			}
		}
	})
}
