package fractional

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"hyperlat/core/internal/parallel"
	"hyperlat/core/internal/rng"
)

// Scattered is a field at arbitrary places, pinned to 0 at the origin. It holds
// the rows of the Cholesky factor of the covariance.
type Scattered [][]float64

// NewScattered factors the covariance at the rows of coords, which takes 4n²
// bytes and n³/6 multiplications. Places may coincide, and may be the origin.
func NewScattered(ctx context.Context, coords []float64, d int, hurst float64) (Scattered, error) {
	n := len(coords) / d
	rows, variance := make(Scattered, n), make([]float64, n)
	for i := range rows {
		variance[i] = math.Pow(floats.Norm(coords[i*d:][:d], 2), 2*hurst)
		rows[i] = make([]float64, i+1)
	}
	// solve fills row i from column lo up to hi, given the rows before hi.
	solve := func(i, lo, hi int) {
		for j := lo; j < hi; j++ {
			if pivot := rows[j][j]; pivot > 0 {
				variogram := math.Pow(floats.Distance(coords[i*d:][:d], coords[j*d:][:d], 2), 2*hurst)
				rows[i][j] = ((variance[i]+variance[j]-variogram)/2 - floats.Dot(rows[i][:j], rows[j][:j])) / pivot
			}
		}
	}
	// A panel of finished rows stays in the cache while all later rows use it.
	const panel = 16
	progress := parallel.Track(ctx, "factoring the covariance", n)
	for lo := 0; lo < n; lo += panel {
		hi := min(lo+panel, n)
		for i := lo; i < hi; i++ {
			solve(i, lo, i)
			// What is left at the level of rounding means that earlier places fix this one.
			if left := variance[i] - floats.Dot(rows[i][:i], rows[i][:i]); left > 1e-13*variance[i] {
				rows[i][i] = math.Sqrt(left)
			}
		}
		err := parallel.Chunks(ctx, n-hi, 64, func(_, from, to int) error {
			for i := hi + from; i < hi+to; i++ {
				solve(i, lo, hi)
			}
			return nil
		})
		if err != nil {
			return nil, err
		}
		progress.Add(hi - lo)
	}
	return rows, nil
}

// Draw returns the field at each place.
func (f Scattered) Draw(s *rng.Source) []float64 {
	z, values := make([]float64, len(f)), make([]float64, len(f))
	s.Normals(z)
	for i, row := range f {
		values[i] = floats.Dot(row, z[:i+1])
	}
	return values
}
