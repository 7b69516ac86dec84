package pointio

import (
	"slices"
	"strings"
	"testing"
	"unicode/utf8"
)

// FuzzQuickRow checks that the fast path reads a line as the plain one does, or leaves it.
func FuzzQuickRow(f *testing.F) {
	for i, seed := range []string{"1.5,a,-2e3", `"1,5";"b;c";2 ;`, " 1.0D+00 \tNi 0.000123456789012345678", "1\t\t.5\t", "1|'a|b'|2", "#a,1,2", "a;1,25;3"} {
		f.Add(seed, uint8(i))
		f.Add(seed, uint8(i+10))
	}
	f.Fuzz(func(t *testing.T, text string, choice uint8) {
		text, _, _ = strings.Cut(text, "\n")
		table := &layout{notation: notation{mark: '.'}, separator: ",; \t|"[choice%5], names: make([]string, 3)}
		columns, marks, other := []int{0, 2}, noMarks, 1
		if choice/5%2 == 1 {
			columns, other = []int{2, 1}, 0
		}
		if choice/10%2 == 1 {
			marks.label = other
		}
		r := new(reading)
		r.begin(table, columns, marks)
		var quick, plain dictionary
		if table.separator == ';' {
			table.mark = ','
		}
		var point [3]float64
		if table.quickRow(point[:], &quick, table.slotOfEach(), []byte(text+"\n"+strings.Repeat("1.5,", 8)+"\n")) == 0 {
			return
		}
		want, err := r.row(nil, &plain, decode([]byte(text), nil))
		sameLabel := func(a, b string) bool { return cellOf(decode([]byte(a), nil)) == cellOf(b) }
		if err != nil || !slices.Equal(want, point[:table.width()]) || utf8.ValidString(text) && !slices.EqualFunc(quick.words, plain.words, sameLabel) {
			t.Errorf("%q gave %v and %q, and on the plain path %v, %q, %v", text, point, quick.words, want, plain.words, err)
		}
	})
}
