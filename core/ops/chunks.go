package ops

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"reflect"
	"slices"

	"hyperlat/core/hyperuniformity"
	"hyperlat/core/internal/chunk"
	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/parallel"
	"hyperlat/core/model"
	"hyperlat/core/pattern"
	"hyperlat/core/pointio"
	"hyperlat/core/spectrum"
	"hyperlat/core/window"
	"hyperlat/internal/setting"
)

// Front ends offer these through the verdict, the scattering intensity and their models.
var chunkTopic = topic{operations: map[string]operation{
	"chunked_verdict":    overChunks(hyperuniformity.VerdictOfChunks),
	"chunked_scattering": overChunks(chunkedScattering),
	"chunks_info":        only1("chunks", describeChunks).asPlumbing(),
	"tile":               only2("chunks", "index", tile).asPlumbing(),
}}

// chunkSource is a pattern in chunks, or some of them: a file, a model's tiles, or arrays.
type chunkSource struct {
	Window window.Window `json:"window"`

	Path string              `json:"path"`
	Read pointio.ReadOptions `json:"read"`

	Model model.Model       `json:"model"`
	Tiles model.TileOptions `json:"tiles"`
	// Tile is the only one to take, if given.
	Tile *int `json:"tile"`

	// Before is the number of chunks that precede Parts, for errors.
	Parts  []chunkPart `json:"parts"`
	Before int         `json:"before"`
}

type chunkPart struct {
	Points   table    `json:"points"`
	Warnings []string `json:"warnings"`
	markData
}

func (p chunkPart) in(ctx context.Context, w window.Window) (*pattern.Pattern, error) {
	marks, err := p.marks()
	if err := fault.First(err, p.Points.fits("points", w.Dim())); err != nil {
		return nil, err
	}
	placed, err := pattern.NewContext(ctx, p.Points.values, w)
	if err != nil {
		return nil, err
	}
	return placed.WithWarnings(p.Warnings...).WithMarks(marks)
}

func (s chunkSource) chunks(ctx context.Context) (pattern.Chunks, error) {
	switch {
	case s.Path != "" && s.Model != nil, s.Parts != nil && (s.Path != "" || s.Model != nil):
		return pattern.Chunks{}, fault.Input("the chunks have more than one of path, model and parts; give one")
	case s.Path != "":
		if s.Window != nil {
			s.Read.Window = s.Window
		}
		return pointio.ReadChunks(ctx, s.Path, s.Read)
	case s.Model != nil:
		return s.tiles()
	case s.Window == nil:
		return pattern.Chunks{}, fault.Input("the chunks have no window; give the region in which the whole pattern was observed")
	}
	return pattern.Chunks{Window: s.Window, Each: func(ctx context.Context, visit func(*pattern.Pattern) error) error {
		for i, part := range s.Parts {
			p, err := part.in(ctx, s.Window)
			if err != nil {
				return fmt.Errorf("chunk %d, counting from 1: %w", s.Before+i+1, err)
			}
			if err := visit(p); err != nil {
				return err
			}
		}
		return nil
	}}, nil
}

func (s chunkSource) tiles() (pattern.Chunks, error) {
	tiles, err := model.NewTiles(s.Model, s.Window, s.Tiles)
	if err != nil {
		return pattern.Chunks{}, err
	}
	if s.Tile == nil {
		return tiles.Chunks(), nil
	}
	return pattern.Chunks{Window: s.Window, Each: func(ctx context.Context, visit func(*pattern.Pattern) error) error {
		p, err := tiles.Tile(ctx, *s.Tile)
		if err != nil {
			return err
		}
		return visit(p)
	}}, nil
}

// passes keeps the pass that is under way, since listing its modes costs as much as summing a chunk.
var passes kept[*chunk.Pass]

// overChunks makes the operation of a calculation on chunks.
func overChunks[O, R any](f func(context.Context, pattern.Chunks, O) (R, error)) operation {
	with := func(a *arguments) operation {
		return with1("chunks", func(ctx context.Context, s chunkSource, opt O) (any, error) {
			if err := s.narrow(a); err != nil {
				return nil, err
			}
			chunks, err := s.chunks(ctx)
			if err != nil {
				return nil, err
			} else if a.work == nil {
				return f(ctx, chunks, opt)
			}
			key := []any{reflect.TypeFor[R]().String(), opt, chunks.Window}
			return s.step(parallel.WithShare(ctx, nil), a.work, chunks, key, func(ctx context.Context) (any, error) { return f(ctx, chunks, opt) })
		})
	}
	op := with(nil).asPlumbing()
	op.run = func(ctx context.Context, a *arguments) (any, error) { return with(a).run(ctx, a) }
	return op
}

