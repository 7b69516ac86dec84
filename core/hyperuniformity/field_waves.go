package hyperuniformity

import (
	"context"
	"math"
	"slices"

	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/modes"
	"hyperlat/core/internal/parallel"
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

// gather sets the spectrum of the fields, as workshop.gather does that of patterns.
func (c *fieldHearing) gather(ctx context.Context) error {
	var runs []fieldRun
	for i, g := range c.grids {
		if i == 0 || !sameGrid(g, c.grids[i-1]) {
			runs = append(runs, fieldRun{})
		}
		runs[len(runs)-1].grids = append(runs[len(runs)-1].grids, g)
	}
	var volume, used float64
	var steps int
	s := new(workshop)
	c.lowest = math.Inf(1)
	for i := range runs {
		r := &runs[i]
		if err := r.cut(ctx); err != nil {
			return err
		}
		volume, steps = volume+float64(len(r.grids))*r.grids[0].Volume(), steps+len(r.grids)*len(r.pieces)
		for _, box := range r.pieces {
			lowest, err := s.lowest(ctx, box)
			if err != nil {
				return err
			}
			c.lowest, used = min(c.lowest, lowest), used+float64(len(r.grids))*box.window.Volume()
			c.edged = c.edged || len(box.window.Periods()) < c.dim
		}
	}
	c.covered = min(used/volume, 1)
	t, kmax := c.newTally(used)
	progress := parallel.Track(ctx, "long waves", steps)
	for _, r := range runs {
		for i, box := range r.pieces {
			basis, err := s.basis(ctx, box, kmax)
			if err != nil {
				return err
			}
			worth, err := t.addFrames(basis, len(r.grids), func(frame int) ([]complex128, []float64, error) {
				defer progress.Add(1)
				return c.amplitudes(ctx, basis, r, i, frame)
			})
			if err != nil {
				return err
			}
			if i == 0 {
				c.samples += worth
			}
		}
	}
	c.Spectrum, c.vanishing = t.bins.Spectrum(), t.vanishing > t.modes/2
	return nil
}

// roundingFloor is an intensity far above what rounding gives a mode whose exact sum vanishes, which is near 1e-30.
const roundingFloor = 1e-24

// amplitudes returns ∫ (f − mean) φ dx / √(|W| unit) for each mode φ of one piece in one frame,
// and the intensity that is numerical error.
func (c *fieldHearing) amplitudes(ctx context.Context, basis *modes.Basis, r fieldRun, piece, frame int) (sums []complex128, floor []float64, err error) {
	if len(basis.K) == 0 {
		return nil, nil, nil
	}
	g := r.grids[frame]
	if r.blocks != nil {
		if g, err = g.Crop(ctx, r.blocks[piece].From, r.blocks[piece].To); err != nil {
			return nil, nil, err
		}
	}
	harmonics, err := g.Harmonics(ctx, basis.Degrees())
	if err != nil {
		return nil, nil, err
	}
	if sums, err = basis.FromHarmonics(ctx, harmonics); err != nil {
		return nil, nil, err
	}
	// This is the variance of a sum over the voxels, were the grains at random.
	random := c.unit * g.Volume() / (g.Voxel() * g.Voxel())
	audible := func(sum complex128) bool { return modeIntensity(sum, 1) > roundingFloor*random }
	if g.Dim() > 1 && slices.Contains(g.Periodic, false) && slices.ContainsFunc(sums, audible) {
		profiles, err := g.Profiles(ctx)
		if err != nil {
			return nil, nil, err
		}
		if err := basis.RemoveVoxelLayers(ctx, sums, profiles, random, c.spacing); err != nil {
			return nil, nil, err
		}
	}
	for j := range sums {
		sums[j] /= complex(math.Sqrt(random), 0)
	}
	return sums, slices.Repeat([]float64{roundingFloor}, len(sums)), nil
}
