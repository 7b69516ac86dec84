package model

import (
	"math"
	"slices"
	"testing"

	"hyperlat/core/internal/testkit"
	"hyperlat/core/pattern"
	"hyperlat/core/window"
)

func TestGinibreAgreesWithTheory(t *testing.T) {
	testkit.Slow(t)
	m, disc := Ginibre{Intensity: 4}, testkit.Must(window.NewBall([]float64{50, -7}, 2))
	checkShells(t, m, disc, 150, 0, 0.15, 0.3, 0.5, 1)
	checkEdges(t, m, 2.5, 0.2, 150)
	want := testkit.Must(NumberVariance(background, m, []float64{2}))
	checkMeans(t, "number variance", m, disc, 150, want, func(p *pattern.Pattern) []float64 {
		return []float64{math.Pow(float64(p.Len())-16*math.Pi, 2)}
	})

	// Under the taper exp(−|x|²/2s²), the mean spectrum is S blurred by a Gaussian, in closed form.
	const s = 1.5
	k, unit := []float64{2, 3.5, 6}, Ginibre{}
	blur := 1 + 1/(4*math.Pi*s*s)
	want = testkit.Must(StructureFactor(background, unit, multiplied(k, 1/math.Sqrt(blur))))
	for i := range want {
		want[i] = 1 - (1-want[i])/blur
	}
	checkMeans(t, "tapered S", unit, testkit.Must(window.NewBall([]float64{0, 0}, 4*s)), 150, want, func(p *pattern.Pattern) (got []float64) {
		for _, k := range k {
			re, im := -2*math.Pi*s*s*math.Exp(-k*k*s*s/2), 0.0
			for x := range slices.Chunk(p.Coords(), 2) {
				taper := math.Exp(-(x[0]*x[0] + x[1]*x[1]) / (2 * s * s))
				re, im = re+taper*math.Cos(k*x[0]), im+taper*math.Sin(k*x[0])
			}
			got = append(got, (re*re+im*im)/(math.Pi*s*s))
		}
		return got
	})
}

// The count in a disc has the variance R/√π for large R, at intensity 1/π.
func TestGinibreLambda(t *testing.T) {
	testkit.Close(t, "Λ", testkit.Must(LambdaMetric(background, Ginibre{Intensity: 3})), 1, 1e-9)
}
