// Package picture reads the grey values of PNG, TIFF, BMP and JPEG files.
package picture

import (
	"bytes"
	"context"
	"fmt"
	"image"
	"image/color"
	"image/draw"
	"image/jpeg"
	"image/png"
	"io"
	"strings"

	"golang.org/x/image/bmp"

	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/memory"
)

// Image is an array of grey values.
type Image struct {
	// Shape is the pages, the rows and the columns.
	Shape []int
	// Read writes the values from start on.
	Read func(dst []float64, start int)
	// Whole says that they are stored as whole numbers.
	Whole bool
	// Spacing is the side of a voxel along each axis in Unit, if the file states it. It is 0 for an axis that it leaves out.
	Spacing []float64
	Unit    string
	// Aspect is a pixel's height over its width, or 0 if the file does not state it.
	Aspect float64
	// NoData is the value, which may be NaN, that the file says stands for none.
	NoData   *float64
	Warnings []string
}

// mostValues is the limit on the pixels of all pages, times their channels.
const mostValues = 1 << 34

// format is one of a single picture, which a library decodes.
type format struct {
	magic  string
	config func(io.Reader) (image.Config, error)
	decode func(io.Reader) (image.Image, error)
	lossy  bool
	// densities returns the pixels in some length along a row and along a column, or zeros.
	densities func(content []byte) (x, y uint64)
}

const pngMagic = "\x89PNG\r\n\x1a\n"

var formats = []format{
	{pngMagic, png.DecodeConfig, png.Decode, false, pngDensities},
	{"\xff\xd8\xff", jpeg.DecodeConfig, jpeg.Decode, true, jpegDensities},
	{"BM", bmp.DecodeConfig, bmp.Decode, false, bmpDensities},
}

func formatOf(start []byte) *format {
	for i, f := range formats {
		// A table may begin with "BM" too, but has no zero byte.
		if bytes.HasPrefix(start, []byte(f.magic)) && bytes.IndexByte(start[:min(len(start), 32)], 0) >= 0 {
			return &formats[i]
		}
	}
	return nil
}

// Is reports whether a file that starts with these 32 bytes or more is one that Decode takes.
func Is(start []byte) bool { return isTIFF(start) || formatOf(start) != nil }

// Decode returns the image in a file for which Is holds. Channel is empty, or one of Channels.
func Decode(ctx context.Context, content []byte, channel string) (*Image, error) {
	if isTIFF(content) {
		return decodeTIFF(ctx, content, channel)
	}
	f := formatOf(content)
	config, err := f.config(bytes.NewReader(content))
	if err != nil {
		return nil, undecodable(err)
	}
	depth := 8.0 // bytes to a pixel, at most
	if _, paletted := config.ColorModel.(color.Palette); paletted || config.ColorModel == color.GrayModel {
		depth = 1
	}
	if f.lossy { // A progressive file's coefficients are all held, as 32 bits.
		depth = 3*depth + 4
	}
	shape := []int{1, config.Height, config.Width}
	// An interlaced file's passes take half as much again.
	if err := checkSize(shape, 1, 1.5*depth); err != nil {
		return nil, err
	}
	decoded, err := f.decode(cancellable{ctx, bytes.NewReader(content)})
	if err != nil {
		return nil, undecodable(err)
	}
	im, err := samplesOf(decoded).image(ctx, shape, channel)
	if err != nil {
		return nil, err
	}
	if x, y := f.densities(content); x > 0 && y > 0 {
		im.Aspect = float64(x) / float64(y)
	}
	if animation := pngChunk(content, "acTL"); len(animation) >= 4 && word(animation, 4, true) > 1 {
		im.Warnings = append(im.Warnings, "the file is an animated PNG, of which only the first picture was read; save a stack as TIFF")
	}
	if f.lossy {
		im.Warnings = append(im.Warnings, "the file is a JPEG, whose compression adds noise and a pattern of 8 pixels; use the original if there is one")
	}
	return im, nil
}

func undecodable(err error) error {
	if strings.Contains(err.Error(), "unsupported") {
		return fault.Input("this kind of image is not read (%v); save it as PNG or TIFF, or read it with Pillow and pass the array to Field", err)
	}
	return err
}

// checkSize refuses an image that is too large. A sample takes depth bytes, beside a field's flags.
func checkSize(shape []int, channels int, depth float64) error {
	pixels := float64(shape[0]) * float64(shape[1]) * float64(shape[2])
	if pixels == 0 || pixels*float64(channels) > mostValues {
		return fault.Input("the image has %d pages of %d × %d pixels; it must have some, and at most 2³⁴ values, so save a part of it", shape[0], shape[1], shape[2])
	}
	return memory.Check(pixels*(float64(channels)*depth+1), fmt.Sprintf("reading %d pages of %d × %d pixels", shape[0], shape[1], shape[2]))
}

// cancellable reads a little at a time, until its context ends.
type cancellable struct {
	ctx context.Context
	io.Reader
}

func (c cancellable) Read(p []byte) (int, error) {
	if err := c.ctx.Err(); err != nil {
		return 0, err
	}
	return c.Reader.Read(p[:min(len(p), 1<<20)])
}

// samplesOf returns the pixels of a decoded picture, in its own memory where it can.
func samplesOf(decoded image.Image) *samples {
	size := decoded.Bounds().Size()
	packed := func(pix []byte, stride, depth, channels int) *samples {
		width := size.X * depth * channels
		for y := 1; y < size.Y && stride != width; y++ {
			copy(pix[y*width:], pix[y*stride:][:width])
		}
		return &samples{data: pix[:size.Y*width], kind: unsigned, depth: depth, channels: channels, big: true}
	}
	switch im := decoded.(type) {
	case *image.Gray:
		return packed(im.Pix, im.Stride, 1, 1)
	case *image.Gray16:
		return packed(im.Pix, im.Stride, 2, 1)
	case *image.RGBA:
		return packed(im.Pix, im.Stride, 1, 4)
	case *image.NRGBA:
		return packed(im.Pix, im.Stride, 1, 4)
	case *image.RGBA64:
		return packed(im.Pix, im.Stride, 2, 4)
	case *image.NRGBA64:
		return packed(im.Pix, im.Stride, 2, 4)
	case *image.Paletted:
		s := packed(im.Pix, im.Stride, 1, 1)
		s.palette = make([]pixel, 256)
		for i, c := range im.Palette {
			c := color.NRGBAModel.Convert(c).(color.NRGBA)
			s.palette[i] = pixel{float64(c.R), float64(c.G), float64(c.B), float64(c.A)}
		}
		return s
	}
	colours := image.NewRGBA(decoded.Bounds())
	draw.Draw(colours, colours.Rect, decoded, colours.Rect.Min, draw.Src)
	return samplesOf(colours)
}
