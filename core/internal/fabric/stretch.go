package fabric

import (
	"math"
	"slices"

	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/linear"
)

// mostStretch bounds the product of the norms of a stretch and its inverse, by which it multiplies rounding errors.
const mostStretch = 1e3

// Stretch returns the matrix that has these rows, or these entries on its diagonal, scaled so that it keeps volumes.
func Stretch(entries []float64, dim int) (m linear.Matrix, err error) {
	switch m = linear.Identity(); len(entries) {
	case dim:
		for a, factor := range entries {
			m[a][a] = factor
		}
	case dim * dim:
		m = linear.MatrixOf(slices.Collect(slices.Chunk(entries, dim)))
	default:
		return m, fault.Input("the stretch has %d numbers; give a factor for each of the %d axes, or a matrix of %d rows", len(entries), dim, dim)
	}
	m = m.Scaled(dim, math.Pow(m.Det(), -1/float64(dim)))
	norm := func(m linear.Matrix) float64 { return max(m[0].Norm(), m[1].Norm(), m[2].Norm()) }
	if !(m.Det() > 0 && norm(m)*norm(m.Dual()) <= mostStretch) || len(entries) == dim && slices.Min(entries) <= 0 {
		return m, fault.Input("the stretch is %g; give factors above 0, or a matrix with a determinant above 0, that stretch no direction over %g times as much as another", entries, mostStretch)
	}
	return m, nil
}
