package pointio

import (
	"bytes"
	"context"
	"fmt"
	"strings"

	"github.com/parquet-go/parquet-go"

	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/parallel"
)

// parquetMagic is PAR1, and the first byte of a page's header or of the footer.
const parquetMagic = "PAR1\x15"

// parquetFile is an open Parquet file.
type parquetFile struct {
	*parquet.File
	ctx  context.Context
	size int64
	// read returns some bytes, all of which are within the file.
	read func(start, length int64) ([]byte, error)
	// first is the group of rows at which columns start.
	first int
}

// parquet reads a Parquet table. Of each column that is not chosen, only the start is decoded.
func (r *reading) parquet(ctx context.Context, s *source) (err error) {
	f, file := &parquetFile{ctx: ctx, size: s.size, read: s.part}, s.at
	streamed := r.out != nil && file != nil
	if !streamed {
		content, err := s.all(2, "reading the Parquet file")
		if err != nil {
			return err
		}
		file, f.size = bytes.NewReader(content), int64(len(content))
		f.read = func(start, length int64) ([]byte, error) { return content[start : start+length], nil }
	}
	if err := f.checkFooter(); err != nil {
		return err
	}
	err = guarded(func() (err error) {
		f.File, err = parquet.OpenFile(file, f.size, parquet.SkipPageIndex(true), parquet.SkipBloomFilters(true))
		return err
	})
	if err != nil {
		return err
	}
	rows := 0.0
	for _, group := range f.Metadata().RowGroups {
		rows += float64(max(group.NumRows, 0))
	}
	if err := checkRatio(8*rows, float64(f.size)); err != nil {
		return err
	}
	var columns []column
	err = guarded(func() (err error) {
		columns, err = f.columns(r, int(rows))
		return err
	})
	if err != nil {
		return err
	}
	if streamed && rows > 0 {
		err = f.stream(r, columns)
	} else if err = checkPoints(rows, 3); err == nil {
		err = r.columnar(ctx, columns, int(rows))
	}
	if r.unplaced > 0 {
		r.warn("%d of %.0f rows have no position, and were passed over", r.unplaced, rows)
	}
	return err
}

// stream hands the rows to the reading's outlet, in whole groups.
func (f *parquetFile) stream(r *reading, columns []column) error {
	groups, rows := f.Metadata().RowGroups, 0.0
	progress := parallel.Track(f.ctx, "reading", len(groups))
	for i, group := range groups {
		rows += float64(max(group.NumRows, 0))
		if rows < float64(chunkRows) && i+1 < len(groups) {
			continue
		}
		if err := checkPoints(rows, 3); err != nil {
			return fmt.Errorf("a group of rows is read whole, so write the file with smaller ones: %w", err)
		}
		if err := r.releaseColumnar(f.ctx, columns, int(rows)); err != nil {
			return err
		}
		progress.Add(i + 1 - f.first)
		f.first, rows = i+1, 0
	}
	return nil
}

// guarded turns a panic into an error, since the decoder trusts some of the indices in a file.
func guarded(decode func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("%v", cause)
		}
	}()
	return cutShort(decode())
}

// columns returns the columns of a file of so many rows. The points of a geometry come first, as x, y and z.
func (f *parquetFile) columns(r *reading, rows int) (columns []column, err error) {
	var shapes string
	shapes, r.geographic = f.geometryColumn()
	for _, path := range f.Schema().Columns() {
		leaf, _ := f.Schema().Lookup(path...)
		name := strings.Join(path, ".")
		if name == "__index_level_0__" { // pandas' index
			name = "index"
		}
		if name != shapes || name == "" || leaf.Node.Type().Kind() != parquet.ByteArray || len(r.Columns) > 0 {
			columns = append(columns, column{name, func(n int) (cells, error) { return f.load(leaf, n) }})
			continue
		}
		axes, err := f.geometry(leaf, rows)
		if err != nil {
			return nil, err
		}
		columns, r.located = append(axes, columns...), len(axes)
	}
	if len(columns) == 0 || len(columns) > mostFields {
		return nil, fault.Input("the table has %d columns, and the limit is %d; save those with the coordinates", len(columns), mostFields)
	}
	return columns, nil
}
