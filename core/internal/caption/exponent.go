package caption

import (
	"fmt"
	"math"
)

// Exponent writes an estimate of α with its interval, or the lower bound that stands for both.
func Exponent(alpha float64, interval []float64) string {
	if math.IsInf(interval[1], 1) {
		return fmt.Sprintf("at least %.2f", interval[0])
	}
	return fmt.Sprintf("%.2f (%.2f to %.2f)", alpha, interval[0], interval[1])
}
