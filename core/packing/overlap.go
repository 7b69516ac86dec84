package packing

import (
	"context"
	"math"

	"hyperlat/core/internal/nearest"
	"hyperlat/core/internal/pairs"
	"hyperlat/core/internal/parallel"
	"hyperlat/core/internal/special"
)

func (b *Packing) tree(ctx context.Context) (*nearest.Tree, error) {
	p := b.Pattern
	return nearest.New(ctx, pairs.Set{Coords: p.Coords(), Dim: p.Dim(), Periods: p.Window().Periods()})
}

// contacts visits each pair that overlaps once, from the larger particle i, whose search is then
// the only long one. Different i are visited concurrently.
func (b *Packing) contacts(ctx context.Context, visit func(i, j int, distance float64)) error {
	tree, err := b.tree(ctx)
	if err != nil {
		return err
	}
	d, coords := b.Pattern.Dim(), b.Pattern.Coords()
	return parallel.Chunks(ctx, len(b.Radii), 256, func(_, lo, hi int) error {
		for i := lo; i < hi && ctx.Err() == nil; i++ {
			r := b.Radii[i]
			tree.EachWithin(coords[i*d:][:d], 2*r, func(j int, squared float64) {
				if s := b.Radii[j]; (s < r || s == r && j < i) && squared < (r+s)*(r+s) {
					visit(i, j, math.Sqrt(squared))
				}
			})
		}
		return ctx.Err()
	})
}

// lens returns the volume that balls of the radii r and s share, when their centres are h apart.
func lens(d int, r, s, h float64) float64 {
	switch {
	case h >= r+s:
		return 0
	case h <= math.Abs(r-s):
		return special.BallVolume(d, min(r, s))
	case d == 1:
		return r + s - h
	case d == 3:
		return math.Pi * (r + s - h) * (r + s - h) * (h*h + 2*h*(r+s) - 3*(r-s)*(r-s)) / (12 * h)
	}
	// The chord, of twice this length, cuts a segment from each disc.
	half, along := math.Sqrt((r+s-h)*(h+r-s)*(h-r+s)*(h+r+s))/(2*h), (h*h+r*r-s*s)/(2*h)
	return max(r*r*math.Atan2(half, along)+s*s*math.Atan2(half, h-along)-h*half, 0)
}
