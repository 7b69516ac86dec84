package window

import (
	"context"
	"fmt"
	"math"
	"slices"

	"hyperlat/core/internal/geometry"
	"hyperlat/core/internal/memory"
	"hyperlat/core/window/internal/planar"
)

type polygon struct {
	aperiodic
	outlines, holes [][]float64
	shape           *planar.Polygon
	lower, upper    []float64
	slack           float64
	reach           searched
	indices         prepared[*planar.Index]
	tables          prepared[covariogram]
}

// NewPolygon returns a polygon with holes. Each ring is a list x₀, y₀, x₁, y₁,
// … in either sense, and may repeat its first vertex at the end. Rings may touch,
// at points or along edges, but must not cross. For a polygon of several pieces,
// give New a Spec with Pieces.
func NewPolygon(vertices []float64, holes ...[]float64) (Window, error) {
	return newPolygon(context.Background(), [][]float64{vertices}, holes)
}

func newPolygon(ctx context.Context, outlines, holes [][]float64) (Window, error) {
	rings := []planar.Ring{{Name: "the polygon's outline", Vertices: outlines[0]}}
	for i, piece := range outlines[1:] {
		rings = append(rings, planar.Ring{Name: fmt.Sprintf("the polygon's further piece %d", i+1), Vertices: piece})
	}
	for i, hole := range holes {
		rings = append(rings, planar.Ring{Name: fmt.Sprintf("the polygon's hole %d", i+1), Vertices: hole, Hole: true})
	}
	all := slices.Concat(slices.Concat(outlines, holes)...)
	if err := finite("the polygon's vertices", all); err != nil {
		return nil, err
	}
	// The checks of the rings keep maps and trees of the edges.
	if err := memory.Check(250*float64(len(all)), fmt.Sprintf("a polygon of %d vertices", len(all)/2)); err != nil {
		return nil, err
	}
	shape, err := planar.New(ctx, rings, rounding(all, all))
	if err != nil {
		return nil, err
	}
	p := &polygon{outlines: cloneRows(outlines), holes: cloneRows(holes), shape: shape, reach: searched{search: shape.Reach}}
	var remaining []float64 // A hole along the outline may have cut some vertices off.
	for v := range slices.Chunk(all, 2) {
		if shape.Spans(v[0], v[1]) {
			remaining = append(remaining, v...)
		}
	}
	p.lower, p.upper = extent(remaining, 2)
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
func (p *polygon) MaxRadius() float64                 { return p.reach.value() }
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

func (p *polygon) MeanSetCovariance(r float64) float64 { return preparedMean(p, r) }

func (p *polygon) RadialCovariogram(ctx context.Context, reach float64) (func(r float64) float64, error) {
	if p.shape.Intricate(rung(reach)) {
		at, err := p.Covariogram(ctx, reach)
		return radialMean(p, at), err
	}
	index, err := p.index(ctx, reach)
	if err != nil {
		return nil, err
	}
	return radialMean(p, index.Covariance), nil
}

func (p *polygon) Covariogram(ctx context.Context, reach float64) (covariogram, error) {
	if p.shape.Intricate(rung(reach)) {
		return p.tables.get(reach, true, func(reach float64) (covariogram, error) { return p.shape.Raster(ctx, reach) })
	}
	index, err := p.index(ctx, reach)
	if err != nil {
		return nil, err
	}
	// The rounding of the pieces depends on their reach, which earlier calls must not decide.
	return p.tables.get(reach, true, func(reach float64) (covariogram, error) { return index.Piecewise(ctx, reach) })
}

func (p *polygon) Frame() geometry.Frame { return boundingFrame(p, p) }

func (p *polygon) Spec() Spec {
	return Spec{Type: p.Kind(), Vertices: slices.Clone(p.outlines[0]), Holes: cloneRows(p.holes), Pieces: cloneRows(p.outlines[1:])}
}

func (p *polygon) String() string {
	text := fmt.Sprintf("polygon of area %.6g with %d vertices", p.Volume(), len(slices.Concat(p.outlines...))/2)
	if len(p.outlines) > 1 {
		text += fmt.Sprintf(" in %d pieces", len(p.outlines))
	}
	switch holes := len(p.holes); holes {
	case 0:
		return text
	case 1:
		return text + " and a hole"
	default:
		return fmt.Sprintf("%s and %d holes", text, holes)
	}
}
