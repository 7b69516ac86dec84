package figure

import "image/color"

var (
	ink      = rgb(0x22272e)
	axisGrey = rgb(0x57606a)
	lineGrey = rgb(0x646c76)
	gridGrey = rgb(0xe9ecef)
	// barBlue fills the data's bars, and is light enough for lines to show on it.
	barBlue = color.NRGBA{0x7f, 0xa8, 0xc9, 150}
)

// palette is ink for the data, then the colours of Okabe and Ito, which stay
// distinct under the common kinds of colour blindness.
var palette = [...]uint32{0x22272e, 0x0072b2, 0xd55e00, 0x009e73, 0xcc79a7, 0xe69f00, 0x56b4e9}

// viridis samples the colour map of that name (public domain) at equal steps.
var viridis = [...]uint32{0x440154, 0x472d7b, 0x3b528b, 0x2c728e, 0x21918c, 0x28ae80, 0x5ec962, 0xaddc30, 0xfde725}

func rgb(v uint32) color.NRGBA { return color.NRGBA{uint8(v >> 16), uint8(v >> 8), uint8(v), 255} }

// paint returns the layer's colour with the given opacity.
func (l Layer) paint(opacity float64) color.NRGBA {
	i := max(l.Color, 0)
	if i > 0 {
		i = 1 + (i-1)%(len(palette)-1)
	}
	c := rgb(palette[i])
	c.A = uint8(255 * opacity)
	return c
}

// shades is the number of colours in an image; one more index is transparent.
const shades = 255

func colorMap() color.Palette {
	colors := make(color.Palette, shades+1)
	for i := range shades {
		t := float64(i) / shades * float64(len(viridis)-1)
		a, b := rgb(viridis[int(t)]), rgb(viridis[int(t)+1])
		t -= float64(int(t))
		mix := func(a, b uint8) uint8 { return uint8((1-t)*float64(a) + t*float64(b)) }
		colors[i] = color.NRGBA{mix(a.R, b.R), mix(a.G, b.G), mix(a.B, b.B), 255}
	}
	colors[shades] = color.NRGBA{}
	return colors
}
