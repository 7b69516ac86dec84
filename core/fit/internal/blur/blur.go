// Package blur gives the K function of pairs whose separations have had Gaussian
// noise added: from a table of K, or from the spectrum of a perturbed lattice.
package blur

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"hyperlat/core/internal/radial"
)

// Reach is the number of standard deviations beyond which the noise is ignored.
const Reach = 5

// Matrix blurs a K function that is known at evenly spaced distances.
type Matrix struct {
	// From holds those distances, which start at 0.
	From []float64
	rows []band
}

// band says which pairs end up within one distance: all those up to From[first],
// and a share of those in each of the following cells.
type band struct {
	first  int
	shares []float64
}

// NewMatrix prepares K at the increasing distances r, for noise of the given
// variance in each coordinate. The step of From is at most twice the noise's
// standard deviation.
func NewMatrix(dim int, r []float64, variance, step float64) *Matrix {
	// Taking the pairs of a cell to be at its middle adds noise of its own (Sheppard),
	// but only along the radius. Across it, that noise is made up by its mean effect.
	own := step * step / 12
	sd := math.Sqrt(variance - own)
	cells := int(math.Ceil((r[len(r)-1] + Reach*sd) / step))
	m := &Matrix{From: floats.Span(make([]float64, cells+1), 0, float64(cells)*step)}
	for _, radius := range r {
		b := band{first: max(int((radius-Reach*sd)/step), 0)}
		for j := b.first; j < cells && m.From[j] < radius+Reach*sd; j++ {
			middle := math.Hypot(m.From[j]+step/2, math.Sqrt(float64(dim-1)*own))
			b.shares = append(b.shares, within(dim, middle/sd, radius/sd))
		}
		m.rows = append(m.rows, b)
	}
	return m
}

// Apply takes K at From, and returns the blurred K at r. Pairs at distance 0 count
// in the first cell.
func (m *Matrix) Apply(k []float64) []float64 {
	blurred := make([]float64, len(m.rows))
	for i, b := range m.rows {
		below := 0.0
		if b.first > 0 {
			below = k[b.first]
		}
		blurred[i] = below
		for j, share := range b.shares {
			blurred[i] += share * (k[b.first+j+1] - below)
			below = k[b.first+j+1]
		}
	}
	return blurred
}

var across = radial.Gauss(24)

// within returns P(|x + Z| ≤ r) for |x| = s > 0 and a standard Gaussian vector Z.
func within(dim int, s, r float64) float64 {
	density := func(z float64) float64 { return math.Exp(-z*z/2) / (math.Sqrt2 * math.SqrtPi) }
	line := func(half float64) float64 {
		return (math.Erfc((s-half)/math.Sqrt2) - math.Erfc((s+half)/math.Sqrt2)) / 2
	}
	switch {
	case r == 0:
		return 0
	case dim == 1:
		return line(r)
	case dim == 3:
		return line(r) - (density(r-s)-density(r+s))/s
	}
	// The mean over the chords parallel to x, at r sin φ from the centre.
	return 2 * across.Integral(0, math.Asin(min(7/r, 1)), func(phi float64) float64 {
		sin, cos := math.Sincos(phi)
		return density(r*sin) * line(r*cos) * r * cos
	})
}
