package pointio

import (
	"context"
	"errors"
	"os"

	"hyperlat/core/internal/fault"
	"hyperlat/core/pattern"
	"hyperlat/core/window"
)

// chunkRows is about how many rows make a chunk. Only tests change it.
var chunkRows = 1 << 19

// errEnough ends a reading whose caller wants no more chunks.
var errEnough = errors.New("enough chunks")

// ReadChunks returns the pattern in a file, to be read as a stream on each pass. Delimited
// text, .npy and Parquet are streamed; other formats, and a chosen frame, are one chunk.
//
// A stream needs a window, from the options or from the file. It is not reviewed as a
// whole: duplicates are not sought, and a constant or class column is not set aside.
func ReadChunks(ctx context.Context, path string, opt ReadOptions) (pattern.Chunks, error) {
	if err := opt.check(); err != nil {
		return pattern.Chunks{}, err
	}
	info, err := os.Stat(path)
	if err != nil {
		return pattern.Chunks{}, fileError("read", path, err)
	}
	if !info.Mode().IsRegular() && !info.IsDir() {
		return pattern.Chunks{}, fault.Input("%s is a pipe, and chunks are read more than once; save it to a file", path)
	}
	chunks := pattern.Chunks{Window: opt.Window, Each: func(ctx context.Context, visit func(*pattern.Pattern) error) error {
		out := &outlet{ctx: ctx, visit: visit}
		err := withSource(ctx, path, func(s *source) error { return out.drain(s, opt) })
		return fault.First(out.refusal, err)
	}}
	if chunks.Window != nil {
		return chunks, nil
	}
	err = chunks.Each(ctx, func(first *pattern.Pattern) error {
		chunks.Window = first.Window()
		return errEnough
	})
	if err != errEnough {
		return pattern.Chunks{}, err
	}
	return chunks, nil
}

// outlet takes the rows of a reading as they come.
type outlet struct {
	ctx   context.Context
	visit func(*pattern.Pattern) error
	// refusal is the error of visit, which is no fault of the file.
	refusal error
	// used says that the format could be streamed.
	used bool
	// These count the points so far, and those of them that were moved into the window or left out.
	points, moved, cropped int
	// frame is that of the first row, in a table that has a column for it.
	frame string
}

// passed returns the number of points that have left the reading.
func (r *reading) passed() int {
	if r.out == nil {
		return 0
	}
	return r.out.points
}

func (o *outlet) give(p *pattern.Pattern) error {
	o.refusal = o.visit(p)
	return o.refusal
}

// drain gives all points of a file, and last a chunk that has its warnings.
func (o *outlet) drain(s *source, opt ReadOptions) error {
	r := &reading{ReadOptions: opt}
	if opt.Frame == nil {
		r.out = o
	}
	c, err := r.open(o.ctx, s)
	if err != nil {
		return err
	}
	if !o.used {
		r.out = nil
		p, err := c.one(o.ctx, opt)
		if err != nil {
			return err
		}
		return o.give(p)
	}
	r.warnOfRounding(o.moved, o.points)
	if o.cropped == o.points && o.points > 0 {
		return fault.Input("all %d points lie outside the window (%v); check its units and the order of the columns", o.points, r.expected())
	} else if o.cropped > 0 {
		r.warn("%d of %d points lie outside the window and were cropped", o.cropped, o.points)
	}
	last, err := pattern.New(nil, r.expected())
	if err != nil {
		return err
	}
	return o.give(last.WithWarnings(r.warnings...))
}

// release hands on the rows that have been read, before unpack, but for the last so many.
func (r *reading) release(keep int) error {
	o, w, width := r.out, r.expected(), r.table.width()
	if w == nil {
		return fault.Input("a file that is read in chunks needs a window, and this one holds none; give the region in which the points were observed with %s", r.option("window"))
	}
	n := len(r.coords)/width - keep
	part := *r
	part.coords, r.coords = r.coords[:n*width], append(make([]float64, 0, cap(r.coords)*min(keep, 1)), r.coords[n*width:]...)
	part.unpack()
	part.warnOfEncoding()
	r.garbled = part.garbled
	if !o.used && n > 0 {
		part.warnOfDegrees()
	}
	if len(r.blocks.ends) > 0 && !r.blocks.small && r.blocks.ends[0] < n {
		part.warn("blank lines or comments divide the table, and all its rows were taken as one pattern; if they are frames, take each with %s", r.everyFrame())
	}
	r.warnings, r.blocks, o.used = part.warnings, blocks{small: r.blocks.small}, true
	for _, name := range part.frames.Names {
		if o.frame != "" && name != o.frame {
			return fault.Input("%s divides the table into frames, and chunks make one pattern; choose one, as in %s, or take each with %s",
				r.describe(r.table.names, r.table.marks.frame), r.spell("frame", "1"), r.everyFrame())
		}
		o.frame = name
	}
	p, err := part.chunk(w)
	if err != nil {
		return err
	}
	o.points += n
	return o.give(p)
}

// chunk returns the points of a part, in their window.
func (r *reading) chunk(w window.Window) (*pattern.Pattern, error) {
	o, n := r.out, len(r.coords)/r.dim
	if err := r.checkDim(w); err != nil {
		return nil, err
	}
	moved, outside, err := r.settle(o.ctx, w)
	if err != nil {
		return nil, err
	}
	o.moved += moved
	if outside {
		var kept []int32
		for i := range n {
			if x := r.coords[i*r.dim:][:r.dim]; w.Contains(x) {
				kept = append(kept, int32(i))
			} else if !r.Crop {
				return nil, fault.Input("point %d, counting from %d, is at %v, outside the window (%v); correct the window, or crop the points to it with %s",
					o.points+i+r.base(), r.base(), x, w, r.spell("crop"))
			}
		}
		all := *r
		all.extract(r, kept)
	}
	p, err := pattern.NewContext(o.ctx, r.coords, w)
	if err != nil {
		return nil, err
	}
	o.cropped += n - p.Len()
	return p.WithMarks(r.marks)
}
