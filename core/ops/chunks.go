package ops

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"hyperlat/core/hyperuniformity"
	"hyperlat/core/internal/chunk"
	"hyperlat/core/internal/fault"
	"hyperlat/core/model"
	"hyperlat/core/pattern"
	"hyperlat/core/pointio"
	"hyperlat/core/spectrum"
	"hyperlat/core/window"
	"hyperlat/internal/setting"
)

// Front ends offer these through the verdict, the scattering intensity and their models.
var chunkTopic = topic{operations: map[string]operation{
	"chunked_verdict":    with1("chunks", chunkedVerdict).asPlumbing(),
	"chunked_scattering": with1("chunks", chunkedScattering).asPlumbing(),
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

	// With Relay, the caller goes through the chunks. A call that has the totals of all passes
	// returns the result, and any other the sums of the next pass over the chunks above.
	Relay *struct {
		Totals [][]chunk.Sums `json:"totals"`
	} `json:"relay"`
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

// calculate applies f to the chunks, or takes one step of it for a relay. Options are those of f.
func (s chunkSource) calculate(ctx context.Context, name string, options any, f func(context.Context, pattern.Chunks) (any, error)) (any, error) {
	chunks, err := s.chunks(ctx)
	if err != nil {
		return nil, err
	}
	if s.Relay == nil {
		return f(ctx, chunks)
	}
	var result any
	finished := errors.New("no pass is left")
	pass, err := passes.get(func() (_ *chunk.Pass, err error) {
		relay := &chunk.Relay{Totals: s.Relay.Totals}
		result, err = f(chunk.WithRelay(ctx, relay), chunks)
		if errors.Is(err, chunk.ErrRelayed) {
			return relay.Next, nil
		}
		return nil, fault.First(err, finished)
	}, name, options, chunks.Window, s.Relay.Totals, setting.Current().MaxMemory, setting.Current().SIMD)
	if err == finished {
		return result, nil
	} else if err != nil {
		return nil, err
	}
	sums, err := pass.Over(ctx, chunks)
	return map[string][]chunk.Sums{"sums": sums}, err
}

func chunkedVerdict(ctx context.Context, s chunkSource, opt hyperuniformity.VerdictOptions) (any, error) {
	return s.calculate(ctx, "verdict", opt, func(ctx context.Context, chunks pattern.Chunks) (any, error) {
		return hyperuniformity.VerdictOfChunks(ctx, chunks, opt)
	})
}

func chunkedScattering(ctx context.Context, s chunkSource, given struct {
	spectrum.ScatteringOptions
	K *table `json:"k"`
}) (any, error) {
	key := given.ScatteringOptions
	if given.K != nil {
		key.K = slices.Clone(given.K.values)
	}
	return s.calculate(ctx, "scattering", key, func(ctx context.Context, chunks pattern.Chunks) (any, error) {
		empty, err := pattern.New(nil, chunks.Window)
		if err != nil {
			return nil, err
		}
		opt, err := flatVectors(empty, given)
		if err != nil {
			return nil, err
		}
		return spectrum.ScatteringOfChunks(ctx, chunks, opt)
	})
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
