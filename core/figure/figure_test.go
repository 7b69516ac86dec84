package figure_test

import (
	"encoding/xml"
	"flag"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"hyperlat/core/figure"
	"hyperlat/core/internal/testkit"
)

var gallery = flag.String("gallery", "", "write an SVG of every kind of layer to this file")

// texts parses a document strictly, and returns its character data.
func texts(t *testing.T, document string) string {
	t.Helper()
	var all strings.Builder
	for decoder := xml.NewDecoder(strings.NewReader(document)); ; {
		token, err := decoder.Token()
		if err == io.EOF {
			return all.String()
		} else if err != nil {
			t.Fatalf("%v in %.300s", err, document)
		}
		switch token := token.(type) {
		case xml.CharData:
			all.WriteString(string(token) + "\n")
		case xml.StartElement:
			for _, a := range token.Attr {
				if a.Name.Local != "href" && (strings.Contains(a.Value, "NaN") || strings.Contains(a.Value, "Inf")) {
					t.Fatalf("attribute %s is %.200s", a.Name.Local, a.Value)
				}
			}
		}
	}
}

func series(n int, f func(t float64) float64) []float64 {
	v := make([]float64, n)
	for i := range v {
		v[i] = f(float64(i) / float64(n-1))
	}
	return v
}

func TestEveryKindIsDrawnCompactly(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	noise := func(n int) []float64 { return series(n, func(float64) float64 { return random.Float64() }) }
	wave := func(n int, shift float64) []float64 {
		return series(n, func(t float64) float64 { return 1 + shift - math.Cos(15*t)*math.Exp(-3*t) })
	}
	x := func(n int) []float64 { return series(n, func(t float64) float64 { return 3 * t }) }
	card := figure.Card{Figures: []figure.Figure{
		{Title: "Lines", XLabel: "r", YLabel: "g(r)", Layers: []figure.Layer{
			{Kind: figure.Band, Label: "95% envelope", Color: 1, X: x(99), Lower: wave(99, -0.1), Upper: wave(99, 0.2)},
			{Kind: figure.Reference, Label: "Poisson", X: []float64{0, 3}, Y: []float64{1, 1}},
			{Kind: figure.Line, Label: "a model with a long name", Color: 2, X: x(1e6), Y: wave(1e6, 0.1)},
			{Kind: figure.Line, Label: "observed", X: x(99), Y: wave(99, 0)}}},
		{Title: "Logarithms", XLabel: "k", YLabel: "S(k)", LogX: true, LogY: true, Layers: []figure.Layer{
			{Kind: figure.Points, Label: "observed", X: x(30), Y: wave(30, 0), Lower: wave(30, -0.2), Upper: wave(30, 0.2)}}},
		{Title: "Bars", Layers: []figure.Layer{{Kind: figure.Bars, Label: "counts", Color: 1, X: x(21), Y: noise(20)}}},
		{Title: "Image", XLabel: "x", YLabel: "y", Equal: true, Layers: []figure.Layer{{Kind: figure.Image, X: x(900), Y: x(900), Z: wave(810000, 0)}}},
		{Title: "Dots", Equal: true, Layers: []figure.Layer{{Kind: figure.Points, X: noise(3000), Y: noise(3000)}}},
		{Title: "Cloud", Equal: true, Layers: []figure.Layer{{Kind: figure.Points, X: x(1e6), Y: noise(1e6)}}},
	}}
	svg := card.SVG()
	for _, word := range []string{"Lines", "Cloud", "95% envelope", "S(k)", "0.1"} {
		if !strings.Contains(texts(t, svg), word) {
			t.Errorf("the image lacks %q", word)
		}
	}
	if len(svg) > 150e3 {
		t.Errorf("the image has %d bytes", len(svg))
	}
	if *gallery != "" {
		if err := os.WriteFile(*gallery, []byte(svg), 0o666); err != nil {
			t.Fatal(err)
		}
	}
}

func TestEqualAxesHaveOneScale(t *testing.T) {
	for _, height := range []float64{0.01, 1, 7} {
		svg := figure.Figure{Equal: true, Layers: []figure.Layer{{Kind: figure.Line, X: []float64{0, 2}, Y: []float64{0, height}}}}.SVG()
		var v [4]float64
		for i, text := range regexp.MustCompile(`"1.6" d="M(\S+) (\S+)L(\S+) ([^"]+)"`).FindStringSubmatch(svg)[1:] {
			v[i] = testkit.Must(strconv.ParseFloat(text, 64))
		}
		testkit.Close(t, "the line's rise in pixels", v[1]-v[3], (v[2]-v[0])*height/2, 1)
	}
}

func TestStringsStayText(t *testing.T) {
	const name = `<b a="1">&'</b>`
	f := figure.Figure{Title: name, XLabel: name, YLabel: name, Layers: []figure.Layer{{Kind: figure.Line, Label: name}, {Label: "\x00\xff"}}}
	card := figure.Card{Title: name, Rows: []figure.Row{{Name: name, Value: name}}, Notes: []string{name}, Warnings: []string{name}}
	if got := strings.Count(texts(t, card.SVG()), name); got != 5 {
		t.Errorf("the SVG of the text has the name %d times, want 5", got)
	}
	card.Figures = []figure.Figure{f}
	if got := strings.Count(texts(t, card.HTML()), name); got != 9 {
		t.Errorf("the HTML has the name %d times, want 9", got)
	}
}

func TestAnyValuesGiveAValidImage(t *testing.T) {
	testkit.Slow(t)
	random := rand.New(rand.NewPCG(3, 4))
	odd := []float64{0, 1, -1, 1 + 1e-15, 1 + 1e-12, 1e299, -1e299, math.MaxFloat64, 5e-324, 1e-280, math.NaN(), math.Inf(1), math.Inf(-1)}
	values := func() []float64 {
		return series(random.IntN(5), func(float64) float64 { return odd[random.IntN(len(odd))] })
	}
	kinds := []figure.Kind{figure.Line, figure.Reference, figure.Points, figure.Band, figure.Bars, figure.Image, "other"}
	for i := range 3000 {
		f := figure.Figure{LogX: i&1 > 0, LogY: i&2 > 0, Equal: i&4 > 0}
		for range random.IntN(3) {
			f.Layers = append(f.Layers, figure.Layer{Kind: kinds[random.IntN(len(kinds))], Color: random.IntN(30) - 5,
				X: values(), Y: values(), Lower: values(), Upper: values(), Z: values()})
		}
		texts(t, f.SVG())
	}
}
