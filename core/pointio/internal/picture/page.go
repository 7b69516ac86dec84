package picture

import (
	"bytes"
	"compress/zlib"
	"context"
	"encoding/binary"
	"errors"
	"image"
	"io"
	"math/bits"
	"slices"

	"github.com/klauspost/compress/zstd"
	"golang.org/x/image/ccitt"
	"golang.org/x/image/tiff"
	"golang.org/x/image/tiff/lzw"

	"hyperlat/core/internal/fault"
)

// The compressions that are read.
const (
	uncompressed = 1
	group3       = 3
	group4       = 4
	lempelZiv    = 5
	deflate      = 8
	packBits     = 32773
	oldDeflate   = 32946
	zstandard    = 50000
)

// The predictors.
const (
	differences = 2
	byteWise    = 3
)

// page is one image of a TIFF file, which is stored in blocks: strips or tiles.
type page struct {
	*tiffFile
	layout
	compression, predictor int
	reversed               bool
	// filled says that each line of a fax starts at a whole byte.
	filled bool
	// A block has so many columns and rows, and interleaved channels. The others have blocks of their own.
	columns, rows, interleaved int
	offsets, lengths           entry
}

func (t *tiffFile) page(d directory, l layout) (*page, error) {
	p := &page{tiffFile: t, layout: l, compression: d.number(tagCompression, uncompressed), predictor: d.number(tagPredictor, 1), reversed: d.number(tagFillOrder, 1) == 2,
		columns: l.width, rows: min(d.number(tagRowsPerStrip, l.height), l.height), interleaved: l.channels, offsets: d[tagStripOffsets], lengths: d[tagStripByteCounts]}
	if d[tagTileOffsets].len() > 0 {
		p.columns, p.rows, p.offsets, p.lengths = d.number(tagTileWidth, 0), d.number(tagTileHeight, 0), d[tagTileOffsets], d[tagTileByteCounts]
	}
	if d.number(tagPlanar, 1) == 2 {
		p.interleaved = 1
	}
	const twoDimensional, literal, filled = 1, 2, 4 // a fax's options
	options := map[int]int{group3: d.number(tagGroup3Options, 0), group4: d.number(tagGroup4Options, 0) & literal}[p.compression]
	p.filled = options&filled != 0
	if p.compression == uncompressed || p.compression == group3 || p.compression == group4 {
		p.predictor = 1 // It is a step of the other compressions, and programs leave its tag behind.
	}
	// A tile may be larger than its page, but not without bound.
	const largestTile = 4096
	switch {
	case !slices.Contains([]int{uncompressed, group3, group4, lempelZiv, deflate, packBits, oldDeflate, zstandard}, p.compression):
		return nil, lacking("TIFF's compression %d (not LZW, deflate, zstd or PackBits)", p.compression)
	case options&twoDimensional != 0:
		return nil, lacking("the two-dimensional coding of CCITT Group 3")
	case options&literal != 0:
		return nil, lacking("the uncompressed mode of CCITT")
	case p.predictor > 1 && p.compression == packBits:
		return nil, fault.Input("the image has PackBits with a predictor, which TIFF does not define: tifffile applies it and libtiff does not; read it with the library that wrote it, tifffile or Pillow, and pass the array to Field")
	case p.predictor > byteWise || p.predictor > 1 && l.bits%8 != 0:
		return nil, lacking("TIFF's predictor %d on samples of %d bits", p.predictor, l.bits)
	case p.lengths.len() == 0 && p.offsets.len() > 0:
		return nil, lacking("blocks of no stated length")
	case p.columns < 1 || p.rows < 1 || p.columns > max(2*l.width, largestTile) || p.rows > max(2*l.height, largestTile):
		return nil, errors.New("its blocks have an impossible size")
	case min(p.offsets.len(), p.lengths.len()) < p.across()*p.down()*(l.channels/p.interleaved):
		return nil, errors.New("it lists too few blocks")
	case p.predictor < 1, (p.compression == group3 || p.compression == group4) && l.bits*p.interleaved != 1:
		return nil, errors.New("its compression does not suit its pixels")
	}
	return p, nil
}

