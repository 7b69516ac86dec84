package pointio

import (
	"slices"
	"strings"
	"testing"
)

// FuzzQuickRow checks that the fast path reads a line as the plain one does, or leaves it.
func FuzzQuickRow(f *testing.F) {
	for i, seed := range []string{"1.5,a,-2e3", `"1,5";"b;c";2 ;`, " 1.0D+00 \tNi 0.000123456789012345678", "1\t\t.5\t", "1|'a|b'|2", "#a,1,2", "a;1,25;3"} {
		f.Add(seed, uint8(i))
	}
	f.Fuzz(func(t *testing.T, text string, choice uint8) {
		text, _, _ = strings.Cut(text, "\n")
		table := &layout{notation: notation{mark: '.'}, separator: ",; \t|"[choice%5], names: make([]string, 3), columns: []int{0, 2}}
		axes := []int{0, -1, 1}
		if choice/5%2 == 1 {
			table.columns, axes = []int{2, 1}, []int{-1, 1, 0}
		}
		if table.separator == ';' {
			table.mark = ','
		}
		var point [3]float64
		if table.quickRow(point[:], axes, []byte(text+"\n"+strings.Repeat("1.5,", 8)+"\n")) == 0 {
			return
		}
		if want, err := new(reading).row(nil, table, decode([]byte(text))); err != nil || !slices.Equal(want, point[:2]) {
			t.Errorf("%q gave %v, and on the plain path %v, %v", text, point[:2], want, err)
		}
	})
}
