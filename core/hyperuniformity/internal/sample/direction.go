package sample

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"hyperlat/core/hyperuniformity/internal/judge"
	"hyperlat/core/internal/chunk"
	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/modes"
	"hyperlat/core/internal/region"
	"hyperlat/core/window"
)

// within returns a direction as a unit vector in the coordinates of the long axes, which
// are those of the data if none is thin. It is nil if none was given, or only one axis is long.
func within(direction []float64, edges [][]float64, long []int) ([]float64, error) {
	if direction == nil {
		return nil, nil
	}
	length := floats.Norm(direction, 2)
	if len(direction) != len(edges) || !(length > 0) || math.IsInf(length, 0) {
		return nil, fault.Input("the direction is %v; give a vector of %d finite numbers whose length is not 0", direction, len(edges))
	}
	unit := floats.ScaleTo(make([]float64, len(direction)), 1/length, direction)
	if len(long) < len(edges) {
		var seen []float64
		for _, axis := range orthonormal(edges, long) {
			seen = append(seen, floats.Dot(unit, axis))
		}
		if unit = seen; floats.Norm(unit, 2) < 1-1e-6 {
			return nil, fault.Input("the window is too thin for a long wave in the direction %v; give one along its long sides", direction)
		}
	}
	if len(long) == 1 {
		return nil, nil
	}
	return unit, nil
}

// align returns the samples in windows whose modes resolve the direction. If theirs do not,
// those are boxes inside them, turned so that the direction is along x.
func (s *Set) align(ctx context.Context, sets []*chunk.Set) ([]*chunk.Set, error) {
	if s.direction == nil || !slices.ContainsFunc(sets, func(set *chunk.Set) bool { return !modes.Resolves(set.Window, s.direction) }) {
		return sets, nil
	}
	// The direction is completed by the axes that are least like it.
	vectors, order := [][]float64{s.direction}, []int{0, 1, 2}[:s.Dim]
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(math.Abs(s.direction[a]), math.Abs(s.direction[b])) })
	for _, a := range order[:s.Dim-1] {
		vectors = append(vectors, make([]float64, s.Dim))
		vectors[len(vectors)-1][a] = 1
	}
	axes, turned := orthonormal(vectors, []int{0, 1, 2}[:s.Dim]), make([]*chunk.Set, len(sets))
	for i, set := range sets {
		box, err := turnedBox(ctx, set.Window, axes)
		if err != nil {
			return nil, err
		}
		if turned[i], err = seenAlong(ctx, set, axes, box, nil); err != nil {
			return nil, err
		}
		s.N, s.volume = s.N+set.N-turned[i].N, s.volume+set.Window.Volume()-box.Volume()
	}
	s.direction = []float64{1, 0, 0}[:s.Dim]
	return turned, nil
}

// turnedBox returns a large box within a window, in the coordinates of other axes.
func turnedBox(ctx context.Context, w window.Window, axes [][]float64) (window.Window, error) {
	inner, err := region.InscribedBox(ctx, w)
	if err != nil {
		return nil, err
	}
	lower, upper := inner.Bounds()
	d := len(axes)
	centre, half, reach := make([]float64, d), make([]float64, d), make([]float64, d)
	for i, axis := range axes {
		// Along each new axis, the box starts as long as the ellipsoid in the old one.
		for a, c := range axis {
			centre[i], half[i] = centre[i]+c*(lower[a]+upper[a])/2, math.Hypot(half[i], 2*c/(upper[a]-lower[a]))
		}
		half[i] = 1 / half[i]
		for a, c := range axis {
			reach[a] += math.Abs(c) * half[i] * 2 / (upper[a] - lower[a])
		}
	}
	if region.Kind(w) != "ball" { // The cube in a ball fits any way round.
		floats.Scale(1/slices.Max(reach), half)
	}
	return window.NewBox(floats.SubTo(make([]float64, d), centre, half), floats.AddTo(make([]float64, d), centre, half))
}

// along replaces each mode's wave number by its distance from the limit along the direction,
// given the sine of its angle to that. It reports whether modes at an angle are needed.
func (s *Set) along(k, sines []float64) (angled bool) {
	if len(k) == 0 {
		return false
	}
	// A torus may have enough waves on the axis itself: 12 modes, from which a law can be fitted.
	const onAxis, enough = 1e-6, 6
	angled = floats.Count(func(sine float64) bool { return sine < onAxis }, sines) < enough
	beyond := 2 * k[len(k)-1]
	for j, sine := range sines {
		if angled {
			// Near the axis, a smooth S is s + t k² + c sin²θ. So the angle counts as a wave number does,
			// and both must be small; HighestK makes a right angle as far from the limit as any mode is.
			k[j] = math.Hypot(k[j], sine*judge.HighestK/s.Spacing)
		} else if sine >= onAxis {
			k[j] = beyond
		}
	}
	return angled
}
