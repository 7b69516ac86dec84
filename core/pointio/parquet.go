package pointio

import (
	"bytes"
	"context"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"strings"

	"github.com/parquet-go/parquet-go"

	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/memory"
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
	var columns []column
	err = guarded(func() (err error) {
		f.File, err = parquet.OpenFile(file, f.size, parquet.SkipPageIndex(true), parquet.SkipBloomFilters(true))
		if err == nil {
			columns, err = f.columns(r)
		}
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
	if streamed && rows > 0 {
		return f.stream(r, columns)
	}
	if err := checkPoints(rows, 3); err != nil {
		return err
	}
	return r.columnar(ctx, columns, int(rows))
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

// columns returns the file's columns. The points of GeoParquet come first, as x, y and z.
func (f *parquetFile) columns(r *reading) (columns []column, err error) {
	var geo struct {
		Primary string `json:"primary_column"`
		Columns map[string]struct {
			CRS json.RawMessage `json:"crs"`
		} `json:"columns"`
	}
	if text, ok := f.Lookup("geo"); ok && json.Unmarshal([]byte(text), &geo) == nil {
		crs := geo.Columns[geo.Primary].CRS
		r.geographic = crs == nil || bytes.Contains(crs, []byte("GeographicCRS")) && !bytes.Contains(crs, []byte("ProjectedCRS"))
	}
	for _, path := range f.Schema().Columns() {
		leaf, _ := f.Schema().Lookup(path...)
		name := strings.Join(path, ".")
		if name == "__index_level_0__" { // pandas' index
			name = "index"
		}
		if name != geo.Primary || name == "" || len(r.Columns) > 0 {
			columns = append(columns, column{name, func(n int) (cells, error) { return f.load(leaf, n) }})
			continue
		}
		axes, err := f.geometry(leaf)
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

// geometry returns the axes of a column of points in well-known binary.
func (f *parquetFile) geometry(leaf parquet.LeafColumn) (axes []column, err error) {
	const head = 5 // the byte order and the type
	// point returns the byte order and dimension of a point, or an error for another shape.
	point := func(shape string, row int) (order binary.ByteOrder, dim int, err error) {
		order = binary.LittleEndian
		if strings.HasPrefix(shape, "\x00") {
			order = binary.BigEndian
		}
		dim = (len(shape) - head) / 8
		if dim < 2 || dim > 3 || order.Uint32([]byte(shape[1:head]))&0xffff != uint32(1+1000*(dim-2)) && order.Uint32([]byte(shape[1:head])) != 0x80000001 {
			return nil, 0, fault.Input("the geometry in row %d, counting from 0, is no point; keep only the points, or save the centroids, as with GeoPandas' centroid", row)
		}
		return order, dim, nil
	}
	first, err := f.load(leaf, 1)
	if err != nil || first.words == nil {
		return nil, err
	}
	_, dim, err := point(first.words[0], 0)
	for axis := range dim {
		axes = append(axes, column{axisNames[axis], func(n int) (cells, error) {
			shapes, err := f.load(leaf, n)
			values := make([]float64, len(shapes.words))
			for i, shape := range shapes.words {
				order, own, err := point(shape, i)
				if err != nil {
					return cells{}, err
				}
				values[i] = math.NaN()
				if own == dim {
					values[i] = math.Float64frombits(order.Uint64([]byte(shape[head+8*axis:])))
				}
			}
			return cells{numbers: values}, err
		}})
	}
	return axes, err
}

// load returns the first n values of a column. A null is NaN or empty.
func (f *parquetFile) load(leaf parquet.LeafColumn, n int) (values cells, err error) {
	kind, logical := leaf.Node.Type().Kind(), leaf.Node.Type().LogicalType()
	// Lists, dates, decimals and the like would pass for what they are stored as.
	plain := logical == nil || strings.HasPrefix(logical.String(), "INT") || kind == parquet.ByteArray && !strings.HasPrefix(logical.String(), "DECIMAL")
	if leaf.MaxRepetitionLevel > 0 || kind == parquet.Int96 || kind == parquet.FixedLenByteArray || !plain {
		return cells{}, nil
	}
	if kind == parquet.ByteArray {
		values.words = make([]string, 0, n)
	} else {
		values.numbers = make([]float64, 0, n)
	}
	unsigned := logical != nil && strings.HasSuffix(logical.String(), "false)")
	found, size := 0, 0.0
	take := func(batch []parquet.Value) error {
		for _, v := range batch[:min(len(batch), n-found)] {
			if values.words != nil {
				values.words, size = append(values.words, string(v.ByteArray())), size+float64(len(v.ByteArray()))
			} else {
				values.numbers = append(values.numbers, parquetNumber(v, unsigned))
			}
			found++
		}
		if found == n {
			return io.EOF
		}
		return fault.First(f.ctx.Err(), memory.Check(2*size, "a column of text"))
	}
	err = guarded(func() error {
		for group := f.first; group < len(f.RowGroups()) && found < n; group++ {
			if err := f.eachBatch(group, leaf.ColumnIndex, take); err != nil && err != io.EOF {
				return err
			}
		}
		if found < n {
			return errors.New("a column has fewer values than the table has rows")
		}
		return nil
	})
	return values, err
}

// eachBatch gives take the values of a column in a group of rows, until either ends with io.EOF.
func (f *parquetFile) eachBatch(group, index int, take func([]parquet.Value) error) error {
	rows := &f.Metadata().RowGroups[group]
	if rows.NumRows == 0 {
		return nil
	}
	if err := f.checkPages(&rows.Columns[index].MetaData, rows.NumRows); err != nil {
		return err
	}
	pages := f.RowGroups()[group].ColumnChunks()[index].Pages()
	defer pages.Close()
	batch := make([]parquet.Value, 1024)
	for {
		page, err := pages.ReadPage()
		if err != nil {
			return err
		}
		reader := page.Values()
		for count := 1; count > 0 && err == nil; {
			count, err = reader.ReadValues(batch)
			if stop := take(batch[:count]); stop != nil {
				return stop
			}
		}
		parquet.Release(page)
		if err != nil && err != io.EOF {
			return err
		}
	}
}

func parquetNumber(v parquet.Value, unsigned bool) float64 {
	switch {
	case v.IsNull():
		return math.NaN()
	case v.Kind() == parquet.Double:
		return v.Double()
	case v.Kind() == parquet.Float:
		return float64(v.Float())
	case v.Kind() == parquet.Int32 && unsigned:
		return float64(v.Uint32())
	case v.Kind() == parquet.Int32:
		return float64(v.Int32())
	case unsigned:
		return float64(v.Uint64())
	}
	return float64(v.Int64())
}
