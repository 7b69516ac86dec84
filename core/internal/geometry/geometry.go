// Package geometry names what estimators need of a window and users do not.
// Package window implements it, and package region is the way to ask.
//
// No method is optional: a window that lacks one does not compile.
package geometry

import "context"

// Shape is the part of every window that is not public.
type Shape interface {
	// Kind returns the type of the window's Spec, without copying the window.
	Kind() string
	// Frame returns the parallelepiped around the window.
	Frame() Frame
	// Holds reports whether the box between two corners lies in the window,
	// without wrapping. A box that touches the boundary may be refused.
	Holds(lower, upper []float64) bool
	// Clearance returns the distance from x to the boundary, or limit if that is less.
	Clearance(x []float64, limit float64) float64
	// Covariogram returns the set covariance in a form made for many shifts, none
	// longer than reach. The window keeps it for later calls.
	Covariogram(ctx context.Context, reach float64) (func(h []float64) float64, error)
	// RadialCovariogram is Covariogram for the mean over directions.
	RadialCovariogram(ctx context.Context, reach float64) (func(r float64) float64, error)
	// Grain returns the sides of the voxels that the window is made of, or nil.
	Grain() []float64
}

// Frame is a parallelepiped around a window: a cell itself, and otherwise the bounding box.
type Frame struct {
	Origin []float64
	// Edges has the vector along each axis of the frame.
	Edges    [][]float64
	Periodic []bool
	// Tilted is nil if the edges lie along the coordinate axes.
	Tilted Tilted
	// Part is nil if the window is the whole frame.
	Part Part
}

// Tilted is a frame whose edges may point any way.
type Tilted interface {
	// Fraction returns the coordinate of x along an edge, from 0 to 1 in the frame.
	Fraction(axis int, x []float64) float64
}

// Part is a window that leaves some of its frame empty.
type Part interface {
	// Share returns the share of the volume in which a coordinate is below t.
	Share(axis int, t float64) float64
	// Chords appends the ends, in order, of the intervals in which the window meets
	// the line along the last axis whose other coordinates are at.
	Chords(dst, at []float64) []float64
}
