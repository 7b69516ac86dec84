package pointio_test

import (
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/unicode"

	"hyperlat/core/internal/testkit"
)

func TestNamedEncodings(t *testing.T) {
	for name, c := range map[string]struct {
		encoding.Encoding
		word string
	}{
		"windows-1251": {charmap.Windows1251, "сосна"}, "KOI8-R": {charmap.KOI8R, "ель"},
		"shift_jis": {japanese.ShiftJIS, "ポ表"}, // Their second bytes are | and \ in ASCII.
		"utf-16be":  {unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), "松"},
	} {
		for form, label := range map[string]string{
			"x;y;W\n1;2;W\n3;5;W\n": c.word, "2\n\nW 1 2 0\nW 3 5 0\n": "",
			`[{"type":"Feature","properties":{"W":"W"},"geometry":{"type":"MultiPoint","coordinates":[[1,2],[3,5]]}}]`: c.word,
		} {
			if name == "utf-16be" && form[0] == '[' {
				continue
			}
			content := testkit.Must(c.NewEncoder().String(strings.ReplaceAll(form, "W", c.word)))
			p := testkit.Must(readAs(t, "a.xyz", content, options{Label: label, Encoding: name}))
			if !slices.Equal(p.Labels().Names, []string{c.word}) || !slices.Equal(p.Coords(), []float64{1, 2, 3, 5}) || strings.Contains(doubts(p), "encoding") {
				t.Errorf("%s gave %v, with %q", name, p, doubts(p))
			}
		}
	}
	_, err := read(t, clean, options{Encoding: "cyrillic?"})
	testkit.Refused(t, err, "not known", "windows-1251")
}

func TestWhatDependsOnTheDefaultEncoding(t *testing.T) {
	const oak = "\xe4\xf3\xe1"
	many := strings.Repeat("1,2,a\n", 2000)
	for _, c := range []struct {
		content string
		opt     options
		warns   bool
	}{
		{"x,y,k\n1,2," + oak + "\n3,5,b\n", options{Label: "k"}, true},
		{"x,y,k\n" + many + "3,5,b" + oak + "\n", options{Label: "k"}, true},
		{"x,y,k\n" + many + "3,5," + oak + "\n", options{Label: "k"}, true},
		{"x,y," + oak + "\n1,2,a\n3,5,b\n", options{Label: "2"}, true},
		{"2\nLattice=\"9 0 0 0 9 0 0 0 9\"\n" + oak + " 1 2 3\nb 3 4 5\n", options{}, true},
		{"x,y,k\n1,2," + oak + "\n3,5,b\n", options{Label: "k", Encoding: "utf-8"}, true},
		{`{"type":"Feature","properties":{"k":"` + oak + `"},"geometry":{"type":"MultiPoint","coordinates":[[1,2],[3,5]]}}`, options{Label: "k"}, true},
		{"x,y,k\n1,2," + oak + "\n3,5,b\n", options{}, false},
		{"# " + oak + "\nx (\xb5m),y (\xb5m),k\n1,2,a\n3,5,b\n", options{Label: "k"}, false},
		{"x,y,k\n1,2,дуб\n3,5,b\n", options{Label: "k"}, false},
	} {
		if p := testkit.Must(read(t, c.content, c.opt)); strings.Contains(doubts(p), `encoding="`) != c.warns {
			t.Errorf("%.60q has the warnings %q", c.content, doubts(p))
		}
	}
	_, err := read(t, "x,y,"+oak+"\n1,2,a\n3,5,b\n", options{Label: "дуб"})
	testkit.Refused(t, err, "no column is named", `encoding="`)
}

func TestLabelsAndNamesAreNormalised(t *testing.T) {
	p := testkit.Must(read(t, "x,y,espe\u0300ce\n1,2,e\u0301rable\n3,5,\u00e9rable\n", options{Label: "esp\u00e8ce"}))
	if !slices.Equal(p.Labels().Names, []string{"\u00e9rable"}) {
		t.Errorf("got %v", p)
	}
}
