package chunk

import (
	"context"
	"fmt"
	"reflect"
	"slices"

	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/memory"
	"hyperlat/core/pattern"
	"hyperlat/core/window"
)

// BatchPoints is the most points that are summed at once. Each batch costs a transform
// of the whole grid, which for a verdict on 10⁹ points takes about as long as two million
// points do. Only tests change it.
var BatchPoints = 1 << 23

// bytesPerPoint is what a batch may take, in its copies and in garbage, with room for the sums.
const bytesPerPoint = 200

// inBatches visits the points of the chunks: large ones in parts, and small ones together.
// It returns their warnings.
func inBatches(ctx context.Context, chunks pattern.Chunks, visit func(Points) error) (warnings []string, err error) {
	limit, err := memory.Limit()
	if err != nil {
		return nil, err
	}
	most, number := max(int(min(float64(BatchPoints), limit/bytesPerPoint)), 1), 0
	batch := Points{Dim: chunks.Window.Dim()}
	flush := func() error {
		full := batch
		batch = Points{Dim: batch.Dim, Coords: batch.Coords[:0]}
		if full.Len() == 0 {
			return nil
		}
		return visit(full)
	}
	err = chunks.Each(ctx, func(chunk *pattern.Pattern) error {
		number++
		p, err := pointsIn(ctx, chunk, chunks.Window)
		if err != nil {
			return fmt.Errorf("chunk %d, counting from 1: %w", number, err)
		}
		warnings = distinct(warnings, chunk.Warnings())
		n := p.Len()
		if n == 0 {
			return ctx.Err()
		}
		alone, alike := n > most/2, (p.Weights == nil) == (batch.Weights == nil) && (p.Labels.Codes == nil) == (batch.Labels.Codes == nil)
		if alone || !alike || batch.Len()+n > most {
			if err := flush(); err != nil {
				return err
			}
		}
		if !alone {
			return fault.First(batch.add(p, most), ctx.Err())
		}
		for i, parts := 0, (n+most-1)/most; i < parts; i++ {
			if err := visit(p.part(i*n/parts, (i+1)*n/parts)); err != nil {
				return err
			}
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	return warnings, flush()
}

// pointsIn returns the points of a chunk, once they are known to lie in w.
func pointsIn(ctx context.Context, chunk *pattern.Pattern, w window.Window) (Points, error) {
	switch {
	case chunk == nil || chunk.Window() == nil:
		return Points{}, fault.Input("it is missing; give a pattern, which may be empty")
	case chunk.Dim() != w.Dim():
		return Points{}, fault.Input("it has %d dimensions and the window %d; make them equal", chunk.Dim(), w.Dim())
	case chunk.Window() == w || reflect.DeepEqual(chunk.Window().Spec(), w.Spec()):
		return pointsOf(chunk), nil
	}
	placed, err := pattern.NewContext(ctx, chunk.Coords(), w)
	if err != nil {
		return Points{}, err
	}
	return Points{w.Dim(), placed.Coords(), chunk.Marks()}, nil
}

// part returns the points from lo up to hi.
func (p Points) part(lo, hi int) Points {
	p.Coords = p.Coords[lo*p.Dim : hi*p.Dim]
	if p.Weights != nil {
		p.Weights = p.Weights[lo:hi]
	}
	if p.Labels.Codes != nil {
		p.Labels.Codes = p.Labels.Codes[lo:hi]
	}
	return p
}

// add appends more points to a batch that will never hold more than most.
func (p *Points) add(more Points, most int) error {
	if need := len(p.Coords) + len(more.Coords); need > cap(p.Coords) {
		room := min(4*need, most*p.Dim)
		if err := memory.Check(8*float64(room)*(1+2/float64(p.Dim)), "a batch of points"); err != nil {
			return err
		}
		p.Coords = append(memory.Large[float64](room)[:0], p.Coords...)
	}
	p.Coords, p.Weights = append(p.Coords, more.Coords...), append(p.Weights, more.Weights...)
	// Each chunk numbers its labels in its own way. A name that comes again keeps both numbers.
	first := int32(0)
	if !slices.Equal(p.Labels.Names, more.Labels.Names) {
		first = int32(len(p.Labels.Names))
		p.Labels.Names = append(p.Labels.Names, more.Labels.Names...)
	}
	for _, code := range more.Labels.Codes {
		p.Labels.Codes = append(p.Labels.Codes, first+code)
	}
	return nil
}
