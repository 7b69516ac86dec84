package quantile

import (
	"testing"

	"hyperlat/core/internal/testkit"
)

// The expected values are those of R's quantile, types 7 and 6.
func TestQuantiles(t *testing.T) {
	x := []float64{1, 2, 4, 8}
	for _, c := range [][3]float64{{0, 1, 1}, {0.1, 1.3, 1}, {0.5, 3, 3}, {0.7, 4.4, 6}, {1, 8, 8}} {
		testkit.Close(t, "Linear", Linear(x, c[0]), c[1], 1e-14)
		testkit.Close(t, "Predictive", Predictive(x, c[0]), c[2], 1e-14)
	}
}