func (p *page) across() int   { return (p.width + p.columns - 1) / p.columns }
func (p *page) down() int     { return (p.height + p.rows - 1) / p.rows }
func (p *page) rowBytes() int { return (p.columns*p.interleaved*p.bits + 7) / 8 }

// scratch returns the memory that decode needs: a block, and what a decompressor holds of it.
func (p *page) scratch() float64 {
	if p.compression == packBits || p.compression == zstandard {
		return 3 * float64(p.rows) * float64(p.rowBytes())
	}
	return float64(p.rows+1) * float64(p.rowBytes())
}

// decode writes the page's samples, row by row and with the channels side by side.
func (p *page) decode(ctx context.Context, dst []byte) error {
	buffer, spare := make([]byte, p.rows*p.rowBytes()), make([]byte, p.rowBytes())
	perChannel := p.across() * p.down()
	for i := range perChannel * (p.channels / p.interleaved) {
		channel, top, left := i/perChannel, i%perChannel/p.across()*p.rows, i%p.across()*p.columns
		packed, err := p.at(p.offsets.at(i), p.lengths.at(i))
		if err != nil {
			return err
		}
		if len(packed) == 0 {
			return lacking("blocks that are left out, as in GDAL's sparse files")
		}
		rows := min(p.rows, p.height-top)
		if err := p.unpack(ctx, buffer[:rows*p.rowBytes()], packed); err != nil {
			return err
		}
		for y := range rows {
			if err := ctx.Err(); err != nil {
				return err
			}
			row := buffer[y*p.rowBytes():][:p.rowBytes()]
			p.unpredict(row, spare)
			p.place(dst[(((top+y)*p.width+left)*p.channels+channel)*p.depth():], row, min(p.columns, p.width-left)*p.interleaved)
		}
	}
	return nil
}

// unpack fills the first rows of a block.
func (p *page) unpack(ctx context.Context, dst, packed []byte) (err error) {
	if p.reversed {
		packed = slices.Clone(packed)
		for i, b := range packed {
			packed[i] = bits.Reverse8(b)
		}
	}
	var r io.Reader = bytes.NewReader(packed)
	switch p.compression {
	case group3, group4:
		if p.filled {
			return p.unpackFilled(ctx, dst, packed)
		}
		kind := map[int]ccitt.SubFormat{group3: ccitt.Group3, group4: ccitt.Group4}[p.compression]
		r = ccitt.NewReader(r, ccitt.MSB, kind, p.columns, len(dst)/p.rowBytes(), &ccitt.Options{Invert: true})
	case lempelZiv:
		if len(packed) > 1 && packed[0] == 0 && packed[1]&1 == 1 { // the code to clear, with its lowest bit first
			return lacking("the LZW of TIFF 5")
		}
		r = lzw.NewReader(r, lzw.MSB, 8)
	case deflate, oldDeflate:
		r, err = zlib.NewReader(r)
	case packBits:
		r, err = p.unpackBits(packed, len(dst)/p.rowBytes())
	case zstandard:
		// A stream holds its whole window, and writers that do not know the block's size ask for a wide one.
		var header zstd.Header
		if header.Decode(packed) == nil && header.WindowSize > uint64(2*cap(dst)) {
			return unpackWhole(dst, packed)
		}
		stream, err := zstd.NewReader(r, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(uint64(max(2*cap(dst), 8<<20))))
		if err != nil {
			return err
		}
		defer stream.Close()
		r = stream
	}
	if err == nil {
		_, err = io.ReadFull(cancellable{ctx, r}, dst)
	}
	return err
}

// unpackWhole unpacks zstd straight into a block, which is the capacity of dst, and so needs no window.
func unpackWhole(dst, packed []byte) error {
	decoder, err := zstd.NewReader(nil, zstd.WithDecoderConcurrency(1), zstd.WithDecodeAllCapLimit(true), zstd.WithDecoderMaxWindow(1<<41))
	if err != nil {
		return err
	}
	defer decoder.Close()
	plain, err := decoder.DecodeAll(packed, dst[:0])
	if err == nil && copy(dst, plain) < len(dst) {
		return io.ErrUnexpectedEOF
	}
	return err
}

