package figure

import (
	"bytes"
	"encoding/base64"
	"fmt"
	"html"
	"image"
	"image/color"
	"image/png"
	"math"
	"strconv"
	"strings"

	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
)

// canvas is the vg.Canvas that writes our SVG. Unlike vgsvg's it rounds to a
// tenth of a pixel and uses no ids, so that figures are small and any number of
// them can share a page. The y axis points up, and is negated on output.
type canvas struct {
	out strings.Builder
	pen
	saved []pen
}

// pen is the state that Push saves.
type pen struct {
	color     color.Color
	width     vg.Length
	dashes    []vg.Length
	transform string
}

func (c *canvas) SetLineWidth(w vg.Length)               { c.width = w }
func (c *canvas) SetLineDash(d []vg.Length, _ vg.Length) { c.dashes = d }
func (c *canvas) SetColor(col color.Color)               { c.color = col }
func (c *canvas) Push()                                  { c.saved = append(c.saved, c.pen) }
func (c *canvas) Pop()                                   { c.pen, c.saved = c.saved[len(c.saved)-1], c.saved[:len(c.saved)-1] }
func (c *canvas) Rotate(rad float64)                     { c.transform += fmt.Sprintf("rotate(%.4g)", -rad*180/math.Pi) }
func (c *canvas) Translate(p vg.Point)                   { c.transform += "translate(" + pair(p) + ")" }
func (c *canvas) Scale(x, y float64)                     { c.transform += fmt.Sprintf("scale(%g %g)", x, y) }

func number(v vg.Length) string {
	return strconv.FormatFloat(math.Round(10*float64(v))/10+0, 'f', -1, 64)
}

func pair(p vg.Point) string { return number(p.X) + " " + number(-p.Y) }

// open starts an element whose paint, "fill" or "stroke", is the pen's colour.
func (c *canvas) open(element, paint string) {
	col := color.NRGBAModel.Convert(c.color).(color.NRGBA)
	fmt.Fprintf(&c.out, `<%s %s="#%02x%02x%02x"`, element, paint, col.R, col.G, col.B)
	if col.A < 255 {
		fmt.Fprintf(&c.out, ` %s-opacity="%.2f"`, paint, float64(col.A)/255)
	}
	if c.transform != "" {
		fmt.Fprintf(&c.out, ` transform="%s"`, c.transform)
	}
}

// finish writes a path of moves and lines, and ends its element.
func (c *canvas) finish(path vg.Path) {
	c.out.WriteString(` d="`)
	for i, part := range path {
		switch {
		case part.Type == vg.MoveComp:
			c.out.WriteString("M" + pair(part.Pos))
		case part.Type == vg.CloseComp:
			c.out.WriteString("z")
		case i > 0 && part.Pos == path[i-1].Pos: // a dot
			c.out.WriteString("h0")
		default:
			c.out.WriteString("L" + pair(part.Pos))
		}
	}
	c.out.WriteString(`"/>`)
}

func (c *canvas) Stroke(path vg.Path) {
	if len(path) == 0 || c.width <= 0 {
		return
	}
	c.open("path", "stroke")
	fmt.Fprintf(&c.out, ` stroke-width="%s"`, number(c.width))
	if len(c.dashes) == 2 {
		fmt.Fprintf(&c.out, ` stroke-dasharray="%s %s"`, number(c.dashes[0]), number(c.dashes[1]))
	}
	c.finish(path)
}

func (c *canvas) Fill(path vg.Path) {
	if len(path) > 0 {
		c.open("path", "fill")
		c.finish(path)
	}
}

func (c *canvas) FillString(face font.Face, at vg.Point, text string) {
	c.open("text", "fill")
	if face.Font.Weight > 0 {
		c.out.WriteString(` font-weight="bold"`)
	}
	fmt.Fprintf(&c.out, ` x="%s" y="%s" font-size="%s">%s</text>`, number(at.X), number(-at.Y), number(face.Font.Size), escape(text))
}

func (c *canvas) DrawImage(r vg.Rectangle, img image.Image) {
	var data bytes.Buffer
	if png.Encode(&data, img) != nil {
		return // only an image without pixels fails
	}
	fmt.Fprintf(&c.out, `<image x="%s" y="%s" width="%s" height="%s" preserveAspectRatio="none" image-rendering="optimizeSpeed" style="image-rendering:pixelated" xlink:href="data:image/png;base64,%s"/>`,
		number(r.Min.X), number(-r.Max.Y), number(r.Size().X), number(r.Size().Y), base64.StdEncoding.EncodeToString(data.Bytes()))
}

// document wraps what was drawn below and to the right of the origin.
func (c *canvas) document(title string, width, height vg.Length) string {
	return fmt.Sprintf(`<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" width="%[1]s" height="%[2]s" viewBox="0 0 %[1]s %[2]s" role="img" aria-label="%[3]s"`+
		` style="max-width:100%%;height:auto" font-family="'Liberation Sans',Arial,Helvetica,sans-serif" fill="none" stroke-linecap="round" stroke-linejoin="round">`+
		`<rect width="%[1]s" height="%[2]s" fill="#fff"/>%[4]s</svg>`, number(width), number(height), escape(title), c.out.String())
}

// escape makes text safe in XML and HTML, which forbid control characters.
func escape(text string) string {
	return html.EscapeString(strings.Map(func(r rune) rune {
		if r < ' ' && r != '\n' && r != '\t' || r == 0xfffe || r == 0xffff {
			return '\ufffd'
		}
		return r
	}, text))
}
