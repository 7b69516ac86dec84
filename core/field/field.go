package field

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/raster"
	"hyperlat/core/window"
)

// Field is an array of voxels, whose first and slowest index is x. It has two phases, of
// which it holds the indicator of one, or grey values. It is immutable and safe for concurrent use.
type Field struct {
	grid      raster.Grid
	selection string
	warnings  []string
}

// Options say where the voxels are, and which of them make the phase. The zero value gives
// voxels of side 1 in a box from the origin.
type Options struct {
	// Spacing is the side of a voxel: one number, or one for each axis.
	Spacing []float64 `json:"spacing" default:"1" help:"the side of a voxel, or one for each axis"`
	// Origin is the lower corner of the first voxel.
	Origin []float64 `json:"origin" help:"the lower corner of the first voxel"`
	// Periodic has one flag, or one for each axis.
	Periodic []bool `json:"periodic"`
	// Mask has a flag for each voxel, and those that are false are left out. They may hold anything.
	Mask []bool `json:"mask"`
	// Phase makes a field of two phases, from the voxels of that value and the others.
	Phase *float64 `json:"phase" help:"take the voxels of this value as the phase"`
	// Threshold does so from the voxels above it, or with Below from those that are not.
	Threshold *float64 `json:"threshold" help:"take the voxels above this value as the phase"`
	Below     bool     `json:"below" help:"take the voxels up to the threshold, not those above it"`
}

// mostVoxels is the limit on the size of a field.
const mostVoxels = 1 << 34

// New returns the field of a row-major array, which it may keep. Without a phase or a
// threshold the values are grey, unless they are black and white: 0, and 1, 255 or 65535.
func New(ctx context.Context, values []float64, shape []int, opt Options) (*Field, error) {
	f, err := lay(shape, len(values), opt)
	if err != nil {
		return nil, err
	}
	f.grid.Values = values
	return f.filled(ctx, func(dst []float64, start int) { copy(dst, values[start:]) }, opt)
}

// NewBinary is New for the indicator of a phase.
func NewBinary(ctx context.Context, flags []bool, shape []int, opt Options) (*Field, error) {
	f, err := lay(shape, len(flags), opt)
	if err != nil {
		return nil, err
	}
	given := raster.Grid{Flags: flags}
	if count := trues(flags, opt.Mask); count > 0 && count < f.Len() && opt.Phase == nil && opt.Threshold == nil {
		f.grid.Flags, f.grid.Mean = flags, float64(count)/float64(f.Len())
		return f, nil
	}
	return f.filled(ctx, func(dst []float64, start int) { given.Less(0, dst, start) }, opt)
}

// FromFunc is New for an array of another type, of which read writes the values from start on.
// A field of two phases then takes a byte for each voxel, and no more on the way.
func FromFunc(ctx context.Context, read func(dst []float64, start int), shape []int, opt Options) (*Field, error) {
	f, err := lay(shape, -1, opt)
	if err != nil {
		return nil, err
	}
	return f.filled(ctx, read, opt)
}

// lay returns a field that has its geometry and no voxels yet. Length is that of the array, or −1.
func lay(shape []int, length int, opt Options) (*Field, error) {
	d := len(shape)
	if err := fault.First(checkShape(shape), opt.checkSelection()); err != nil {
		return nil, err
	}
	g := raster.Grid{Shape: slices.Clone(shape), Mask: opt.Mask,
		Spacing: eachAxis(opt.Spacing, d, 1), Origin: eachAxis(opt.Origin, d, 0), Periodic: eachAxis(opt.Periodic, d, false)}
	switch {
	case len(g.Spacing) != d || len(g.Origin) != d || len(g.Periodic) != d:
		return nil, fault.Input("the field has %d axes, but spacing has %d values, origin %d and periodic %d; give one, or one for each axis", d, len(g.Spacing), len(g.Origin), len(g.Periodic))
	case length >= 0 && length != g.Size():
		return nil, fault.Input("the array has %d values, but its shape %v has %d voxels; make them equal", length, shape, g.Size())
	case g.Mask != nil && len(g.Mask) != g.Size():
		return nil, fault.Input("the mask has %d values, and the field %d voxels; give it the field's shape, %v", len(g.Mask), g.Size(), shape)
	}
	for _, side := range g.Spacing {
		if !(side >= 1e-20 && side <= 1e20) {
			return nil, fault.Input("the spacing is %g; give the side of a voxel, in a unit that makes it a number from 1e-20 to 1e20", side)
		}
	}
	g.Count = g.Size()
	if g.Mask != nil {
		g.Count = trues(g.Mask, nil)
	}
	switch {
	case g.Count == 0:
		return nil, fault.Input("all %d voxels of the mask are false; mark those to be used as true", g.Size())
	case g.Count == g.Size():
		g.Mask = nil
	case slices.Contains(g.Periodic, true):
		return nil, fault.Input("a field in a mask cannot be periodic; leave out one of the two")
	}
	_, err := g.Box()
	return &Field{grid: g}, err
}

