package pointio

import (
	"io"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"hyperlat/core/internal/fault"
)

// charset returns the encoding that the options name, or nil.
func (o ReadOptions) charset() (encoding.Encoding, error) {
	if o.Encoding == "" {
		return nil, nil
	}
	e, err := htmlindex.Get(o.Encoding)
	if err != nil {
		return nil, fault.Input("the encoding %.40q is not known; use its name on the web, such as utf-8, latin1, windows-1251, koi8-r, macintosh, shift_jis, gbk or euc-kr", o.Encoding)
	}
	return e, nil
}

// transcoded returns text as UTF-8, from the encoding that the options name, or nil if they name none.
func (o ReadOptions) transcoded(text io.Reader) io.Reader {
	e, _ := o.charset() // The options have been checked.
	if e == nil {
		return nil
	}
	return transform.NewReader(text, unicode.BOMOverride(e.NewDecoder()))
}

// decode returns text as UTF-8, taking it for Windows-1252 if it is not. It sets legacy, which may be nil, if it does.
func decode(text []byte, legacy *bool) string {
	if !utf8.Valid(text) {
		text, _ = charmap.Windows1252.NewDecoder().Bytes(text) // every byte has a meaning
		if legacy != nil {
			*legacy = true
		}
	}
	return strings.ReplaceAll(string(text), "\ufeff", "")
}

// decodeWord is decode for a label, which in a file that is no text may be bytes in the options' encoding.
func (r *reading) decodeWord(word string) string {
	if e, _ := r.charset(); e != nil && !utf8.ValidString(word) {
		word, _ = e.NewDecoder().String(word) // Bytes without a meaning become U+FFFD.
	}
	return decode([]byte(word), &r.legacy)
}

// dependsOnDefault reports whether a name would be another in another encoding than the default.
func (r *reading) dependsOnDefault(name string) bool {
	return r.legacy && strings.ContainsFunc(name, func(c rune) bool { return c >= utf8.RuneSelf })
}

func (r *reading) encodingAdvice() string {
	return "name its encoding, as in " + r.spell("encoding", "windows-1251")
}

// warnOfEncoding warns, once, if a label or the name of a column that was read may be garbled.
func (r *reading) warnOfEncoding() {
	if r.asGiven || r.garbled {
		return
	}
	var names []string
	for _, c := range r.table.slots {
		bare, _ := withoutUnit(r.table.names[c]) // Nothing depends on a unit such as µm.
		names = append(names, bare)
	}
	for _, list := range [][]string{r.marks.Labels.Names, names} {
		for _, name := range list {
			switch {
			case r.dependsOnDefault(name):
				r.warn("the file is not UTF-8, and was read as Windows-1252, which gives names such as %.40q; if that is wrong, %s", name, r.encodingAdvice())
			case strings.ContainsRune(name, utf8.RuneError):
				r.warn("names such as %.40q hold bytes that have no meaning in the encoding that the file was read in; %s", name, r.encodingAdvice())
			default:
				continue
			}
			r.garbled = true
			return
		}
	}
}
