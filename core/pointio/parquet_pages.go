package pointio

// parquet-go's reader of pages prints to standard error at the padding that fastparquet writes,
// lacks the older codec for LZ4, and doubles its memory without end on a damaged block of the
// newer. So the pages are taken apart here, and its codecs and encodings do the decoding.

import (
	"encoding/binary"
	"errors"
	"hash/crc32"
	"io"
	"math/bits"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/encoding"
	"github.com/parquet-go/parquet-go/encoding/bitpacked"
	"github.com/parquet-go/parquet-go/encoding/rle"
	"github.com/parquet-go/parquet-go/format"
	"github.com/pierrec/lz4/v4"

	"hyperlat/core/internal/fault"
)

var errPage = errors.New("a Parquet page does not hold what its header says")

// lacking is the error for a part of the Parquet format that is not read.
func lacking(part string, which any) error {
	return fault.Input("the file uses Parquet's %s %v, which hyperlat does not read; read it with pyarrow.parquet.read_table or DuckDB, and pass the table to Pattern or save it with their defaults", part, which)
}

// columnChunk is one column, which is no list, in one group of rows.
type columnChunk struct {
	parquet.LeafColumn
	codec      format.CompressionCodec
	dictionary parquet.Dictionary
}

// eachValue gives take the values of a column in a group of rows, until that returns an error.
func (f *parquetFile) eachValue(group int, leaf parquet.LeafColumn, take func(parquet.Value) error) error {
	rows := &f.Metadata().RowGroups[group]
	if rows.NumRows == 0 {
		return nil
	}
	about := &rows.Columns[leaf.ColumnIndex].MetaData
	c := &columnChunk{LeafColumn: leaf, codec: about.Codec}
	return f.eachPage(about, rows.NumRows, func(header *format.PageHeader, data []byte) error {
		if header.CRC != 0 && uint32(header.CRC) != crc32.ChecksumIEEE(data) {
			return errors.New("a Parquet page fails its checksum")
		}
		return c.page(header, data, take)
	})
}

// page takes in a dictionary, or gives take the values of a page of data.
func (c *columnChunk) page(header *format.PageHeader, data []byte, take func(parquet.Value) error) (err error) {
	size := int(header.UncompressedPageSize)
	switch header.Type {
	case format.DictionaryPage:
		count := int(header.DictionaryPageHeader.V.NumValues)
		data, err := c.unpack(data, size)
		if err != nil {
			return err
		}
		values, err := c.decode(data, format.Plain, count)
		if err == nil {
			c.dictionary = c.Node.Type().NewDictionary(c.ColumnIndex, count, values)
		}
		return err
	case format.DataPage:
		h := header.DataPageHeader.V
		if data, err = c.unpack(data, size); err != nil {
			return err
		}
		var levels []byte
		switch width := bits.Len(uint(c.MaxDefinitionLevel)); {
		case width == 0:
		case h.DefinitionLevelEncoding == format.BitPacked:
			length := (int(h.NumValues)*width + 7) / 8
			levels, err = (&bitpacked.Encoding{BitWidth: width}).DecodeLevels(nil, data[:length])
			data = data[length:]
		default:
			length := 4 + int(binary.LittleEndian.Uint32(data))
			levels, err = c.levels(data[4:length])
			data = data[length:]
		}
		if err != nil {
			return err
		}
		return c.values(int(h.NumValues), levels, data, h.Encoding, take)
	case format.DataPageV2: // Its levels are never compressed.
		h := header.DataPageHeaderV2.V
		start := int(h.RepetitionLevelsByteLength + h.DefinitionLevelsByteLength)
		levels, err := c.levels(data[h.RepetitionLevelsByteLength:start])
		if data = data[start:]; err == nil && len(data) > 0 && (!h.IsCompressed.Valid || h.IsCompressed.V) {
			data, err = c.unpack(data, size-start)
		}
		if err != nil {
			return err
		}
		return c.values(int(h.NumValues), levels, data, h.Encoding, take)
	}
	return nil // an index
}

// levels decodes the levels of definition, which tell the nulls.
func (c *columnChunk) levels(data []byte) ([]byte, error) {
	if c.MaxDefinitionLevel == 0 {
		return nil, nil
	}
	return (&rle.Encoding{BitWidth: bits.Len(uint(c.MaxDefinitionLevel))}).DecodeLevels(nil, data)
}

