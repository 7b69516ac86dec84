package picture

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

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
func (l layout) depth() int { return (l.bits + 7) / 8 }

func (l layout) check(d directory) error {
	whole := l.bits == 8 || l.bits == 16 || l.bits == 32 || l.bits == 64
	switch {
	case d.number(tagPhotometric, blackIsZero) > paletted:
		return fault.Input("this is a colour image, in another form than RGB, and a field has one value in each voxel; convert it to grey, or segment it first")
	case l.channels < 1 || l.channels > 4 || d.number(tagDepth, 1) != 1:
		return fault.Input("a page has %d channels and a depth of %d; save one channel, with a page for each slice", l.channels, d.number(tagDepth, 1))
	case l.kind == unsigned && (whole || l.bits >= 1 && l.bits < 16), l.kind == signed && whole, l.kind == floating && whole && l.bits >= 32:
		for i := range min(d[tagBits].len(), l.channels) {
			if d[tagBits].at(i) != uint64(l.bits) {
				return fault.Input("the channels have different numbers of bits; save one of them")
			}
		}
		return nil
	}
	return lacking("samples of %d bits in TIFF's format %d", l.bits, l.kind)
}

// lacking is the error for a part of TIFF that is not read.
func lacking(part string, args ...any) error {
	return fault.Input("the image has %s, which hyperlat does not read; read it with tifffile and imagecodecs, or with Pillow, and pass the array to Field, or save it as plain TIFF", fmt.Sprintf(part, args...))
}

// decodeTIFF returns the values as they are stored, whether 0 is shown as black or as white.
func decodeTIFF(ctx context.Context, content []byte, channel string) (*Image, error) {
	t := openTIFF(content)
	pages, masked, err := t.pages(ctx)
	if err != nil {
		return nil, err
	}
	first, _, _ := t.directory(pages[0]) // It has just been read.
	l := layoutOf(first)
	if err := l.check(first); err != nil {
		return nil, err
	}
	about, err := describe(first, l, len(pages))
	if err != nil {
		return nil, err
	}
	count := len(pages)
	if t.isContiguous(first, l, about, count) {
		count = about.pages
	} else if about.pages > count {
		about.warn("the file describes a stack of %d planes and holds %d, so planes are missing; if they are in other files, read the stack with tifffile or Bio-Formats", about.pages, count)
	}
	if count > 1 {
		if err := about.checkAxes(); err != nil {
			return nil, err
		}
	}
	if about.order != nil {
		stored := slices.Clone(pages)
		for place, page := range about.order {
			pages[place] = stored[page]
		}
	}
	shape := []int{count, l.height, l.width}
	if err := checkSize(shape, l.channels, float64(l.depth())); err != nil {
		return nil, err
	}
	s := &samples{kind: l.kind, depth: l.depth(), channels: l.channels, big: t.big}
	size := l.height * l.width * l.channels * l.depth()
	if count > len(pages) {
		s.data, err = t.contiguous(first, l, count, size)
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
	if channel == "" && s.palette != nil && showsValues(s.palette) {
		s.palette = nil
		about.warn("the image has a palette of greys, and each pixel's place in it was taken as its value, as suits labels; for the greys that are shown, choose the channel grey")
	}
	im, err := s.image(ctx, shape, channel)
	if err != nil {
		return nil, err
	}
	if masked {
		about.warn("the file has a mask of transparency, which was not applied; if it marks pixels without data, give them as the mask")
	}
	about.noteTags(im, first, l)
	im.Spacing, im.Unit, im.Warnings = about.spacing, about.unit, append(im.Warnings, about.warnings...)
	return im, nil
}

// showsValues reports whether a palette is greys that are chosen to show the values. One that
// holds each of the 256 greys once is only their order.
func showsValues(palette []pixel) bool {
	greys := map[float64]bool{}
	for _, p := range palette {
		if p[0] != p[1] || p[0] != p[2] {
			return false
		}
		greys[p[0]] = true
	}
	return len(greys) != 256 || len(palette) != 256
}

// noteTags takes what the first page's other tags say of the pixels.
func (about *description) noteTags(im *Image, first directory, l layout) {
	if first[tagXResolution].len() > 0 && first[tagYResolution].len() > 0 {
		im.Aspect = pixelSide(first[tagYResolution]) / pixelSide(first[tagXResolution])
	}
	if scale := first[tagPixelScale]; scale.depth == 8 && scale.len() >= 2 && about.spacing == nil {
		about.spacing, about.unit = []float64{0, math.Abs(math.Float64frombits(scale.at(1))), math.Abs(math.Float64frombits(scale.at(0)))}, "in the map's unit"
	}
	if about.spacing != nil && about.spacing[1] > 0 {
		im.Aspect = about.spacing[1] / about.spacing[2]
	}
	if v, err := strconv.ParseFloat(strings.TrimSpace(first[tagNoData].text()), 64); err == nil {
		if l.kind == floating && l.bits == 32 {
			v = float64(float32(v))
		}
		im.NoData = &v
	}
	if scale := text(first[tagGDAL].text()).number(`role="scale">-?([^<]+)<`, 1); scale != 1 {
		about.warn("the file gives its values a scale of %g, which was not applied; they are as stored", scale)
	}
	if orientation := first.number(tagOrientation, 1); orientation > 1 {
		about.warn("the file asks to be shown turned or mirrored (orientation %d); its rows and columns were taken as stored", orientation)
	}
}

// isContiguous reports whether a file describes only the first of its pages, as MetaMorph's and ImageJ's above 4 GiB do.
func (t *tiffFile) isContiguous(first directory, l layout, about description, found int) bool {
	if found > 1 || about.pages <= 1 || !about.contiguous || first[tagStripOffsets].len() == 0 {
		return false
	}
	// Pillow saves one slice with its stack's description: compressed, or ending where the slice ends.
	end := first[tagStripOffsets].at(0) + uint64(l.width*l.height)*uint64(l.channels*l.depth())
	return !about.imageJ || first.number(tagCompression, uncompressed) == uncompressed && end != uint64(len(t.content))
}

// contiguous returns the samples of such a file.
func (t *tiffFile) contiguous(first directory, l layout, pages, size int) ([]byte, error) {
	if first.number(tagCompression, uncompressed) != uncompressed || l.bits%8 != 0 || first.number(tagPlanar, 1) != 1 && l.channels > 1 {
		return nil, lacking("%d packed planes under one directory", pages)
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
