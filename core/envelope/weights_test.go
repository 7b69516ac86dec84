package envelope_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"hyperlat/core/envelope"
	"hyperlat/core/internal/rng"
	"hyperlat/core/internal/testkit"
	"hyperlat/core/pattern"
)

// With 19 simulations, a true model is rejected at the level 0.05 in just 1 sample of 20.
func TestTrueModelOfWeightedPointsIsRejectedAtTheLevel(t *testing.T) {
	testkit.Slow(t)
	const trials = 100
	for _, spread := range []float64{0.1, 2} {
		rejected := 0
		for i := range uint64(trials) {
			p, s := sample(lattice, square(12, true), i), rng.New(i, 99)
			weights := make([]float64, p.Len())
			for j := range weights {
				weights[j] = math.Exp(spread * math.Sqrt(12) * (s.Float64() - 0.5))
			}
			p = testkit.Must(p.WithMarks(pattern.Marks{Weights: weights}))
			res := testkit.Must(envelope.Test(ctx, p, lattice, envelope.Options{Statistic: "S", NSim: 19, R: []float64{0, 1, 2, 3}, Seed: trials + i}))
			if !slices.Equal(res.Ignored, []string{"weights"}) {
				t.Fatalf("the result ignores %q", res.Ignored)
			}
			if res.Reject {
				rejected++
			}
		}
		testkit.Rate(t, fmt.Sprint("rejection where the log of the weights has the deviation ", spread), rejected, trials, 0.05)
	}
}
