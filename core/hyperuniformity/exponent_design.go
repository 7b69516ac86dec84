package hyperuniformity

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"hyperlat/core/hyperuniformity/internal/hermite"
	"hyperlat/core/internal/fault"
)

const (
	exponentLeastPoints = 50
	// exponentLeastHalf is the least half-side of the box, in mean spacings.
	exponentLeastHalf = 2
	exponentMaxScales = 100
)

// exponentLimits holds, by dimension, the highest order that may be asked for, and
// the calibration of the default: the highest odd order, from 3 to usual, that keeps
// the narrowest tapers' wave number under k per mean spacing. Higher orders lower
// the variance and raise the bias; studies/exponent measures both.
var exponentLimits = [4]struct {
	highest, usual int
	k              float64
}{1: {127, 63, 1}, 2: {31, 9, 1.8}, 3: {15, 5, 1.3}}

// exponentDesign is the tapers, and their width Rʲ/c at each scale j.
type exponentDesign struct {
	hermite.Tapers
	scales, widths []float64
}

func (o ExponentOptions) check(dim int) error {
	if highest := exponentLimits[dim].highest; o.Order < 0 || o.Order > highest {
		return fault.Input("the order is %d; in %d dimensions it must be from 1 to %d", o.Order, dim, highest)
	}
	if o.Level != 0 && !(o.Level >= 0.01 && o.Level <= 0.5) {
		return fault.Input("the level is %g; it must be from 0.01 to 0.5 (0.05 gives a 95%% interval)", o.Level)
	}
	if n := len(o.Scales); n == 1 || n > exponentMaxScales {
		return fault.Input("the number of scales is %d; give from 2 to %d, or none for the default", n, exponentMaxScales)
	}
	for i, j := range o.Scales {
		if !(j > 0 && j <= 1+1e-12) {
			return fault.Input("scale %d is %g; a scale is a power of the window's half-side, above 0 and at most 1", i+1, j)
		}
		if i > 0 && j <= o.Scales[i-1] {
			return fault.Input("in the scales, %g is followed by %g; give increasing scales", o.Scales[i-1], j)
		}
	}
	if n := len(o.Scales); n > 0 && o.Scales[n-1]-o.Scales[0] < 0.01 {
		return fault.Input("the scales run from %g to %g, which is too little for a slope; span 0.01 or more", o.Scales[0], o.Scales[n-1])
	}
	return nil
}

func (o ExponentOptions) design(b exponentBox) exponentDesign {
	switch {
	case o.Order > 0:
		return newExponentDesign(b, o.Order, o.Scales)
	case len(o.Scales) > 0:
		return newExponentDesign(b, 9, o.Scales)
	}
	limits := exponentLimits[b.dim]
	for order := limits.usual; ; order -= 2 {
		if d := newExponentDesign(b, order, nil); order == 3 || d.waveNumber(d.widths[0]) <= limits.k {
			return d
		}
	}
}

func newExponentDesign(b exponentBox, order int, scales []float64) exponentDesign {
	d := exponentDesign{Tapers: hermite.Tapers{Dim: b.dim, Order: order, Shape: b.shape}, scales: slices.Clone(scales)}
	if len(scales) == 0 {
		// The range of widths grows slowly with the window, so that the bias and the
		// variance both fall.
		top, ratio := exponentTopScale(order, b.half), max(2, 1.4*math.Pow(b.half, 0.2))
		d.scales = floats.Span(make([]float64, 10), max(top-math.Log(ratio)/math.Log(b.half), 0.01), top)
	}
	for _, j := range d.scales {
		d.widths = append(d.widths, math.Pow(b.half, j)/exponentReach(order))
	}
	return d
}

// exponentReach returns c, the tapers' argument at the box's face when j = 1. It is
// as far beyond their turning point as the authors' 5 is for the order 9.
func exponentReach(order int) float64 { return 5 + (hermite.Turning(order) - hermite.Turning(9)) }

// exponentTopScale returns the largest default scale. The noise from cutting the
// tapers off grows with the box's surface, so a large box needs a wider margin.
func exponentTopScale(order int, half float64) float64 {
	return 1 - math.Log1p(0.3*max(math.Log(half/10), 0)/exponentReach(order))/math.Log(half)
}

// waveNumber returns the root mean square of |k| over the tapers' spectra. That of
// ψₙ is n + ½, and the products of even orders are left out.
func (d exponentDesign) waveNumber(width float64) float64 {
	dim, all, even := float64(d.Dim), float64(d.Order+1), float64(d.Order/2+1)
	sum := math.Pow(all, dim)*all/2 - math.Pow(even, dim)*(even-0.5)
	return math.Sqrt(dim*sum/float64(d.Count())) / width
}
