package window

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/geometry"
	"hyperlat/core/window/internal/voxels"
)

type mask struct {
	aperiodic
	set             *voxels.Set
	shape           []int
	spacing, origin []float64
	voxel, slack    float64
	first           int // the axis of the set that is x
	reach           searched
	table           prepared[covariogram]
}

// NewMask returns the union of the voxels that are true in inside, an array of
// the given shape with x as its slowest index. Spacing is the side of a voxel:
// one number, or one for each axis. Origin is the lower corner of voxel 0, and
// may be nil for zero.
func NewMask(inside []bool, shape []int, spacing, origin []float64) (Window, error) {
	d := len(shape)
	if len(spacing) == 1 {
		spacing = slices.Repeat(spacing, d)
	}
	if len(origin) == 0 {
		origin = make([]float64, d)
	}
	if err := fault.First(fault.Dim(d), finite("the mask's origin", origin)); err != nil {
		return nil, err
	}
	if len(spacing) != d || len(origin) != d {
		return nil, fault.Input("the mask has %d axes, but %d spacings and an origin of %d coordinates; give one of each for each axis", d, len(spacing), len(origin))
	}
	m := &mask{shape: slices.Clone(shape), spacing: slices.Clone(spacing), origin: slices.Clone(origin), voxel: 1, first: 3 - d}
	size := 1.0
	for a, n := range shape {
		if n < 1 || n > math.MaxInt32 {
			return nil, fault.Input("the mask's shape is %v; each size must be from 1 to %d", shape, math.MaxInt32)
		}
		if err := fault.Positive("the mask's spacing", spacing[a]); err != nil {
			return nil, err
		}
		size, m.voxel = size*float64(n), m.voxel*spacing[a]
	}
	if size != float64(len(inside)) {
		return nil, fault.Input("the mask has %d values, but its shape %v has %.0f voxels; make them equal", len(inside), shape, size)
	}
	var err error
	if m.set, err = voxels.New(inside, shape, spacing); err != nil {
		return nil, err
	}
	if m.set.Count == 0 {
		return nil, fault.Input("all %d voxels of the mask are false; mark those in the window as true", len(inside))
	}
	m.slack, m.reach = rounding(m.Bounds())+rounding(origin, origin), searched{search: m.set.Reach}
	if err := measurable(m); err != nil {
		return nil, err
	}
	return m, nil
}

func (m *mask) sealed() geometry.Shape              { return m }
func (m *mask) Kind() string                        { return "mask" }
func (m *mask) Dim() int                            { return len(m.shape) }
func (m *mask) Volume() float64                     { return float64(m.set.Count) * m.voxel }
func (m *mask) MaxRadius() float64                  { return m.reach.value() }
func (m *mask) Grain() []float64                    { return m.spacing }
func (m *mask) SetCovariance(h []float64) float64   { return m.voxel * m.set.Covariance(h) }
func (m *mask) MeanSetCovariance(r float64) float64 { return preparedMean(m, r) }

// position returns the coordinate of the lower face of voxel i along axis a.
func (m *mask) position(a, i int) float64 { return m.origin[a] + float64(i)*m.spacing[a] }

// index returns the voxel that holds x + nudge, or one just outside the array.
func (m *mask) index(x []float64, nudge float64) (at [3]int) {
	for a, v := range x {
		at[m.first+a] = -1
		if u := (v + nudge - m.origin[a]) / m.spacing[a]; u >= 0 {
			at[m.first+a] = int(min(u, float64(m.shape[a])))
		}
	}
	return at
}

func (m *mask) Bounds() (lower, upper []float64) {
	for a := range m.shape {
		lower, upper = append(lower, m.position(a, m.set.Lower[m.first+a])), append(upper, m.position(a, m.set.Upper[m.first+a]))
	}
	return lower, upper
}

func (m *mask) Contains(x []float64) bool {
	return m.set.Any(m.index(x, -m.slack), m.index(x, m.slack))
}

func (m *mask) Holds(lower, upper []float64) bool {
	return m.set.All(m.index(lower, m.slack), m.index(upper, -m.slack))
}

func (m *mask) BoundaryDistance(x []float64) float64 { return m.Clearance(x, math.Inf(1)) }

func (m *mask) Clearance(x []float64, limit float64) float64 {
	var u [3]float64
	for a, v := range x {
		u[m.first+a] = (v - m.origin[a]) / m.spacing[a]
	}
	return m.set.Distance(u, limit)
}

func (m *mask) Share(axis int, t float64) float64 {
	return m.set.Share(m.first+axis, (t-m.origin[axis])/m.spacing[axis])
}

func (m *mask) Chords(dst, at []float64) []float64 {
	row := m.index(at, 0)
	m.set.Runs(row[0], row[1], func(lo, hi int) { dst = append(dst, m.position(len(at), lo), m.position(len(at), hi)) })
	return dst
}

func (m *mask) RadialCovariogram(ctx context.Context, reach float64) (func(r float64) float64, error) {
	at, err := m.Covariogram(ctx, reach)
	return radialMean(m, at), err
}

func (m *mask) Covariogram(ctx context.Context, reach float64) (covariogram, error) {
	return m.table.get(reach, false, func(reach float64) (covariogram, error) {
		count, err := m.set.Table(ctx, reach)
		return func(h []float64) float64 { return m.voxel * count(h) }, err
	})
}

func (m *mask) Frame() geometry.Frame { return boundingFrame(m, m) }

func (m *mask) Spec() Spec {
	return Spec{Type: m.Kind(), Inside: m.set.Flags(), Shape: slices.Clone(m.shape), Spacing: slices.Clone(m.spacing), Origin: slices.Clone(m.origin)}
}

func (m *mask) String() string {
	size := strings.ReplaceAll(strings.Trim(fmt.Sprint(m.shape), "[]"), " ", " × ")
	return fmt.Sprintf("mask of %s voxels, %d inside, from %s in steps of %s", size, m.set.Count, place(m.origin, 100*slices.Min(m.spacing)), tuple(m.spacing))
}