func checkShape(shape []int) error {
	size := 1.0
	for _, n := range shape {
		size *= float64(n)
	}
	// A stack so thin along its last axis, and no other, is nearly always channels.
	const leastPicture = 8
	switch d := len(shape); {
	case d >= 3 && (shape[d-1] == 3 || shape[d-1] == 4) && min(shape[d-2], shape[d-3]) > leastPicture:
		return fault.Input("the array has the shape %v, which is that of a colour image; take one channel, as in array[..., 0], or convert it to grey; if the last axis is in space, make it the first", shape)
	case d < 1 || d > 3:
		return fault.Input("the array has the shape %v; a field has 1, 2 or 3 axes, so take one frame or channel", shape)
	case slices.Min(shape) < 2:
		return fault.Input("the array has the shape %v; a field has 2 or more voxels along each axis, so drop any axis of length 1", shape)
	case size > mostVoxels || slices.Max(shape) > math.MaxInt32:
		return fault.Input("the array has the shape %v, above the limit of 2³⁴ voxels and of 2³¹ along an axis; take a part of it", shape)
	}
	return nil
}

// eachAxis repeats a single value, or the default, for d axes.
func eachAxis[T any](given []T, d int, otherwise T) []T {
	switch len(given) {
	case 0:
		return slices.Repeat([]T{otherwise}, d)
	case 1:
		return slices.Repeat(given, d)
	}
	return slices.Clone(given)
}

// Dim returns the number of axes.
func (f *Field) Dim() int { return f.grid.Dim() }

// Shape returns the number of voxels along each axis.
func (f *Field) Shape() []int { return slices.Clone(f.grid.Shape) }

// Spacing returns the side of a voxel along each axis.
func (f *Field) Spacing() []float64 { return slices.Clone(f.grid.Spacing) }

// Origin returns the lower corner of the first voxel.
func (f *Field) Origin() []float64 { return slices.Clone(f.grid.Origin) }

// Periodic returns a flag for each axis.
func (f *Field) Periodic() []bool { return slices.Clone(f.grid.Periodic) }

// Values returns the voxels of a grey field, or nil. The caller must not change them.
func (f *Field) Values() []float64 { return f.grid.Values }

// Flags returns those of a field of two phases, or nil. The caller must not change them.
func (f *Field) Flags() []bool { return f.grid.Flags }

// Mask returns the voxels that are used, or nil if all are. The caller must not change it.
func (f *Field) Mask() []bool { return f.grid.Mask }

// Len returns the number of voxels that are used.
func (f *Field) Len() int { return f.grid.Count }

// Mean returns their mean, which for two phases is the volume fraction.
func (f *Field) Mean() float64 { return f.grid.Mean }

// Selection says which voxels were taken as the phase, if they were chosen by value.
func (f *Field) Selection() string { return f.selection }

// Warnings returns the doubts about the data, which every result repeats.
func (f *Field) Warnings() []string { return slices.Clone(f.warnings) }

// WithNotes returns the same voxels with another selection and other warnings.
//
// It is exported for the library's own packages. It keeps working, but new programs should not need it.
func (f *Field) WithNotes(selection string, warnings []string) *Field {
	return &Field{f.grid, selection, slices.Clone(warnings)}
}

// Window returns the region of the voxels that are used: a box, or a mask.
func (f *Field) Window() (window.Window, error) {
	if g := f.grid; g.Mask != nil {
		return window.NewMask(g.Mask, g.Shape, g.Spacing, g.Origin)
	}
	return f.grid.Box()
}

// joined returns numbers as in "200 × 300".
func joined[T int | float64](values []T) string {
	var texts []string
	for _, v := range values {
		texts = append(texts, fmt.Sprintf("%.10g", float64(v)))
	}
	return strings.Join(texts, " × ")
}

// gridOf returns the voxels of a field that was made by this package.
func gridOf(f *Field) (*raster.Grid, error) {
	if f == nil || f.Len() == 0 {
		return nil, fault.Input("no field was given")
	}
	return &f.grid, nil
}