// values gives take so many rows: a null, or the next of the values in data.
func (c *columnChunk) values(rows int, levels, data []byte, form format.Encoding, take func(parquet.Value) error) error {
	isNull := func(row int) bool { return c.MaxDefinitionLevel > 0 && int(levels[row]) < c.MaxDefinitionLevel }
	count := 0
	for row := range rows {
		if !isNull(row) {
			count++
		}
	}
	next, err := c.reader(data, form, count)
	for row := 0; row < rows && err == nil; row++ {
		var v parquet.Value
		if !isNull(row) {
			v, err = next()
		}
		if err == nil {
			err = take(v)
		}
	}
	return err
}

// reader returns a function that gives each of so many values in turn.
func (c *columnChunk) reader(data []byte, form format.Encoding, count int) (func() (parquet.Value, error), error) {
	if count == 0 {
		return nil, nil
	}
	//lint:ignore SA1019 Older writers still use it.
	if form == format.PlainDictionary || form == format.RLEDictionary {
		places, err := parquet.RLEDictionary.DecodeInt32(nil, data)
		if err != nil || len(places) < count || c.dictionary == nil {
			return nil, fault.First(err, errPage)
		}
		return func() (v parquet.Value, _ error) {
			v, places = c.dictionary.Index(places[0]), places[1:]
			return v, nil
		}, nil
	}
	values, err := c.decode(data, form, count)
	if err != nil {
		return nil, err
	}
	reader, buffer := c.Node.Type().NewPage(c.ColumnIndex, count, values).Values(), make([]parquet.Value, min(count, 1024))
	var batch []parquet.Value
	return func() (v parquet.Value, _ error) {
		if len(batch) == 0 {
			n, err := reader.ReadValues(buffer)
			if n == 0 {
				return v, fault.First(cutShort(err), io.ErrUnexpectedEOF)
			}
			batch = buffer[:n]
		}
		v, batch = batch[0], batch[1:]
		return v, nil
	}, nil
}

// decode returns exactly so many values, without any padding after them.
func (c *columnChunk) decode(data []byte, form format.Encoding, count int) (encoding.Values, error) {
	t := c.Node.Type()
	width := map[parquet.Kind]int{parquet.Int32: 4, parquet.Float: 4, parquet.Int64: 8, parquet.Double: 8, parquet.Int96: 12, parquet.FixedLenByteArray: t.Length()}[t.Kind()]
	if form == format.Plain && width > 0 {
		data = data[:min(len(data), count*width)]
	}
	values, err := t.Decode(t.NewValues(nil, nil), data, parquet.LookupEncoding(form))
	if errors.Is(err, encoding.ErrNotSupported) {
		return values, lacking("encoding", form)
	}
	decoded, offsets := values.Data()
	switch {
	case err != nil:
		return values, err
	case t.Kind() == parquet.ByteArray && len(offsets) > count:
		return encoding.ByteArrayValues(decoded, offsets[:count+1]), nil
	case t.Kind() == parquet.ByteArray, len(decoded) < count*width, t.Kind() == parquet.Boolean && 8*len(decoded) < count:
		return values, errPage
	}
	return values, nil
}

// unpack decompresses data, to that size.
func (c *columnChunk) unpack(data []byte, size int) ([]byte, error) {
	switch c.codec {
	case format.Uncompressed:
		return data, nil
	case format.Snappy, format.Gzip, format.Brotli, format.Zstd:
		return parquet.LookupCompressionCodec(c.codec).Decode(make([]byte, size), data)
	case format.Lz4, format.Lz4Raw:
		plain := make([]byte, size)
		if size == 0 || c.codec == format.Lz4 && unpackHadoop(plain, data) {
			return plain, nil
		}
		n, err := lz4.UncompressBlock(data, plain)
		return plain[:n], err
	}
	return nil, lacking("compression", c.codec)
}

// unpackHadoop reports whether blocks of LZ4, each after its two sizes, fill plain. Under
// the older codec's name, Hadoop writes those, and fastparquet one bare block.
func unpackHadoop(plain, data []byte) bool {
	const head = 8
	for len(data) >= head {
		size, packed := int(binary.BigEndian.Uint32(data)), int(binary.BigEndian.Uint32(data[4:]))
		if size > len(plain) || packed > len(data)-head {
			return false
		}
		if n, err := lz4.UncompressBlock(data[head:][:packed], plain[:size]); err != nil || n != size {
			return false
		}
		plain, data = plain[size:], data[head+packed:]
	}
	return len(plain) == 0
}
