package sample

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"hyperlat/core/internal/chunk"
	"hyperlat/core/internal/region"
	"hyperlat/core/internal/special"
	"hyperlat/core/window"
)

// An axis is thin if half a wave across it is shorter than thinSide mean spacings,
// which leaves no band of long waves, and it is under thinShare of the longest.
const (
	thinSide  = math.Pi
	thinShare = 0.25
)

// longAxes returns the axes of p's frame that are not thin.
func longAxes(p *chunk.Set) []int {
	frame, axes := region.FrameOf(p.Window), []int{0, 1, 2}[:p.Dim()]
	slices.SortStableFunc(axes, func(a, b int) int { return int(math.Copysign(1, frame.Length(b)-frame.Length(a))) })
	for intensity := p.Intensity(); len(axes) > 1; axes = axes[:len(axes)-1] {
		side := frame.Length(axes[len(axes)-1])
		if side >= min(thinSide*special.Spacing(len(axes), intensity), thinShare*frame.Length(axes[0])) {
			break
		}
		intensity *= side
	}
	if region.Kind(p.Window) == "cylinder" && len(axes) == 2 && axes[0] == 2 {
		axes = axes[:1] // A rod is as thin one way as the other.
	}
	slices.Sort(axes)
	return axes
}

// axisNames names some axes of a kind of window.
func axisNames(kind string, axes []int) (names []string) {
	letters := "xyz"
	if kind == "cell" {
		letters = "abc"
	}
	for _, a := range axes {
		names = append(names, letters[a:a+1])
	}
	return names
}

// project returns p's points as seen along its thin axes.
func project(ctx context.Context, p *chunk.Set, long []int) (_ *chunk.Set, err error) {
	w, kind := p.Window, region.Kind(p.Window)
	cropped := kind == "polygon" || kind == "mask" // Its varying thickness would pass for a trend.
	if cropped {
		if w, err = region.InscribedBox(ctx, w); err != nil {
			return nil, err
		}
	}
	frame, spec := region.FrameOf(w), w.Spec()
	directions := orthonormal(frame.Edges, long)
	seen := func(x []float64) (y []float64) {
		for _, direction := range directions {
			y = append(y, floats.Dot(x, direction))
		}
		return y
	}
	flat := window.Spec{Type: "box"}
	for _, a := range long {
		flat.Periodic = append(flat.Periodic, frame.Periodic[a])
	}
	switch {
	case spec.Type == "cylinder" && len(long) == 2:
		flat = window.Spec{Type: "ball", Center: seen(spec.Center), Radius: spec.Radius}
	case spec.Type == "cell":
		flat.Type, flat.Origin = "cell", seen(frame.Origin)
		for _, a := range long {
			flat.Basis = append(flat.Basis, seen(frame.Edges[a]))
		}
	default:
		lower, upper := w.Bounds()
		flat.Lower, flat.Upper = seen(lower), seen(upper)
	}
	shadow, err := window.New(flat)
	if err != nil {
		return nil, err
	}
	if !cropped {
		w = nil
	}
	return seenAlong(ctx, p, directions, shadow, w)
}

// seenAlong returns the points of p, in the coordinates of some unit vectors, that then lie in a
// shadow. If part is not nil, they must lie in that before.
func seenAlong(ctx context.Context, p *chunk.Set, directions [][]float64, shadow, part window.Window) (*chunk.Set, error) {
	return p.Map(ctx, shadow, func(all chunk.Points) chunk.Points {
		d := len(directions)
		image, y := chunk.Points{Dim: d, Coords: make([]float64, 0, all.Len()*d)}, make([]float64, d)
		for i := range all.Len() {
			for a, direction := range directions {
				y[a] = floats.Dot(all.At(i), direction)
			}
			shadow.Wrap(y)
			if part != nil && !part.Contains(all.At(i)) || !shadow.Contains(y) {
				continue
			}
			image.Coords = append(image.Coords, y...)
			if all.Weights != nil {
				image.Weights = append(image.Weights, all.Weights[i])
			}
		}
		return image
	})
}

// orthonormal returns unit vectors at right angles that span the chosen edges, in their order.
func orthonormal(edges [][]float64, chosen []int) (units [][]float64) {
	for _, a := range chosen {
		v := slices.Clone(edges[a])
		for _, earlier := range units {
			floats.AddScaled(v, -floats.Dot(v, earlier), earlier)
		}
		length := floats.Norm(v, 2)
		for c := range v {
			v[c] /= length
		}
		units = append(units, v)
	}
	return units
}
