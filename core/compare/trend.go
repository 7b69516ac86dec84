package compare

import (
	"context"

	"hyperlat/core/internal/density"
	"hyperlat/core/internal/region"
	"hyperlat/core/pattern"
)

// leveller warps a pattern to an even density, by its own fitted trend.
type leveller func(ctx context.Context, q *pattern.Pattern) (*pattern.Pattern, error)

// levelOut takes the trend, if one was asked for, out of what is summarised. A warp would
// otherwise smear the peaks by which a lattice is known.
func (c *contest) levelOut(ctx context.Context) error {
	if c.even = c.pattern; c.Trend == 0 {
		return nil
	}
	box, err := region.InscribedBox(ctx, c.pattern.Window())
	if err != nil {
		return err
	}
	c.level = func(ctx context.Context, q *pattern.Pattern) (*pattern.Pattern, error) {
		return density.Level(ctx, q, box, c.Trend)
	}
	c.even, err = c.level(ctx, c.pattern)
	return err
}
