package specimens

import (
	"context"
	"slices"

	"hyperlat/core/model"
	"hyperlat/core/pattern"
	"hyperlat/core/window"
)

// Stretched returns a sample of m that was drawn out by a factor along one axis, in the
// box from the origin to upper.
func Stretched(ctx context.Context, m model.Model, upper []float64, axis int, factor float64, seed uint64) (*pattern.Pattern, error) {
	before := slices.Clone(upper)
	before[axis] /= factor
	source, err := window.NewBox(make([]float64, len(upper)), before)
	if err != nil {
		return nil, err
	}
	p, err := model.Sample(ctx, m, source, seed)
	if err != nil {
		return nil, err
	}
	coords := slices.Clone(p.Coords())
	for i := axis; i < len(coords); i += len(upper) {
		coords[i] *= factor
	}
	box, err := window.NewBox(make([]float64, len(upper)), upper)
	if err != nil {
		return nil, err
	}
	return pattern.New(coords, box)
}
