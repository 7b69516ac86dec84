package window

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/integrate/quad"

	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/geometry"
)

type box struct {
	lower, upper []float64
	periodic     []bool
}

// NewBox returns the box between two corners. Periodic is empty, one flag for
// all axes, or one for each.
func NewBox(lower, upper []float64, periodic ...bool) (Window, error) {
	d := len(lower)
	if len(upper) != d {
		return nil, fault.Input("the box's corners have %d and %d coordinates; give both the same number", d, len(upper))
	}
	if err := fault.Dim(d); err != nil {
		return nil, err
	}
	b := &box{slices.Clone(lower), slices.Clone(upper), make([]bool, d)}
	if len(periodic) > 0 {
		var err error
		if b.periodic, err = periodicFlags("box", d, periodic); err != nil {
			return nil, err
		}
	}
	for a := range d {
		if side := b.side(a); !fault.Finite(side) || side <= 0 {
			return nil, fault.Input("the box runs from %g to %g along %c; give finite bounds, the lower one first", lower[a], upper[a], "xyz"[a])
		}
	}
	if err := measurable(b); err != nil {
		return nil, err
	}
	return b, nil
}

func (b *box) side(a int) float64     { return b.upper[a] - b.lower[a] }
func (b *box) sealed() geometry.Shape { return b }
func (b *box) Grain() []float64       { return nil }
func (b *box) Kind() string           { return "box" }
func (b *box) Dim() int               { return len(b.lower) }
func (b *box) Volume() float64        { return b.SetCovariance(make([]float64, b.Dim())) }

func (b *box) Bounds() (lower, upper []float64) {
	return slices.Clone(b.lower), slices.Clone(b.upper)
}

func (b *box) Contains(x []float64) bool {
	for a, v := range x {
		if !(v >= b.lower[a] && v <= b.upper[a]) {
			slack := 0x1p-50 * max(math.Abs(b.lower[a]), math.Abs(b.upper[a]))
			if !(v >= b.lower[a]-slack && v <= b.upper[a]+slack) {
				return false
			}
		}
	}
	return true
}

func (b *box) Periods() [][]float64 {
	var periods [][]float64
	for a, periodic := range b.periodic {
		if periodic {
			period := make([]float64, b.Dim())
			period[a] = b.side(a)
			periods = append(periods, period)
		}
	}
	return periods
}

func (b *box) Wrap(x []float64) {
	for a, v := range x {
		if b.periodic[a] && (v < b.lower[a] || v > b.upper[a]) {
			offset := math.Mod(v-b.lower[a], b.side(a))
			if offset < 0 {
				offset += b.side(a)
			}
			x[a] = min(b.lower[a]+offset, b.upper[a])
		}
	}
}

func (b *box) SetCovariance(h []float64) float64 {
	c := 1.0
	for a, v := range h {
		if b.periodic[a] {
			v = 0
		}
		c *= max(b.side(a)-math.Abs(v), 0)
	}
	return c
}

func (b *box) MeanSetCovariance(r float64) float64 {
	d := b.Dim()
	// Within the shortest side, c is a polynomial in the |hₐ|. Its coefficients
	// are symmetric sums of the reciprocal sides, and moments[m] is the mean
	// product of m absolute coordinates of a unit vector.
	sums, shortest := [4]float64{1}, math.Inf(1)
	for a := range d {
		if !b.periodic[a] {
			shortest = min(shortest, b.side(a))
			for m := d; m > 0; m-- {
				sums[m] -= sums[m-1] * r / b.side(a)
			}
		}
	}
	if r <= shortest {
		moments := [][4]float64{{1, 1}, {1, 2 / math.Pi, 1 / math.Pi}, {1, 0.5, 2 / (3 * math.Pi), 1 / (4 * math.Pi)}}[d-1]
		return b.Volume() * (1 + sums[1]*moments[1] + sums[2]*moments[2] + sums[3]*moments[3])
	}
	switch d {
	case 1:
		return 0
	case 2:
		return b.meanInPlane(r)
	}
	top := r
	if !b.periodic[2] {
		top = min(r, b.side(2))
	}
	return quad.Fixed(func(z float64) float64 {
		height := b.side(2)
		if !b.periodic[2] {
			height -= z
		}
		return height * b.meanInPlane(math.Sqrt(r*r-z*z))
	}, 0, top, 200, nil, 0) / r
}

// meanInPlane averages the set covariance of the first two axes over a circle.
func (b *box) meanInPlane(r float64) float64 {
	x, y := b.side(0), b.side(1)
	rx, ry := r, r
	if b.periodic[0] {
		rx = 0
	}
	if b.periodic[1] {
		ry = 0
	}
	from, to := math.Acos(min(1, x/rx)), math.Asin(min(1, y/ry))
	primitive := func(t float64) float64 {
		sin, cos := math.Sincos(t)
		return x*y*t + x*ry*cos - y*rx*sin + rx*ry*sin*sin/2
	}
	if from >= to {
		return 0
	}
	return (primitive(to) - primitive(from)) * 2 / math.Pi
}

func (b *box) BoundaryDistance(x []float64) float64 {
	distance := math.Inf(1)
	for a, v := range x {
		if !b.periodic[a] {
			distance = min(v-b.lower[a], b.upper[a]-v, distance)
		}
	}
	return max(distance, 0)
}

func (b *box) MaxRadius() float64 {
	radius := math.Inf(1)
	for a, periodic := range b.periodic {
		if periodic {
			radius = min(radius, b.side(a)/2)
		}
		radius = min(radius, b.side(a))
	}
	return radius
}

func (b *box) Frame() geometry.Frame {
	f := boundingFrame(b, nil)
	copy(f.Periodic, b.periodic)
	return f
}

func (b *box) Holds(lower, upper []float64) bool { return convexHolds(b, lower, upper) }

func (b *box) Clearance(x []float64, limit float64) float64 {
	return min(b.BoundaryDistance(x), limit)
}

func (b *box) RadialCovariogram(context.Context, float64) (func(r float64) float64, error) {
	return b.MeanSetCovariance, nil
}

func (b *box) Covariogram(context.Context, float64) (covariogram, error) {
	return b.SetCovariance, nil
}

func (b *box) Spec() Spec {
	lower, upper := b.Bounds()
	return Spec{Type: b.Kind(), Lower: lower, Upper: upper, Periodic: slices.Clone(b.periodic)}
}

func (b *box) String() string {
	var sides []string
	for a := range b.lower {
		sides = append(sides, fmt.Sprintf("[%s, %s]", position(b.lower[a], b.side(a)), position(b.upper[a], b.side(a))))
	}
	axes := marked("xyz", b.periodic)
	text := "box " + strings.Join(sides, " × ")
	switch len(axes) {
	case 0:
		return text
	case b.Dim():
		return "periodic " + text
	}
	return text + ", periodic in " + strings.Join(axes, " and ")
}
