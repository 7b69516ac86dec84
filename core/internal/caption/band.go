package caption

import "hyperlat/core/figure"

// TwoErrors returns the values less and plus two standard errors.
func TwoErrors(value, stderr []float64) (lower, upper []float64) {
	for k, e := range stderr {
		lower, upper = append(lower, value[k]-2*e), append(upper, value[k]+2*e)
	}
	return lower, upper
}

// ErrorBand returns the band of two standard errors about a curve, if it has them.
func ErrorBand(x, value, stderr []float64) []figure.Layer {
	if len(stderr) == 0 || len(stderr) != len(value) {
		return nil
	}
	band := figure.Layer{Kind: figure.Band, Label: "±2 s.e.", X: x}
	band.Lower, band.Upper = TwoErrors(value, stderr)
	return []figure.Layer{band}
}
