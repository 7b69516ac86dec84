package figure

import (
	"image/color"
	"strings"
	"sync"

	"codeberg.org/go-fonts/liberation/liberationsansbold"
	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"golang.org/x/image/font/opentype"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
)

// bold is the weight of a bold font.Font.
const bold = 3

var sans = font.Font{Typeface: "Liberation", Variant: "Sans"}

// typesetter measures text. Browsers draw it, in this font or in Arial, which has the same widths.
var typesetter = sync.OnceValue(func() text.Handler {
	heavy := sans
	heavy.Weight = bold
	return text.Plain{Fonts: font.NewCache(font.Collection{face(sans, liberationsansregular.TTF), face(heavy, liberationsansbold.TTF)})}
})

func face(name font.Font, ttf []byte) font.Face {
	parsed, err := opentype.Parse(ttf)
	if err != nil {
		panic(err) // The fonts are part of the program.
	}
	return font.Face{Font: name, Face: parsed}
}

func lettering(size vg.Length, c color.Color) text.Style {
	return text.Style{Color: c, Font: font.From(sans, size), Handler: typesetter()}
}

// shorten puts s on one line, and cuts it to the width.
func shorten(s string, style text.Style, width vg.Length) string {
	runes := []rune(strings.Join(strings.Fields(s), " "))
	for s = string(runes); len(runes) > 0 && style.Width(s) > width; s = string(runes) + "…" {
		runes = runes[:min(len(runes)-1, 200)]
	}
	return s
}
