package window

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/integrate/quad"

	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/geometry"
)

type cylinder struct {
	aperiodic
	disc                  *ball
	middle, height, slack float64
}

// NewCylinder returns a cylinder whose axis is along z. Its centre is half way
// up, so it runs from center[2] − height/2 to center[2] + height/2.
func NewCylinder(center []float64, radius, height float64) (Window, error) {
	if len(center) != 3 {
		return nil, fault.Input("the cylinder's centre has %d coordinates; give x, y and z, with z half way up", len(center))
	}
	disc, err := newBall("cylinder", center[:2], radius)
	if err = fault.First(finite("the cylinder's centre", center), err, fault.Positive("the cylinder's height", height)); err != nil {
		return nil, err
	}
	c := &cylinder{disc: disc, middle: center[2], height: height}
	c.slack = rounding(c.Bounds())
	if err := measurable(c); err != nil {
		return nil, err
	}
	return c, nil
}

func (c *cylinder) sealed() geometry.Shape { return c }
func (c *cylinder) Grain() []float64       { return nil }
func (c *cylinder) Kind() string           { return "cylinder" }
func (c *cylinder) Dim() int               { return 3 }
func (c *cylinder) Volume() float64        { return c.disc.Volume() * c.height }
func (c *cylinder) MaxRadius() float64     { return min(c.disc.MaxRadius(), c.height) }

func (c *cylinder) Bounds() (lower, upper []float64) {
	lower, upper = c.disc.Bounds()
	return append(lower, c.middle-c.height/2), append(upper, c.middle+c.height/2)
}

func (c *cylinder) Contains(x []float64) bool {
	return math.Abs(x[2]-c.middle) <= c.height/2+c.slack && c.disc.Contains(x[:2])
}

func (c *cylinder) SetCovariance(h []float64) float64 {
	return c.disc.SetCovariance(h[:2]) * max(c.height-math.Abs(h[2]), 0)
}

func (c *cylinder) MeanSetCovariance(r float64) float64 {
	// The integrand is smooth in the polar angle, between the angles at which
	// the shifted copy leaves by an end and by the side.
	from, to := math.Acos(min(1, c.height/r)), math.Asin(min(1, c.disc.MaxRadius()/r))
	if !(from < to) {
		return 0
	}
	return quad.Fixed(func(angle float64) float64 {
		sin, cos := math.Sincos(angle)
		return sin * (c.height - r*cos) * c.disc.MeanSetCovariance(r*sin)
	}, from, to, 64, nil, 0)
}

func (c *cylinder) BoundaryDistance(x []float64) float64 {
	return max(min(c.disc.BoundaryDistance(x[:2]), c.height/2-math.Abs(x[2]-c.middle)), 0)
}

func (c *cylinder) Share(axis int, t float64) float64 {
	if axis < 2 {
		return c.disc.Share(axis, t)
	}
	return min(max((t-c.middle)/c.height+0.5, 0), 1)
}

func (c *cylinder) Chords(dst, at []float64) []float64 {
	if c.disc.Contains(at) {
		dst = append(dst, c.middle-c.height/2, c.middle+c.height/2)
	}
	return dst
}

func (c *cylinder) Frame() geometry.Frame { return boundingFrame(c, c) }

func (c *cylinder) Holds(lower, upper []float64) bool { return convexHolds(c, lower, upper) }

func (c *cylinder) Clearance(x []float64, limit float64) float64 {
	return min(c.BoundaryDistance(x), limit)
}

func (c *cylinder) RadialCovariogram(context.Context, float64) (func(r float64) float64, error) {
	return c.MeanSetCovariance, nil
}

func (c *cylinder) Covariogram(context.Context, float64) (covariogram, error) {
	return c.SetCovariance, nil
}

func (c *cylinder) Spec() Spec {
	s := c.disc.Spec()
	return Spec{Type: c.Kind(), Center: append(s.Center, c.middle), Radius: s.Radius, Height: c.height}
}

func (c *cylinder) String() string {
	return fmt.Sprintf("cylinder of radius %.6g and height %.6g about %s", c.disc.radius, c.height, place(c.Spec().Center, c.MaxRadius()))
}
