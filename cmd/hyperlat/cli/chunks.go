package cli

import (
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"hyperlat/core/model"
	"hyperlat/core/pattern"
	"hyperlat/core/pointio"
	"hyperlat/core/window"
)

// orChunks gives a command for patterns the flag --stream, with which
// it shows what compute makes of its files as the chunks of one pattern.
func (a *app) orChunks(cmd *cobra.Command, out *output, compute func(context.Context, pattern.Chunks) (result, error)) {
	whole := cmd.RunE
	stream := cmd.Flags().Bool("stream", false, "read the points in chunks, and never hold them all; several files are then parts of one pattern")
	cmd.MarkFlagsMutuallyExclusive("stream", "frames")
	cmd.MarkFlagsMutuallyExclusive("stream", "select")
	cmd.RunE = func(cmd *cobra.Command, files []string) error {
		if !*stream || len(files) == 0 {
			return whole(cmd, files)
		}
		chunks, err := out.of.chunks(cmd.Context(), a, files)
		if err != nil {
			return err
		}
		return out.show(a, func() (result, error) { return compute(cmd.Context(), chunks) })
	}
}

// chunks returns the one pattern of which the files are parts, in the window of the first.
func (in *input) chunks(ctx context.Context, a *app, paths []string) (all pattern.Chunks, err error) {
	opt, err := in.options(ctx, a)
	if err != nil {
		return all, err
	}
	var files []pattern.Chunks
	for _, path := range paths {
		if path == "-" {
			return all, errors.New("--stream reads the points more than once, which standard input does not allow; save them to a file")
		}
		a.inputs = append(a.inputs, path)
		file, err := pointio.ReadChunks(ctx, path, opt)
		if err != nil {
			return all, err
		}
		files = append(files, file)
	}
	if all.Window, err = in.wrap(files[0].Window); err != nil {
		return all, err
	}
	all.Each = func(ctx context.Context, visit func(*pattern.Pattern) error) (err error) {
		for i := 0; i < len(files) && err == nil; i++ {
			err = files[i].Each(ctx, visit)
		}
		return err
	}
	return all, nil
}

// tileFlags are those with which simulate draws a sample in tiles.
type tileFlags struct{ size, only int }

func (f *tileFlags) add(cmd *cobra.Command) {
	cmd.Flags().Var((*positiveInt)(&f.size), "tile-size", "draw a perturbed lattice in tiles of so many sites, each to a numbered file")
	cmd.Flags().Var((*positiveInt)(&f.only), "tile", "draw only the tile of this number, from 1")
	cmd.MarkFlagsMutuallyExclusive("tile-size", "replicates")
	cmd.MarkFlagsMutuallyExclusive("tile", "replicates")
}

// write saves the tiles that the flags choose. Comments describe the whole sample.
func (f *tileFlags) write(ctx context.Context, a *app, m model.Model, w window.Window, opt model.TileOptions, path string, comments []string) error {
	tiles, err := model.NewTiles(m, w, opt)
	if err != nil {
		return err
	}
	first, count := 0, tiles.Len()
	if f.only > count {
		return fmt.Errorf("--tile is %d, and the sample has %d tiles", f.only, count)
	} else if f.only > 0 {
		first, count = f.only-1, 1
	}
	if count > 1 && (path == "" || path == "-") {
		return fmt.Errorf("the %d tiles need files; give --output, as in -o tile.npy for tile_1.npy, tile_2.npy, …, or choose one with --tile", count)
	}
	a.warn(tiles.Warnings())
	for i := first; i < first+count; i++ {
		p, err := tiles.Tile(ctx, i)
		if err == nil {
			err = a.write(ctx, numbered(path, i, first, count), p, append(comments, fmt.Sprintf("Tile %d of %d", i+1, tiles.Len()))...)
		}
		if err != nil {
			return err
		}
	}
	return nil
}
