package cli

import (
	"context"
	"errors"
	"slices"

	"github.com/spf13/cobra"

	"hyperlat/core/cells"
	"hyperlat/core/model"
	"hyperlat/core/pattern"
	"hyperlat/core/pointio"
	"hyperlat/internal/outfile"
)

// exports is --export, and the voxel of its maps.
type exports struct {
	paths []string
	opt   cells.MapOptions
}

func exportFlags(cmd *cobra.Command) *exports {
	e := &exports{}
	cmd.Flags().StringArrayVar(&e.paths, "export", nil, "write the cells to a `file`, once or more: .vtu (polyhedra), .vti (DAMASK), .tif or .npy (maps), .seeds and .weights (Neper)")
	optionFlags(cmd, &e.opt)
	offers(cmd, "write_cells", "cell_polyhedra", "cell_field")
	return e
}

// adopt takes over --output if its name suits cells and not points.
func (e *exports) adopt(path *string) {
	if outfile.CheckCellsName(*path) == nil && outfile.CheckPointName(*path) != nil {
		e.paths, *path = append(e.paths, *path), ""
	}
}

func (e *exports) hasMap() bool { return slices.ContainsFunc(e.paths, outfile.IsMap) }

// check refuses, before any work is done, the files that could not be written.
func (e *exports) check() error {
	for _, path := range e.paths {
		if err := errors.Join(outfile.CheckCellsName(path), checkWritable(path)); err != nil {
			return err
		}
	}
	return nil
}

// write saves the cells in each file, whose name rename may change.
func (e *exports) write(ctx context.Context, a *app, r *cells.Result, rename func(string) string) error {
	for _, path := range e.paths {
		path, opt := rename(path), e.opt
		if !outfile.IsMap(path) {
			opt.Voxel = 0
		}
		if err := a.checkOutput(path); err != nil {
			return err
		}
		warnings, err := pointio.WriteCells(ctx, path, r, opt)
		if err != nil {
			return err
		}
		a.progress.clear()
		a.warn(warnings)
	}
	return nil
}

// sample returns a replicate, and writes its cells if there are files for them.
func (e *exports) sample(ctx context.Context, a *app, m model.Model, s *model.Sampler, seed uint64, replicate int, rename func(string) string) (*pattern.Pattern, error) {
	if e.paths == nil {
		return s.Sample(ctx, seed, replicate)
	}
	r, err := s.Cells(ctx, seed, replicate)
	if err == nil {
		err = e.write(ctx, a, r, rename)
	}
	if err != nil {
		return nil, err
	}
	switch m.(type) {
	case model.Grains, model.Sized:
		return r.Centers(cells.CentersOptions{Weighted: true})
	}
	return r.Pattern, nil
}
