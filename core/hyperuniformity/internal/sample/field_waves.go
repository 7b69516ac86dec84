package sample

import (
	"context"
	"math"
	"slices"

	"hyperlat/core/internal/chunk"
	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/modes"
	"hyperlat/core/internal/raster"
	"hyperlat/core/internal/region"
)

// fieldRun is fields on one grid, which may be frames of one film.
type fieldRun struct {
	grids []*raster.Grid
	// pieces are the boxes that have modes, and blocks their voxels if there is a mask.
	pieces []piece
	blocks []region.Block
}

func sameGrid(g, h *raster.Grid) bool {
	return slices.Equal(g.Shape, h.Shape) && slices.Equal(g.Spacing, h.Spacing) && slices.Equal(g.Periodic, h.Periodic) && slices.Equal(g.Mask, h.Mask)
}

// cut finds the run's pieces.
func (r *fieldRun) cut(ctx context.Context) (err error) {
	g := r.grids[0]
	shapes := [][]int{g.Shape}
	if g.Mask != nil {
		if r.blocks, err = g.Boxes(ctx); err != nil {
			return err
		}
		if len(r.blocks) == 0 {
			return fault.Input("the mask is too thin or too ragged to hold a box; fill its small holes, or crop the field to a box")
		}
		shapes = nil
		for _, b := range r.blocks {
			shapes = append(shapes, []int{b.To[0] - b.From[0], b.To[1] - b.From[1], b.To[2] - b.From[2]}[:g.Dim()])
		}
	}
	for _, shape := range shapes {
		box, err := (&raster.Grid{Shape: shape, Spacing: g.Spacing, Origin: make([]float64, g.Dim()), Periodic: g.Periodic}).Box()
		if err != nil {
			return err
		}
		r.pieces = append(r.pieces, piece{window: box})
	}
	return nil
}

// intoRuns groups neighbouring fields that share a grid.
func (c *fields) intoRuns(ctx context.Context) error {
	for rest := c.grids; len(rest) > 0; {
		n := 1
		for n < len(rest) && sameGrid(rest[n], rest[0]) {
			n++
		}
		r := fieldRun{grids: rest[:n]}
		if err := r.cut(ctx); err != nil {
			return err
		}
		if c.direction != nil && !modes.Resolves(r.pieces[0].window, c.direction) {
			return fault.Unsupported("a field with an edge is judged only along one of its axes; turn the image so that the direction is one")
		}
		if len(c.runs) == 0 && r.blocks != nil {
			c.largest = &r.blocks[0]
		}
		rest, c.volume = rest[n:], c.volume+float64(n)*rest[0].Volume()
		c.runs = append(c.runs, run{n, r.pieces, func(_ context.Context, bases []*modes.Basis) (answers []chunk.Answer[amplitudes], _ error) {
			for i := range n * len(bases) {
				answers = append(answers, func(ctx context.Context) (amplitudes, error) { return c.amplitudes(ctx, bases[i/n], r, i/n, i%n) })
			}
			return answers, nil
		}})
	}
	return nil
}

// roundingFloor is an intensity far above what rounding gives a mode whose exact sum vanishes, which is near 1e-30.
const roundingFloor = 1e-24

// amplitudes returns ∫ (f − mean) φ dx / √(|W| unit) for each mode φ of one piece in one frame,
// and the intensity that is numerical error.
func (c *fields) amplitudes(ctx context.Context, basis *modes.Basis, r fieldRun, piece, frame int) (none amplitudes, err error) {
	if len(basis.K) == 0 {
		return none, nil
	}
	g := r.grids[frame]
	if r.blocks != nil {
		if g, err = g.Crop(ctx, r.blocks[piece].From, r.blocks[piece].To); err != nil {
			return none, err
		}
	}
	harmonics, err := g.Harmonics(ctx, basis.Degrees())
	if err != nil {
		return none, err
	}
	sums, err := basis.FromHarmonics(ctx, harmonics)
	if err != nil {
		return none, err
	}
	// This is the variance of a sum over the voxels, were the grains at random.
	random := c.Unit * g.Volume() / (g.Voxel() * g.Voxel())
	audible := func(sum complex128) bool { return modes.Intensity(sum) > roundingFloor*random }
	if g.Dim() > 1 && slices.Contains(g.Periodic, false) && slices.ContainsFunc(sums, audible) {
		profiles, err := g.Profiles(ctx)
		if err != nil {
			return none, err
		}
		if err := basis.RemoveVoxelLayers(ctx, sums, profiles, random, c.Spacing); err != nil {
			return none, err
		}
	}
	for j := range sums {
		sums[j] /= complex(math.Sqrt(random), 0)
	}
	return amplitudes{sums, slices.Repeat([]float64{roundingFloor}, len(sums))}, nil
}
