package spectrum

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/memory"
)

// defaultAngle, in degrees, keeps a sixth of the wave vectors in the plane, and lets in 2% of a
// spectrum that grows as the squared sine of the angle.
const defaultAngle = 15

// cone returns the options' direction as a unit vector, and their half angle. The direction is nil if none was given.
func (opt RadialOptions) cone(dim int) (axis []float64, angle float64, err error) {
	length, angle := floats.Norm(opt.Direction, 2), cmp.Or(opt.Angle, defaultAngle)
	switch {
	case opt.Direction == nil && opt.Angle != 0:
		return nil, 0, fault.Input("an angle of %g was given without a direction; give the axis of the cone, or leave the angle out", opt.Angle)
	case opt.Direction == nil:
		return nil, 0, nil
	case len(opt.Direction) != dim:
		return nil, 0, fault.Input("direction has %d components and the spectrum %d dimensions; give a vector with one for each", len(opt.Direction), dim)
	case !(length > 0 && fault.Finite(length)):
		return nil, 0, fault.Input("direction is %v, which has the length %g; give a finite vector that is not 0", opt.Direction, length)
	case !(angle > 0 && angle <= 90):
		return nil, 0, fault.Input("angle is %g; it is the cone's half angle in degrees, above 0 and at most 90", angle)
	}
	for _, v := range opt.Direction {
		axis = append(axis, v/length)
	}
	return axis, angle, nil
}

// within returns s with only the wave vectors that are at most an angle away from ±axis.
func (s *Spectrum) within(ctx context.Context, axis []float64, angle float64) (*Spectrum, error) {
	part, cosine := *s, math.Cos(angle*math.Pi/180)
	// A cone holds less than angle/90 of the vectors, and a list doubles as it grows.
	if err := memory.Check(16*float64(len(s.K)+2*len(s.Value))*angle/90, "the wave vectors in the cone"); err != nil {
		return nil, err
	}
	part.K, part.Value, part.StdErr = nil, nil, nil
	for i, value := range s.Value {
		if i%(1<<18) == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		// The margin keeps a vector that is on the cone, whatever the rounding.
		if k := s.K[i*s.Dim:][:s.Dim]; !(math.Abs(floats.Dot(k, axis)) < (cosine-1e-9)*s.length(i)) {
			part.K, part.Value = append(part.K, k...), append(part.Value, value)
			part.StdErr = append(part.StdErr, s.StdErr[min(i, len(s.StdErr)):min(i+1, len(s.StdErr))]...)
		}
	}
	if len(part.Value) == 0 {
		return nil, fault.Input("no wave vector lies within %g° of the direction %.4g; widen the angle, or raise kmax", angle, axis)
	}
	// Below this the cone is narrower than the taper's blur, which brings in other directions.
	if s.Dim > 1 {
		part.KMin = max(s.KMin, s.Resolution/2/math.Sin(angle*math.Pi/180))
	}
	return &part, nil
}

// varianceRatios returns, for each of the shells of a mean over patterns, the mean variance of the values
// in a cone over that of all. An anisotropic spectrum scatters less in the directions where it is lower.
func (s *Spectrum) varianceRatios(ctx context.Context, cone *Spectrum) ([]float64, error) {
	edges := slices.Concat([]float64{0}, s.Shells.KUpper)
	ratios := slices.Repeat([]float64{1}, len(edges)-1)
	unknown := func(v float64) bool { return !fault.Finite(v * v) }
	if cone == s || len(s.StdErr) != len(s.Value) || slices.ContainsFunc(s.StdErr, unknown) || checkEdges(edges) != nil {
		return ratios, nil
	}
	var means [2][]shell
	for i, squares := range []Spectrum{*cone, *s} {
		squares.Value = floats.MulTo(make([]float64, len(squares.StdErr)), squares.StdErr, squares.StdErr)
		var err error
		if means[i], err = squares.collect(ctx, edges); err != nil {
			return nil, err
		}
	}
	for j := range ratios {
		if means[1][j].mean > 0 {
			ratios[j] = means[0][j].mean / means[1][j].mean
		}
	}
	return ratios, nil
}
