package window

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sync"

	"hyperlat/core/internal/geometry"
	"hyperlat/core/window/internal/planar"
)

type polygon struct {
	aperiodic
	rings        [][]float64
	shape        *planar.Polygon
	lower, upper []float64
	slack        float64
	reach        func() float64
	indices      prepared[*planar.Index]
	pieces       prepared[covariogram]
}

// NewPolygon returns a polygon with holes. Each ring is a list x₀, y₀, x₁, y₁,
// … in either sense, and may repeat its first vertex at the end. Rings must not
// cross or touch themselves or each other.
func NewPolygon(vertices []float64, holes ...[]float64) (Window, error) {
	rings := cloneRows(append([][]float64{vertices}, holes...))
	for _, ring := range rings {
		if err := finite("the polygon's vertices", ring); err != nil {
			return nil, err
		}
	}
	shape, err := planar.New(rings)
	if err != nil {
		return nil, err
	}
	p := &polygon{rings: rings, shape: shape, reach: sync.OnceValue(shape.Reach)}
	p.lower, p.upper = extent(vertices, 2)
	p.slack = rounding(p.lower, p.upper)
	if err := measurable(p); err != nil {
		return nil, err
	}
	return p, nil
}

func (p *polygon) sealed() geometry.Shape             { return p }
func (p *polygon) Grain() []float64                   { return nil }
func (p *polygon) Kind() string                       { return "polygon" }
func (p *polygon) Dim() int                           { return 2 }
func (p *polygon) Volume() float64                    { return p.shape.Area }
func (p *polygon) MaxRadius() float64                 { return p.reach() }
func (p *polygon) SetCovariance(h []float64) float64  { return p.shape.Covariance(h[0], h[1]) }
func (p *polygon) Share(axis int, t float64) float64  { return p.shape.AreaBelow(axis, t) / p.Volume() }
func (p *polygon) Chords(dst, at []float64) []float64 { return p.shape.Chords(dst, at[0]) }
func (p *polygon) Holds(lower, upper []float64) bool  { return p.shape.Holds(lower, upper) }

func (p *polygon) Bounds() (lower, upper []float64) {
	return slices.Clone(p.lower), slices.Clone(p.upper)
}

func (p *polygon) Contains(x []float64) bool {
	return p.shape.Encloses(x[0], x[1]) || p.shape.Distance(x[0], x[1], p.slack) <= p.slack
}

func (p *polygon) BoundaryDistance(x []float64) float64 { return p.Clearance(x, math.Inf(1)) }

func (p *polygon) Clearance(x []float64, limit float64) float64 {
	return min(p.shape.Distance(x[0], x[1], limit), limit)
}

func (p *polygon) index(ctx context.Context, reach float64) (*planar.Index, error) {
	return p.indices.get(reach, false, func(reach float64) (*planar.Index, error) { return p.shape.Index(ctx, reach) })
}

func (p *polygon) MeanSetCovariance(r float64) float64 {
	return preparedMean(p, r, func(ctx context.Context, reach float64) (covariogram, error) {
		index, err := p.index(ctx, reach)
		return index.Covariance, err
	})
}

func (p *polygon) Covariogram(ctx context.Context, reach float64) (covariogram, error) {
	index, err := p.index(ctx, reach)
	if err != nil {
		return nil, err
	}
	// The rounding of the pieces depends on their reach, which earlier calls must not decide.
	return p.pieces.get(reach, true, func(reach float64) (covariogram, error) { return index.Piecewise(ctx, reach) })
}

func (p *polygon) Frame() geometry.Frame { return boundingFrame(p, p) }

func (p *polygon) Spec() Spec {
	return Spec{Type: p.Kind(), Vertices: slices.Clone(p.rings[0]), Holes: cloneRows(p.rings[1:])}
}

func (p *polygon) String() string {
	text := fmt.Sprintf("polygon of area %.6g with %d vertices", p.Volume(), len(p.rings[0])/2)
	switch holes := len(p.rings) - 1; holes {
	case 0:
		return text
	case 1:
		return text + " and a hole"
	default:
		return fmt.Sprintf("%s and %d holes", text, holes)
	}
}
