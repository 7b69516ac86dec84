package picture

import (
	"context"
	"errors"
	"fmt"

	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/memory"
	"hyperlat/core/internal/parallel"
)

// golang.org/x/image/tiff reads only a file's first page, and neither BigTIFF nor signed, 32-bit
// or floating-point samples, all of which scanners write. So the directories are read here, and
// the compressed blocks are left to it and to the standard library.

// The meanings of a page's samples.
const (
	blackIsZero = 1
	paletted    = 3
)

// layout is what all pages of a stack share.
type layout struct{ width, height, bits, kind, channels int }

func layoutOf(d directory) layout {
	return layout{d.number(tagWidth, 0), d.number(tagHeight, 0), d.number(tagBits, 1), d.number(tagSampleFormat, unsigned), d.number(tagChannels, 1)}
}

// depth returns the bytes of a sample once it is unpacked.
func (l layout) depth() int { return max(l.bits/8, 1) }

func (l layout) check(d directory) error {
	whole := l.bits == 8 || l.bits == 16 || l.bits == 32 || l.bits == 64
	switch {
	case d.number(tagPhotometric, blackIsZero) > paletted:
		return fault.Input("this is a colour image, in another form than RGB, and a field has one value in each voxel; convert it to grey, or segment it first")
	case l.channels < 1 || l.channels > 4 || d.number(tagDepth, 1) != 1:
		return fault.Input("a page has %d channels and a depth of %d; save one channel, with a page for each slice", l.channels, d.number(tagDepth, 1))
	case l.kind == unsigned && (whole || l.bits == 1 || l.bits == 2 || l.bits == 4), l.kind == signed && whole, l.kind == floating && whole && l.bits >= 32:
		for i := range min(d[tagBits].len(), l.channels) {
			if d[tagBits].at(i) != uint64(l.bits) {
				return fault.Input("the channels have different numbers of bits; save one of them")
			}
		}
		return nil
	}
	return fault.Input("the samples have %d bits and TIFF's format %d; save them as whole numbers of 1, 8, 16 or 32 bits, or as floats of 32 or 64", l.bits, l.kind)
}

// decodeTIFF returns the values as they are stored, whether 0 is shown as black or as white.
func decodeTIFF(ctx context.Context, content []byte, channel string) (*Image, error) {
	t := openTIFF(content)
	pages, err := t.pages(ctx)
	if err != nil {
		return nil, err
	}
	first, _, _ := t.directory(pages[0]) // It has just been read.
	l := layoutOf(first)
	if err := l.check(first); err != nil {
		return nil, err
	}
	about, err := describe(first, l)
	if err != nil {
		return nil, err
	}
	shape := []int{max(len(pages), about.pages), l.height, l.width}
	if err := checkSize(shape, l.channels, float64(l.depth())); err != nil {
		return nil, err
	}
	s := &samples{kind: l.kind, depth: l.depth(), channels: l.channels, big: t.big}
	size := l.height * l.width * l.channels * l.depth()
	if about.pages > len(pages) {
		s.data, err = t.contiguous(first, l, len(pages), about.pages, size)
	} else {
		s.data, err = t.stack(ctx, pages, l, size)
	}
	if err != nil {
		return nil, err
	}
	// ImageJ's palette only shows the values.
	if first.number(tagPhotometric, blackIsZero) == paletted && !about.imageJ {
		if s.palette, err = paletteOf(first[tagColorMap], l); err != nil {
			return nil, err
		}
	}
	im, err := s.image(ctx, shape, channel)
	if err != nil {
		return nil, err
	}
	im.Spacing, im.Unit, im.Warnings = about.spacing, about.unit, append(im.Warnings, about.warnings...)
	return im, nil
}

// contiguous returns the samples of a file that describes only the first of its pages, as ImageJ's above 4 GiB do.
func (t *tiffFile) contiguous(first directory, l layout, found, pages, size int) ([]byte, error) {
	if found > 1 || first.number(tagCompression, uncompressed) != uncompressed || first[tagStripOffsets].len() == 0 || l.bits < 8 || first.number(tagPlanar, 1) != 1 {
		return nil, fmt.Errorf("it announces %d pages and has %d", pages, found)
	}
	return t.at(first[tagStripOffsets].at(0), uint64(pages*size))
}

// stack returns the samples of the pages, each of size bytes.
func (t *tiffFile) stack(ctx context.Context, pages []uint64, l layout, size int) ([]byte, error) {
	block := 0.0
	for i, offset := range pages {
		d, _, _ := t.directory(offset)
		if other := layoutOf(d); other != l {
			return nil, fault.Input("page %d has %d × %d pixels of %d bits, and the first %d × %d of %d; save a stack of pages that are alike", i+1, other.height, other.width, other.bits, l.height, l.width, l.bits)
		}
		p, err := t.page(d, l)
		if err = fault.First(err, ctx.Err()); err != nil {
			return nil, err
		}
		block = max(block, p.scratch())
	}
	threads := min(parallel.Threads(ctx), len(pages))
	if err := memory.Check(float64(len(pages)*size)+float64(threads)*block, "unpacking the pages"); err != nil {
		return nil, err
	}
	data := make([]byte, len(pages)*size)
	progress := parallel.Track(ctx, "unpacking", len(pages))
	return data, parallel.For(ctx, len(pages), func(_, i int) error {
		defer progress.Add(1)
		d, _, _ := t.directory(pages[i])
		p, _ := t.page(d, l)
		return p.decode(ctx, data[i*size:][:size])
	})
}

// paletteOf returns the colours of a map, which lists all reds, all greens and all blues.
func paletteOf(colours entry, l layout) ([]pixel, error) {
	if l.bits > 16 || l.kind != unsigned || l.channels != 1 || colours.len() != 3<<l.bits {
		return nil, errors.New("its palette does not suit its pixels")
	}
	palette := make([]pixel, 1<<l.bits)
	for i := range palette {
		for c := range 3 {
			palette[i][c] = float64(colours.at(c*len(palette)+i) >> 8)
		}
	}
	return palette, nil
}
