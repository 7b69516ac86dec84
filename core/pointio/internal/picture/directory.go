package picture

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"hyperlat/core/internal/fault"
)

// The tags of TIFF that are read.
const (
	tagSubfileType     = 254
	tagWidth           = 256
	tagHeight          = 257
	tagBits            = 258
	tagCompression     = 259
	tagPhotometric     = 262
	tagFillOrder       = 266
	tagDescription     = 270
	tagStripOffsets    = 273
	tagOrientation     = 274
	tagChannels        = 277
	tagRowsPerStrip    = 278
	tagStripByteCounts = 279
	tagXResolution     = 282
	tagYResolution     = 283
	tagPlanar          = 284
	tagGroup3Options   = 292
	tagGroup4Options   = 293
	tagPredictor       = 317
	tagColorMap        = 320
	tagTileWidth       = 322
	tagTileHeight      = 323
	tagTileOffsets     = 324
	tagTileByteCounts  = 325
	tagSampleFormat    = 339
	tagDepth           = 32997
	tagPixelScale      = 33550 // GeoTIFF's
	tagMetaMorph       = 33629
	tagZeiss           = 34412
	tagGDAL            = 42112
	tagNoData          = 42113
)

// privateTags are those that are read beyond the ones of the standard.
var privateTags = []int{tagDepth, tagPixelScale, tagMetaMorph, tagZeiss, tagGDAL, tagNoData}

// The limits on a file's directories.
const (
	mostPages   = 1 << 20
	mostEntries = 1 << 10
)

var errBeyondEnd = errors.New("it points beyond its end")

// tiffFile is a file in the classic format or in BigTIFF.
type tiffFile struct {
	content []byte
	big     bool
	// pointer is the bytes of an offset: 4 or 8.
	pointer int
}

func isTIFF(start []byte) bool {
	for _, magic := range []string{"II*\x00", "MM\x00*", "II+\x00", "MM\x00+"} {
		if bytes.HasPrefix(start, []byte(magic)) {
			return true
		}
	}
	return false
}

func openTIFF(content []byte) *tiffFile {
	t := &tiffFile{content, content[0] == 'M', 4}
	if content[2] == '+' || content[3] == '+' {
		t.pointer = 8
	}
	return t
}

// at returns a part of the file.
func (t *tiffFile) at(offset, length uint64) ([]byte, error) {
	if size := uint64(len(t.content)); offset > size || length > size-offset {
		return nil, errBeyondEnd
	}
	return t.content[offset:][:length], nil
}

// entry is the value of a tag: some numbers, each of depth bytes.
type entry struct {
	data  []byte
	depth int
	big   bool
}

// depths has the bytes of each type of value. A fraction counts as two numbers.
var depths = map[uint64]int{1: 1, 2: 1, 3: 2, 4: 4, 5: 4, 7: 1, 12: 8, 16: 8}

func (e entry) len() int { return len(e.data) / max(e.depth, 1) }

func (e entry) at(i int) uint64 { return word(e.data[i*e.depth:], e.depth, e.big) }

func (e entry) text() string {
	return strings.TrimRight(string(e.data[:min(len(e.data), longestText)]), "\x00")
}

// directory describes one page.
type directory map[int]entry

// number returns the first value of a tag. One that no image could have is capped, so that products cannot overflow.
func (d directory) number(tag, otherwise int) int {
	if d[tag].len() == 0 {
		return otherwise
	}
	return int(min(d[tag].at(0), math.MaxInt32))
}

// directory returns the one at an offset, and the offset of the next.
func (t *tiffFile) directory(offset uint64) (d directory, next uint64, err error) {
	counter, width := 2, 4+2*t.pointer
	if t.pointer == 8 {
		counter = 8
	}
	head, err := t.at(offset, uint64(counter))
	if err != nil {
		return nil, 0, err
	}
	count := word(head, counter, t.big)
	if count > mostEntries {
		return nil, 0, fmt.Errorf("a page has %d tags", count)
	}
	entries, err := t.at(offset+uint64(counter), count*uint64(width)+uint64(t.pointer))
	if err != nil {
		return nil, 0, err
	}
	d = directory{}
	for ; count > 0; count, entries = count-1, entries[width:] {
		tag, kind := int(word(entries, 2, t.big)), word(entries[2:], 2, t.big)
		if _, seen := d[tag]; seen || tag > tagSampleFormat && !slices.Contains(privateTags, tag) {
			continue
		}
		length := min(word(entries[4:], t.pointer, t.big), 1<<40) * uint64(depths[kind])
		if kind == 5 {
			length *= 2
		}
		data := entries[4+t.pointer : width]
		if length > uint64(t.pointer) {
			if data, err = t.at(word(data, t.pointer, t.big), length); err != nil {
				return nil, 0, err
			}
		}
		d[tag] = entry{data[:length], depths[kind], t.big}
	}
	return d, word(entries, t.pointer, t.big), nil
}

// pages returns the offsets of the directories, but for those of thumbnails and of masks of transparency.
// Masked says that there is such a mask.
func (t *tiffFile) pages(ctx context.Context) (pages []uint64, masked bool, err error) {
	first, err := t.at(uint64(t.pointer), uint64(t.pointer))
	if err != nil {
		return nil, false, err
	}
	seen := map[uint64]bool{}
	for offset := word(first, t.pointer, t.big); offset != 0; {
		if seen[offset] {
			return nil, false, errors.New("its pages form a loop")
		}
		if len(seen) == mostPages {
			return nil, false, fault.Input("the file has more than the limit of %d pages; save a part of it", mostPages)
		}
		seen[offset] = true
		d, next, err := t.directory(offset)
		if err = fault.First(err, ctx.Err()); err != nil {
			return nil, false, err
		}
		const reduced, mask = 1, 4
		if d.number(tagSubfileType, 0)&(reduced|mask) == 0 {
			pages = append(pages, offset)
		}
		offset, masked = next, masked || d.number(tagSubfileType, 0)&mask != 0
	}
	if pages == nil {
		return nil, false, errors.New("it has no image")
	}
	return pages, masked, nil
}
