package copula

import (
	"math"
	"slices"

	"hyperlat/core/internal/linear"
	"hyperlat/core/internal/radial"
)

// Ball measures the law of the length of (site + A·D) × basis, where D has an independent
// difference for each coordinate. It is safe for concurrent use.
type Ball struct {
	dim int
	a   float64
	// lower is triangular, and y × basis is as long as lower·y.
	lower linear.Matrix
	rule  radial.Rule
}

// NewBall prepares the integrals, with so many nodes between one kink and the next.
func NewBall(d int, basis linear.Matrix, a float64, nodes int) *Ball {
	b := &Ball{dim: d, a: a, rule: radial.Crowded(nodes)}
	// Gram and Schmidt's process, from the last vector back.
	for i := d - 1; i >= 0; i-- {
		unit := basis[i].Scaled(1 / basis[i].Norm())
		for j := range i + 1 {
			b.lower[i][j] = basis[j].Dot(unit)
			basis[j] = basis[j].Plus(-b.lower[i][j], unit)
		}
	}
	return b
}

// Within returns the probability that the length is at most r.
func (b *Ball) Within(l *Law, site linear.Vector, r float64) float64 {
	return b.over(l, site, linear.Vector{}, 0, r*r, false)
}

// Density returns the derivative of that by r.
func (b *Ball) Density(l *Law, site linear.Vector, r float64) float64 {
	return r * b.over(l, site, linear.Vector{}, 0, r*r, true)
}

// over integrates over the coordinates from axis on. Those before are given in y, which is
// 0 from there, and leave the squared radius room.
func (b *Ball) over(l *Law, site, y linear.Vector, axis int, room float64, derivative bool) float64 {
	if room <= 0 {
		return 0
	}
	scale := b.lower[axis][axis]
	middle, half := -b.lower[axis].Dot(y)/scale, math.Sqrt(room)/scale
	difference := func(v float64) float64 { return (v - site[axis]) / b.a }
	lo, hi := difference(middle-half), difference(middle+half)
	switch {
	case axis < b.dim-1:
	case derivative:
		return (l.Density(lo) + l.Density(hi)) / (b.a * scale * scale * half)
	default:
		return l.Mass(lo, hi)
	}
	lo, hi = max(lo, -l.Reach), min(hi, l.Reach)
	if lo >= hi {
		return 0
	}
	// The integrand has kinks at the cusp, and where the sphere passes through the cusps of the later axes.
	cuts := [5]float64{lo, hi, 0, lo, lo}
	var offset, rate linear.Vector
	through := y
	copy(through[axis:], site[axis:])
	for i := axis; i < b.dim; i++ {
		offset[i], rate[i] = b.lower[i].Dot(through), b.a*b.lower[i][axis]
	}
	nearest := -offset.Dot(rate) / rate.Dot(rate)
	if square := nearest*nearest + (room-offset.Dot(offset))/rate.Dot(rate); square > 0 {
		cuts[3], cuts[4] = nearest-math.Sqrt(square), nearest+math.Sqrt(square)
	}
	slices.Sort(cuts[:])
	sum := 0.0
	for i := range len(cuts) - 1 {
		from, to := max(cuts[i], lo), min(cuts[i+1], hi)
		if from >= to {
			continue
		}
		// The weights are scaled to the exact mass, which takes out most of the cusp's error.
		var part, total float64
		for j, x := range b.rule.X {
			t := from + x*(to-from)
			y[axis] = site[axis] + b.a*t
			weight, gone := b.rule.W[j]*l.Density(t), scale*(y[axis]-middle)
			part += weight * b.over(l, site, y, axis+1, room-gone*gone, derivative)
			total += weight
		}
		if total > 0 {
			sum += l.Mass(from, to) * part / total
		}
	}
	return sum
}
