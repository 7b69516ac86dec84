// Package quantile takes quantiles of samples as R and NumPy do by default,
// which gonum's stat.Quantile does not offer.
package quantile

// Linear returns the q-quantile of an increasing sample: its value at the index
// q (n − 1), interpolated. An index beyond either end gives that end.
func Linear(sorted []float64, q float64) float64 {
	at := min(max(q, 0), 1) * float64(len(sorted)-1)
	i := int(at)
	if at == float64(i) {
		return sorted[i]
	}
	return sorted[i] + (at-float64(i))*(sorted[i+1]-sorted[i])
}

// Predictive returns the value at the rank q (n + 1) of an increasing sample,
// below which a further draw falls with probability q.
func Predictive(sorted []float64, q float64) float64 {
	n := float64(len(sorted))
	return Linear(sorted, (q*(n+1)-1)/max(n-1, 1))
}