// narrow leaves only the chunks of the call's task, if it has one.
func (s *chunkSource) narrow(a *arguments) error {
	switch w := a.work; {
	case w == nil:
	case w.Task == nil && s.Path != "":
		return fault.Input("a file is read from start to end, so workers cannot share it; leave the executor out, or in Python load the file as a Dask array and pass hl.Chunks(array, window)")
	case w.Task != nil && w.Task.Data != nil:
		s.Before = w.Task.First
		return a.value(reflect.ValueOf(&s.Parts).Elem(), w.Task.Data, "chunks.parts")
	case w.Task != nil && w.Task.Count > 0:
		s.Tile = &w.Task.First
	}
	return nil
}

// step is the work of a calculation, which key identifies. Each pass over the chunks is a round.
func (s chunkSource) step(ctx context.Context, w *work, chunks pattern.Chunks, key []any, calculate func(context.Context) (any, error)) (any, error) {
	if w.Task == nil && w.Total != nil {
		w.State.Passes = append(w.State.Passes, w.Total.Sums)
	}
	var result any
	finished := errors.New("no pass is left")
	pass, err := passes.get(func() (_ *chunk.Pass, err error) {
		// The calculation may overwrite the sums that it is given, and the state must keep them.
		relay := &chunk.Relay{Totals: copyPasses(w.State.Passes)}
		result, err = calculate(chunk.WithRelay(ctx, relay))
		if errors.Is(err, chunk.ErrRelayed) {
			return relay.Next, nil
		}
		return nil, fault.First(err, finished)
	}, key, w.State.Passes, setting.Current().MaxMemory, setting.Current().SIMD)
	if err == finished {
		return result, nil
	} else if err != nil {
		return nil, err
	}
	if w.Task != nil {
		sums, err := pass.Over(ctx, chunks)
		if err != nil {
			return nil, err
		}
		return w.answered(answer{Sums: sums})
	}
	info, err := describeChunks(ctx, s)
	if err != nil {
		return nil, err
	}
	chunks.Each = func(context.Context, func(*pattern.Pattern) error) error { return nil }
	zeros, err := pass.Over(ctx, chunks)
	// Sums may be tens of megabytes, so few are under way.
	return round{State: w.State, Total: answer{Sums: zeros}, Tasks: tasksOf(info.Tiles, 1), Size: info.Tiles,
		Ahead: cmp.Or(2*w.Workers, unknownWorkers), Stage: fmt.Sprint("pass ", len(w.State.Passes)+1)}, err
}

func copyPasses(passes [][]chunk.Sums) [][]chunk.Sums {
	copies := make([][]chunk.Sums, len(passes))
	for i, pass := range passes {
		for _, s := range pass {
			copies[i] = append(copies[i], chunk.Sums{Added: slices.Clone(s.Added), Listed: slices.Clone(s.Listed), Warnings: s.Warnings})
		}
	}
	return copies
}

func chunkedScattering(ctx context.Context, chunks pattern.Chunks, given struct {
	spectrum.ScatteringOptions
	K *table `json:"k"`
}) (*spectrum.Spectrum, error) {
	empty, err := pattern.New(nil, chunks.Window)
	if err != nil {
		return nil, err
	}
	opt, err := flatVectors(empty, given)
	if err != nil {
		return nil, err
	}
	return spectrum.ScatteringOfChunks(ctx, chunks, opt)
}

type chunksInfo struct {
	Window window.Window `json:"window"`
	// Tiles is their number, if the chunks are those of a model.
	Tiles    int      `json:"tiles"`
	Warnings []string `json:"warnings"`
}

// describeChunks checks what can be checked without a pass.
func describeChunks(ctx context.Context, s chunkSource) (info chunksInfo, err error) {
	chunks, err := s.chunks(ctx)
	if err != nil || s.Model == nil {
		return chunksInfo{Window: chunks.Window}, err
	}
	tiles, err := model.NewTiles(s.Model, s.Window, s.Tiles)
	if err != nil {
		return info, err
	}
	return chunksInfo{s.Window, tiles.Len(), tiles.Warnings()}, nil
}

func tile(ctx context.Context, s chunkSource, index int) (seeded, error) {
	tiles, err := model.NewTiles(s.Model, s.Window, s.Tiles)
	if err != nil {
		return seeded{}, err
	}
	p, err := tiles.Tile(ctx, index)
	return seeded{p, s.Tiles.Seed}, err
}
