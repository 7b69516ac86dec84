package window

import (
	"context"
	"fmt"
	"math"
	"slices"

	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/geometry"
	"hyperlat/core/internal/special"
)

type ball struct {
	aperiodic
	center        []float64
	radius, slack float64
}

// NewBall returns a ball, which is a disc in two dimensions and an interval in one.
func NewBall(center []float64, radius float64) (Window, error) {
	b, err := newBall("ball", center, radius)
	if err != nil {
		return nil, err
	}
	return b, nil
}

func newBall(name string, center []float64, radius float64) (*ball, error) {
	err := fault.First(fault.Dim(len(center)), finite("the "+name+"'s centre", center), fault.Positive("the "+name+"'s radius", radius))
	if err != nil {
		return nil, err
	}
	b := &ball{center: slices.Clone(center), radius: radius}
	b.slack = rounding(b.Bounds())
	return b, measurable(b)
}

func (b *ball) sealed() geometry.Shape { return b }
func (b *ball) Grain() []float64       { return nil }
func (b *ball) Kind() string           { return "ball" }
func (b *ball) Dim() int               { return len(b.center) }
func (b *ball) Volume() float64        { return special.BallVolume(b.Dim(), b.radius) }
func (b *ball) MaxRadius() float64     { return 2 * b.radius }

func (b *ball) Bounds() (lower, upper []float64) {
	for _, c := range b.center {
		lower, upper = append(lower, c-b.radius), append(upper, c+b.radius)
	}
	return lower, upper
}

// squared returns the squared distance from the centre along the first len(x) axes.
func (b *ball) squared(x []float64) (sum float64) {
	for a, v := range x {
		sum += (v - b.center[a]) * (v - b.center[a])
	}
	return sum
}

func (b *ball) Contains(x []float64) bool { return math.Sqrt(b.squared(x)) <= b.radius+b.slack }

func (b *ball) SetCovariance(h []float64) float64 { return b.MeanSetCovariance(norm(h)) }

func (b *ball) MeanSetCovariance(r float64) float64 {
	return special.BallOverlap(b.Dim(), b.radius, r)
}

func (b *ball) BoundaryDistance(x []float64) float64 {
	return max(b.radius-math.Sqrt(b.squared(x)), 0)
}

func (b *ball) Share(axis int, t float64) float64 {
	u := min(max((t-b.center[axis])/b.radius, -1), 1)
	switch b.Dim() {
	case 1:
		return (1 + u) / 2
	case 2:
		return 0.5 + (math.Asin(u)+u*math.Sqrt(1-u*u))/math.Pi
	}
	return 0.5 + u*(3-u*u)/4
}

func (b *ball) Chords(dst, at []float64) []float64 {
	if half := math.Sqrt(b.radius*b.radius - b.squared(at)); half > 0 {
		dst = append(dst, b.center[len(at)]-half, b.center[len(at)]+half)
	}
	return dst
}

func (b *ball) Frame() geometry.Frame { return boundingFrame(b, b) }

func (b *ball) Holds(lower, upper []float64) bool { return convexHolds(b, lower, upper) }

func (b *ball) Clearance(x []float64, limit float64) float64 {
	return min(b.BoundaryDistance(x), limit)
}

func (b *ball) RadialCovariogram(context.Context, float64) (func(r float64) float64, error) {
	return b.MeanSetCovariance, nil
}

func (b *ball) Covariogram(context.Context, float64) (covariogram, error) {
	return b.SetCovariance, nil
}

func (b *ball) Spec() Spec {
	return Spec{Type: b.Kind(), Center: slices.Clone(b.center), Radius: b.radius}
}

func (b *ball) String() string {
	return fmt.Sprintf("%s of radius %.6g about %s", []string{"interval", "disc", "ball"}[b.Dim()-1], b.radius, place(b.center, b.radius))
}
