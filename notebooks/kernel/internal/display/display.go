// Package display turns the values of cells into the forms that Jupyter shows.
package display

import (
	"bytes"
	"encoding/base64"
	"fmt"
	"image"
	"image/png"
	"reflect"
	"strings"

	"gonum.org/v1/gonum/mat"
)

// Bundle holds the forms of a value, by MIME type.
type Bundle map[string]string

// The MIME types.
const (
	Plain    = "text/plain"
	HTML     = "text/html"
	Markdown = "text/markdown"
	SVG      = "image/svg+xml"
	PNG      = "image/png"
)

const (
	// maxElements is the most elements of a slice or a matrix that are printed.
	maxElements = 1000
	// corner is how many rows and columns are printed at each edge of a larger matrix.
	corner = 4
)

// Render returns the forms of a value: text, and at most one rich form, since a
// notebook stores them all. It panics if the value cannot be drawn.
func Render(value any) Bundle {
	v := reflect.ValueOf(value)
	if v.Kind() == reflect.Pointer && v.IsNil() {
		return Bundle{Plain: "<nil>"}
	}
	b := rich(value)
	matrix, isMatrix := value.(mat.Matrix)
	_, prints := value.(fmt.Stringer)
	switch {
	case !prints && len(b) > 0:
		b[Plain] = "<" + v.Type().String() + ">"
	case !prints && isMatrix:
		options := []mat.FormatOption{mat.Squeeze()}
		if rows, columns := matrix.Dims(); rows*columns > maxElements {
			options = append(options, mat.Excerpt(corner))
		}
		b[Plain] = fmt.Sprint(mat.Formatted(matrix, options...))
	case !prints && v.Kind() == reflect.Func:
		b[Plain] = v.Type().String()
	case !prints && v.Kind() == reflect.Slice && v.Len() > maxElements:
		head := strings.TrimSuffix(fmt.Sprintf("%+v", v.Slice(0, maxElements)), "]")
		b[Plain] = fmt.Sprintf("%s … %d more]", head, v.Len()-maxElements)
	default:
		b[Plain] = fmt.Sprintf("%+v", value)
	}
	return b
}

func rich(value any) Bundle {
	var drawn bytes.Buffer
	switch value := value.(type) {
	case interface{ HTML() string }:
		return Bundle{HTML: value.HTML()}
	case interface{ SVG() string }:
		return Bundle{SVG: value.SVG()}
	case interface{ Markdown() string }:
		return Bundle{Markdown: value.Markdown()}
	case image.Image:
		// A rectangle and a uniform colour are images too, but are meant as plain values.
		switch value.(type) {
		case image.Rectangle, *image.Rectangle, *image.Uniform:
			return Bundle{}
		}
		if err := png.Encode(&drawn, value); err != nil {
			panic(err)
		}
		return Bundle{PNG: base64.StdEncoding.EncodeToString(drawn.Bytes())}
	}
	return Bundle{}
}

// Last returns the display of the values of a cell's last expression. Of
// several, the rich ones are shown at once, and the rest share a line.
func Last(values []Bundle, show func(Bundle)) Bundle {
	if len(values) == 1 {
		return values[0]
	}
	var texts []string
	for _, b := range values {
		if len(b) > 1 {
			show(b)
		} else {
			texts = append(texts, b[Plain])
		}
	}
	if texts == nil {
		return nil
	}
	return Bundle{Plain: strings.Join(texts, " ")}
}
