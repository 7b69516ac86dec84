package picture

import (
	"context"
	"encoding/binary"
	"math"
	"slices"

	"hyperlat/core/internal/fault"
)

// The kinds of sample, by their numbers in TIFF.
const (
	unsigned = 1
	signed   = 2
	floating = 3
)

// Channels names what can be taken from a colour image. The last is its brightness.
var Channels = []string{"red", "green", "blue", "alpha", "grey"}

// pixel is red, green, blue and alpha.
type pixel [4]float64

// samples are the values of pixels as a file stores them.
type samples struct {
	data []byte
	// depth is the bytes of a sample. The channels of a pixel are side by side: grey, or red,
	// green and blue, and then perhaps alpha.
	kind, depth, channels int
	big                   bool
	// palette is not nil if the samples are places in it.
	palette []pixel
}

func (s *samples) pixels() int { return len(s.data) / s.depth / s.channels }

// word returns the bits of a sample.
func word(b []byte, depth int, big bool) uint64 {
	switch {
	case depth == 1:
		return uint64(b[0])
	case depth == 2 && big:
		return uint64(binary.BigEndian.Uint16(b))
	case depth == 2:
		return uint64(binary.LittleEndian.Uint16(b))
	case depth == 4 && big:
		return uint64(binary.BigEndian.Uint32(b))
	case depth == 4:
		return uint64(binary.LittleEndian.Uint32(b))
	case big:
		return binary.BigEndian.Uint64(b)
	}
	return binary.LittleEndian.Uint64(b)
}

func (s *samples) value(i int) float64 {
	bits, spare := word(s.data[i*s.depth:], s.depth, s.big), 64-8*s.depth
	switch {
	case s.kind == unsigned:
		return float64(bits)
	case s.kind == signed:
		return float64(int64(bits<<spare) >> spare)
	case s.depth == 4:
		return float64(math.Float32frombits(uint32(bits)))
	}
	return math.Float64frombits(bits)
}

func (s *samples) pixel(i int) (p pixel) {
	if s.palette != nil {
		return s.palette[int(s.value(i))]
	}
	for c := range s.channels {
		p[c] = s.value(i*s.channels + c)
	}
	if s.channels < 3 {
		return pixel{p[0], p[0], p[0], p[1]}
	}
	return p
}

// readFirst writes the first sample of each pixel.
func (s *samples) readFirst(dst []float64, start int) {
	if s.kind == unsigned && s.depth == 1 && s.channels == 1 {
		for i, b := range s.data[start:][:len(dst)] {
			dst[i] = float64(b)
		}
		return
	}
	for i := range dst {
		dst[i] = s.value((start + i) * s.channels)
	}
}

// readChannel returns a reader of one of Channels.
func (s *samples) readChannel(channel int) func(dst []float64, start int) {
	return func(dst []float64, start int) {
		for i := range dst {
			p := s.pixel(start + i)
			if channel < len(p) {
				dst[i] = p[channel]
			} else {
				dst[i] = (299*p[0] + 587*p[1] + 114*p[2]) / 1000 // ITU-R BT.601
			}
		}
	}
}

// flatShare is the least share of pixels that equal their neighbours in a drawing of labels.
// A photograph that was reduced to a palette has fewer.
const flatShare = 0.7

// image returns the grey values: those of a channel, or the only ones there are.
func (s *samples) image(ctx context.Context, shape []int, channel string) (*Image, error) {
	im := &Image{Shape: shape, Read: s.readFirst, Whole: s.kind != floating}
	plain := s.channels == 1 && s.palette == nil
	switch {
	case channel != "" && channel != "grey" && plain:
		return nil, fault.Input("the image is grey, and has no channel %s; leave that option out", channel)
	case plain:
		return im, nil
	case channel != "":
		im.Read = s.readChannel(slices.Index(Channels, channel))
		return im, nil
	}
	var coloured, transparent, flat int
	first, before := s.pixel(0), pixel{}
	for i := range s.pixels() {
		if i%(1<<16) == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		p := s.pixel(i)
		if p[0] != p[1] || p[0] != p[2] {
			coloured++
		}
		if p[3] != first[3] {
			transparent++
		}
		if p == before {
			flat++
		}
		before = p
	}
	switch {
	case coloured > 0 && s.palette != nil && float64(flat) >= flatShare*float64(s.pixels()):
		im.Warnings = []string{"the image has a palette of colours, and each pixel's place in it was taken as its value, as suits labels; otherwise choose a channel"}
	case coloured > 0:
		return nil, fault.Input("this is a colour image, with %d of %d pixels not grey, and a field has one value in each voxel; choose the channel red, green, blue or grey, or segment the image first", coloured, s.pixels())
	case transparent > 0:
		return nil, fault.Input("parts of the image are transparent; choose the channel grey to ignore that, or alpha to take it as the value")
	case s.palette != nil:
		im.Read = s.readChannel(0)
	}
	return im, nil
}