// unpackFilled unpacks a fax in which zeros pad each end of line, 000000000001, so that it ends with a
// byte. Package ccitt takes no such zeros, so it is given each line as an image of its own.
func (p *page) unpackFilled(ctx context.Context, dst, packed []byte) error {
	// after returns what follows the first end of line.
	after := func(data []byte) []byte {
		for i := 1; i < len(data); i++ {
			if data[i] == 1 && data[i-1]&0x0f == 0 {
				return data[i+1:]
			}
		}
		return nil
	}
	for row := range slices.Chunk(dst, p.rowBytes()) {
		packed = after(packed)
		line := io.MultiReader(bytes.NewReader([]byte{0, 0x10}), bytes.NewReader(packed))
		r := ccitt.NewReader(line, ccitt.MSB, ccitt.Group3, p.columns, 1, &ccitt.Options{Invert: true, Align: true})
		if _, err := io.ReadFull(cancellable{ctx, r}, row); err != nil {
			return err
		}
	}
	return nil
}

// unpackBits has package tiff unpack a block, as the one strip of a grey image, since it does not export that step.
func (p *page) unpackBits(packed []byte, rows int) (io.Reader, error) {
	const entries, long = 7, 4
	order := binary.LittleEndian
	file := order.AppendUint16([]byte("II*\x00\x08\x00\x00\x00"), entries)
	for _, e := range [entries][2]int{{tagWidth, p.rowBytes()}, {tagHeight, rows}, {tagBits, 8}, {tagCompression, packBits},
		{tagPhotometric, blackIsZero}, {tagStripOffsets, len(file) + 12*entries + 4}, {tagStripByteCounts, len(packed)}} {
		file = order.AppendUint32(order.AppendUint32(order.AppendUint16(order.AppendUint16(file, uint16(e[0])), long), 1), uint32(e[1]))
	}
	grey, err := tiff.Decode(bytes.NewReader(append(order.AppendUint32(file, 0), packed...)))
	if err != nil {
		return nil, err
	}
	return bytes.NewReader(grey.(*image.Gray).Pix), nil
}

// unpredict restores a row that is stored as the differences between neighbours.
func (p *page) unpredict(row, spare []byte) {
	depth := p.depth()
	// significance returns the place of a sample's byte, counting from the least significant.
	significance := func(b int) int {
		if p.big {
			return depth - 1 - b
		}
		return b
	}
	switch step := p.interleaved * depth; p.predictor {
	case differences:
		for i := step; i < len(row); i += depth {
			carry := 0
			for b := range depth {
				at := i + significance(b)
				carry += int(row[at]) + int(row[at-step])
				row[at], carry = byte(carry), carry>>8
			}
		}
	case byteWise: // The most significant bytes of all samples come first.
		for i := p.interleaved; i < len(row); i++ {
			row[i] += row[i-p.interleaved]
		}
		copy(spare, row)
		count := len(row) / depth
		for b := range depth {
			for i, v := range spare[(depth-1-b)*count:][:count] {
				row[i*depth+significance(b)] = v
			}
		}
	}
}

// place copies so many samples from a block's row to the page.
func (p *page) place(dst, row []byte, count int) {
	depth, step := p.depth(), p.channels/p.interleaved
	switch {
	case 8%p.bits == 0 && p.bits < 8:
		for i := range count {
			dst[i*step] = row[i*p.bits/8] >> (8 - p.bits - i*p.bits%8) & (1<<p.bits - 1)
		}
	case p.bits%8 != 0: // Samples run over the ends of bytes, with their highest bits first.
		for i := range count {
			var three [4]byte
			copy(three[:3], row[i*p.bits/8:])
			v := binary.BigEndian.Uint32(three[:]) << (i * p.bits % 8) >> (32 - p.bits)
			switch at := dst[i*step*depth:]; {
			case depth == 1:
				at[0] = byte(v)
			case p.big:
				binary.BigEndian.PutUint16(at, uint16(v))
			default:
				binary.LittleEndian.PutUint16(at, uint16(v))
			}
		}
	case step == 1:
		copy(dst, row[:count*depth])
	default:
		for i := range count {
			copy(dst[i*step*depth:], row[i*depth:][:depth])
		}
	}
}
