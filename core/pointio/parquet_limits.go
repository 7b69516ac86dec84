package pointio

// The Parquet decoder allocates what a file's headers ask for, and Go dies if
// that is too much. So the headers are checked first.

import (
	"encoding/binary"
	"errors"

	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"

	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/memory"
)

var errParquet = errors.New("its Parquet headers do not fit its size")

// checkFooter returns an error unless the file ends in a footer that is safe to decode.
func (f *parquetFile) checkFooter() error {
	const tail = 8 // the footer's length, and PAR1
	end, missing := f.size-tail, errors.New("the end of a Parquet file is missing")
	if end < int64(len(parquetMagic)) {
		return missing
	}
	last, err := f.read(end, tail)
	if err != nil || string(last[4:]) != "PAR1" {
		return fault.First(err, missing)
	}
	length := int64(binary.LittleEndian.Uint32(last))
	if length > end {
		return errParquet
	}
	const perByte = 700 // the size of the largest struct that one byte can stand for
	if err := memory.Check(perByte*float64(length), "the Parquet file's description"); err != nil {
		return err
	}
	footer, err := f.read(end-length, length)
	if err == nil {
		_, err = thriftLength(footer)
	}
	return err
}

// thriftLength returns the length of the struct at the start of text. All the
// items that its lists announce are then known to be there.
func thriftLength(text []byte) (int, error) {
	r := new(thrift.CompactProtocol).NewReaderFromBytes(text)
	err := skipThrift(r, thrift.STRUCT, 0)
	return r.BytesRead(), cutShort(err)
}

func skipThrift(r thrift.Reader, kind thrift.Type, depth int) (err error) {
	const deepest = 16
	switch {
	case depth > deepest:
		return errParquet
	case kind == thrift.TRUE || kind == thrift.FALSE || kind == thrift.I8:
		_, err = r.ReadInt8()
	case kind == thrift.I16 || kind == thrift.I32 || kind == thrift.I64:
		_, err = r.ReadInt64()
	case kind == thrift.DOUBLE:
		_, err = r.ReadFloat64()
	case kind == thrift.BINARY:
		_, err = r.ReadBytes()
	case kind == thrift.LIST:
		var list thrift.List
		list, err = r.ReadList()
		for i := int32(0); i < list.Size && err == nil; i++ {
			err = skipThrift(r, list.Type, depth+1)
		}
	case kind == thrift.STRUCT:
		for err == nil {
			var field thrift.Field
			field, err = r.ReadField()
			if err != nil || field.Type == thrift.STOP {
				break
			}
			if field.Type != thrift.TRUE && field.Type != thrift.FALSE { // A flag's value is its type.
				err = skipThrift(r, field.Type, depth+1)
			}
		}
	default:
		return errParquet
	}
	return err
}

// eachPage calls visit on the pages of a column in a group of so many rows, each once it is known to be safe to decode.
func (f *parquetFile) eachPage(chunk *format.ColumnMetaData, rows int64, visit func(*format.PageHeader, []byte) error) error {
	start := chunk.DataPageOffset
	if chunk.DictionaryPageOffset != 0 {
		start = chunk.DictionaryPageOffset
	}
	if start < 0 || start > f.size || chunk.TotalCompressedSize < 0 {
		return errParquet
	}
	rest, err := f.read(start, min(chunk.TotalCompressedSize, f.size-start))
	if err != nil {
		return err
	}
	for len(rest) > 0 {
		var page format.PageHeader
		length, err := thriftLength(rest)
		if err == nil {
			err = thrift.Unmarshal(new(thrift.CompactProtocol), rest[:length], &page)
		}
		if err != nil {
			return err
		}
		packed, plain := int(page.CompressedPageSize), float64(page.UncompressedPageSize)
		values := max(page.DataPageHeader.V.NumValues, page.DataPageHeaderV2.V.NumValues)
		if packed < 0 || packed > len(rest)-length || int64(values) > rows || float64(page.DictionaryPageHeader.V.NumValues) > 8*plain {
			return errParquet
		}
		if err := fault.First(checkRatio(plain, float64(packed)), memory.Check(40*plain, "a page of the Parquet file")); err != nil {
			return err
		}
		if err := visit(&page, rest[length:length+packed:length+packed]); err != nil {
			return err
		}
		rest = rest[length+packed:]
	}
	return nil
}
