// Package anchor gives a periodic pattern an origin of its own. Blocks or places that are
// fixed in the window then move with the points, and a shift on the torus changes nothing.
package anchor

import (
	"context"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"

	"hyperlat/core/internal/memory"
	"hyperlat/core/internal/region"
	"hyperlat/core/pattern"
)

// Positions returns p's points, without their marks, shifted along each periodic axis
// so that their circular mean lies on its faces.
func Positions(ctx context.Context, p *pattern.Pattern) (*pattern.Pattern, error) {
	frame, d := region.FrameOf(p.Window()), p.Dim()
	if !slices.Contains(frame.Periodic, true) {
		return p.WithMarks(pattern.Marks{})
	}
	if err := memory.Check(8*float64(len(p.Coords())), "shifting the points"); err != nil {
		return nil, err
	}
	shift := make([]float64, d)
	for a, wraps := range frame.Periodic {
		var sum complex128
		for i := 0; wraps && i < p.Len(); i++ {
			if i%(1<<20) == 0 && ctx.Err() != nil {
				return nil, ctx.Err()
			}
			sum += cmplx.Rect(1, 2*math.Pi*frame.Fraction(a, p.Coords()[i*d:][:d]))
		}
		floats.AddScaled(shift, -cmplx.Phase(sum)/(2*math.Pi), frame.Edges[a])
	}
	coords := slices.Clone(p.Coords())
	for x := range slices.Chunk(coords, d) {
		floats.Add(x, shift)
		p.Window().Wrap(x)
	}
	return pattern.NewContext(ctx, coords, p.Window())
}
