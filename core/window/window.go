package window

import (
	"context"
	"slices"

	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/geometry"
)

// Window is the region in which points were observed. Windows are immutable
// and safe for concurrent use. Only this package implements the interface.
type Window interface {
	// Dim returns the dimension: 1, 2 or 3.
	Dim() int
	// Volume returns |W|: a length, an area or a volume.
	Volume() float64
	// Bounds returns the corners of the bounding box.
	Bounds() (lower, upper []float64)
	// Contains reports whether x is in the window. Its boundary belongs to it,
	// up to the rounding of float64.
	Contains(x []float64) bool
	// Periods returns the translations under which the window repeats: one for
	// each periodic axis of a box or a cell.
	Periods() [][]float64
	// Wrap moves x, in place, by whole periods into the window.
	Wrap(x []float64)
	// SetCovariance returns c(h) = |W ∩ (W + h)|. Nothing is lost along a period.
	SetCovariance(h []float64) float64
	// MeanSetCovariance returns the mean of c(h) over the directions of |h| = r.
	MeanSetCovariance(r float64) float64
	// BoundaryDistance returns the distance from x, a point of the window, to
	// its boundary. Periodic faces are no boundary, so on a torus it is +Inf.
	BoundaryDistance(x []float64) float64
	// MaxRadius returns a distance that every estimator supports: below it
	// c(h) > 0 in all directions, and no point is near two images of another.
	// Default distances follow from it. Some estimators go further in a thin
	// window or a tilted cell.
	MaxRadius() float64
	// Spec returns the window as plain data, which the caller may change.
	Spec() Spec
	// String describes the window in a few words.
	String() string

	// sealed returns the window itself, so one that is no Shape does not compile.
	sealed() geometry.Shape
}

// Spec is a window as plain data. Type is "box", "ball", "cylinder",
// "polygon", "mask" or "cell", and the fields of other types are empty.
type Spec struct {
	Type string `json:"type"`

	// A box has corners, and a flag for each axis.
	Lower    []float64 `json:"lower,omitempty"`
	Upper    []float64 `json:"upper,omitempty"`
	Periodic []bool    `json:"periodic,omitempty"`

	// A ball has a centre and a radius. A cylinder's axis is along z, and its
	// centre is half way up.
	Center []float64 `json:"center,omitempty"`
	Radius float64   `json:"radius,omitempty"`
	Height float64   `json:"height,omitempty"`

	// A polygon's rings are lists x₀, y₀, x₁, y₁, ….
	Vertices []float64   `json:"vertices,omitempty"`
	Holes    [][]float64 `json:"holes,omitempty"`

	// A mask has a flag for each voxel, with x as the slowest index. Origin is
	// the lower corner of voxel 0, and Spacing the voxel's side along each axis.
	Inside  []bool    `json:"inside,omitempty"`
	Shape   []int     `json:"shape,omitempty"`
	Spacing []float64 `json:"spacing,omitempty"`
	Origin  []float64 `json:"origin,omitempty"`

	// A cell is spanned, from Origin, by the rows of Basis. It repeats along those
	// that Periodic marks, and along all if that is empty.
	Basis [][]float64 `json:"basis,omitempty"`

	// Pieces are the outlines of a polygon's further pieces. A hole may lie in any
	// piece, and a piece in a hole.
	Pieces [][]float64 `json:"pieces,omitempty"`
}

// New returns the window that s describes.
func New(s Spec) (Window, error) { return build(context.Background(), s) }

// Beyond these sizes the search behind MaxRadius may take over a tenth of a second.
const manyCoordinates, manyVoxels = 1 << 12, 1 << 16

// NewContext is New, and stops if ctx is cancelled. For a large polygon or mask it
// also finds MaxRadius, which could not be cancelled later.
func NewContext(ctx context.Context, s Spec) (Window, error) {
	w, err := build(ctx, s)
	switch w := w.(type) {
	case *polygon:
		if len(s.Vertices)+len(slices.Concat(s.Holes...))+len(slices.Concat(s.Pieces...)) > manyCoordinates {
			err = w.reach.find(ctx)
		}
	case *mask:
		if len(s.Inside) > manyVoxels {
			err = w.reach.find(ctx)
		}
	}
	if err != nil {
		return nil, err
	}
	return w, nil
}

func build(ctx context.Context, s Spec) (Window, error) {
	switch s.Type {
	case "box":
		return NewBox(s.Lower, s.Upper, s.Periodic...)
	case "ball":
		return NewBall(s.Center, s.Radius)
	case "cylinder":
		return NewCylinder(s.Center, s.Radius, s.Height)
	case "polygon":
		return newPolygon(ctx, append([][]float64{s.Vertices}, s.Pieces...), s.Holes)
	case "mask":
		return NewMask(s.Inside, s.Shape, s.Spacing, s.Origin)
	case "cell":
		return newCell(s.Basis, s.Origin, s.Periodic)
	}
	return nil, fault.Input("the window's type is %q; use box, ball, cylinder, polygon, mask or cell", s.Type)
}
