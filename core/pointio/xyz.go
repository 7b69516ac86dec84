package pointio

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"hyperlat/core/internal/fault"
)

// xyzPair is a key on a frame's second line, with its value split into items.
type xyzPair struct {
	key   string
	items []string
}

// xyzToken cuts a string or an array from the start of text. Strings are bare or
// quoted, with a backslash to escape the next character; arrays stand in brackets or braces.
func xyzToken(text, stops string) (token, rest string) {
	var kept []byte
	quote, depth := byte(0), 0
	for i := 0; i < len(text); i++ {
		switch c := text[i]; {
		case c == '\\' && i+1 < len(text):
			i++
			kept = append(kept, text[i])
		case c == quote:
			quote = 0
		case quote != 0:
			kept = append(kept, c)
		case c == '"' || c == '\'' && i == 0:
			quote = c
		case depth == 0 && strings.IndexByte(stops, c) >= 0:
			return string(kept), text[i:]
		case (c == '[' || c == '{') && (i == 0 || depth > 0):
			depth++
		case (c == ']' || c == '}') && depth > 0:
			depth, kept = depth-1, append(kept, ' ')
		default:
			kept = append(kept, c)
		}
	}
	return string(kept), ""
}

// xyzPairs returns the pairs key=value on a frame's second line. Other words are left out.
func xyzPairs(text string) (pairs []xyzPair) {
	const blanks = " \t"
	for text = strings.TrimLeft(text, blanks); text != ""; text = strings.TrimLeft(text, blanks) {
		var key, value string
		key, text = xyzToken(text, blanks+"=")
		rest, valued := strings.CutPrefix(strings.TrimLeft(text, blanks), "=")
		if valued {
			value, text = xyzToken(strings.TrimLeft(rest, blanks), blanks)
			pairs = append(pairs, xyzPair{key, strings.FieldsFunc(value, func(r rune) bool { return strings.ContainsRune(" \t,:", r) })})
		}
	}
	return pairs
}

// xyzValue returns the items of a key, or nil. A comment may use the same word,
// so the value must suit, or else the key must be exact and the value a list with numbers.
func xyzValue(pairs []xyzPair, key string, suits func(items []string) bool) (found []string) {
	for _, pair := range pairs {
		if pair.key == key && slices.ContainsFunc(pair.items[min(len(pair.items), 1):], isNumber) {
			return pair.items
		}
		if found == nil && strings.EqualFold(pair.key, key) && suits(pair.items) {
			found = pair.items
		}
	}
	return found
}

func soManyNumbers(n int) func([]string) bool {
	return func(items []string) bool {
		return len(items) == n && !slices.ContainsFunc(items, func(item string) bool { return !isNumber(item) })
	}
}

func xyzLattice(pairs []xyzPair) []string { return xyzValue(pairs, "Lattice", soManyNumbers(9)) }

func xyzProperties(pairs []xyzPair) []string {
	return xyzValue(pairs, "Properties", func(items []string) bool { return len(items) >= 3 && isDigits(items[2]) })
}

var xyzAtom = lazily(`^\s*[A-Z][a-z]?\d*(\s+[-+]?\.?\d[-+\d.eE]*){3}\s*$`)

// isXYZ tells XYZ from a table, which point clouds also call .xyz. Head holds the first lines.
func isXYZ(name string, head []string) bool {
	if !isDigits(strings.TrimSpace(head[0])) {
		return false
	}
	pairs := xyzPairs(head[1])
	header := len(strings.Fields(head[1])) == 4 // or a row, of a table below its count
	return xyzLattice(pairs) != nil || xyzProperties(pairs) != nil || strings.HasSuffix(name, ".xyz") || strings.HasSuffix(name, ".extxyz") ||
		!header && xyzAtom().MatchString(head[2])
}

// xyzFrame reads the two lines that begin a frame of plain or extended XYZ.
func xyzFrame(in *lines) (*atoms, error) {
	l, err := in.nextFilled()
	if err != nil {
		return nil, err
	}
	a := &atoms{positions: cartesian, species: []string{"species", "element", "Z", "type"}}
	a.count, err = atomCount(l)
	if err != nil {
		return nil, err
	}
	l, err = in.next()
	if err != nil && err != io.EOF {
		return nil, err
	}
	pairs := xyzPairs(l.text)
	properties := xyzProperties(pairs)
	a.loose = properties == nil
	a.names, err = xyzNames(properties, in)
	if err != nil {
		return nil, onLine(l.number, err)
	}
	if a.loose && len(a.names) > 4 {
		const sample = 100 // rows; warnOfLeadingColumn looks at every x
		a.later = laterPositions(in.peek(min(a.count, sample)))
	}
	a.cell, err = xyzCell(pairs, l.number)
	return a, err
}

// laterPositions returns three columns of numbers that follow the second, from the first that has a fraction if they fit, or nil.
func laterPositions(rows []string) []int {
	first := math.MaxInt
	for _, row := range rows {
		numbers, end := split(row, ' '), 2
		for end < len(numbers) && isNumber(numbers[end]) {
			end++
		}
		for c := 2; c < end && end > 4; c++ {
			if v, _ := (notation{mark: '.'}).parse(numbers[c]); v != math.Trunc(v) {
				first = min(first, c, end-3)
			}
		}
	}
	if first == math.MaxInt {
		return nil
	}
	return []int{first, first + 1, first + 2}
}

// warnOfLeadingColumn doubts an x of whole numbers, as a nuclear charge or a type before the coordinates would be.
func (r *reading) warnOfLeadingColumn(a *atoms) {
	if a.later == nil || len(r.Columns) > 0 {
		return
	}
	for x := range slices.Chunk(r.coords, r.dim) {
		if x[0] != math.Trunc(x[0]) {
			return
		}
	}
	r.warn("the second column was read as x, as XYZ has it, but holds only whole numbers, and further columns follow z; if it is an atomic number or a type, choose the coordinates, as with %s",
		r.spellColumns(make([]string, a.later[2]+1), a.later))
}

// xyzCell returns the cell that the pairs on line number describe, or nil.
func xyzCell(pairs []xyzPair, number int) (*cell, error) {
	items := xyzLattice(pairs)
	if items == nil {
		return nil, nil
	}
	if len(items) == 3 { // the sides of an upright box
		items = []string{items[0], "0", "0", "0", items[1], "0", "0", "0", items[2]}
	}
	lattice, err := cellNumbers(items, 9, number)
	if err != nil {
		return nil, err
	}
	c := &cell{basis: [3][3]float64{[3]float64(lattice), [3]float64(lattice[3:]), [3]float64(lattice[6:])}, periodic: everyAxis, nominal: true, adrift: true}
	if items := xyzValue(pairs, "Origin", soManyNumbers(3)); items != nil {
		origin, err := cellNumbers(items, 3, number)
		if err != nil {
			return nil, err
		}
		c.origin, c.adrift = [3]float64(origin), false
	}
	flags := xyzValue(pairs, "pbc", func(items []string) bool { return len(items) > 0 })
	if len(flags) == 1 {
		flags = slices.Repeat(flags, 3)
	}
	for axis := range min(len(flags), 3) {
		c.periodic[axis], err = strconv.ParseBool(flags[axis])
		if len(flags) != 3 || err != nil {
			return nil, onLine(number, fault.Input(`pbc is %.40q; give three flags, as in pbc="T T F"`, strings.Join(flags, " ")))
		}
	}
	return c.orNone(), nil
}

// xyzNames names the columns from the triples name:type:width of "Properties".
// Without those, a species and x, y, z begin each row.
func xyzNames(properties []string, in *lines) (names []string, err error) {
	if properties == nil {
		if err := in.fill(); err != nil {
			return nil, err
		}
		first := in.peek(1)[0]
		names = []string{"species", "x", "y", "z"}
		if width := len(split(first, ' ')); width == 3 && isNumber(split(first, ' ')[0]) {
			return names[1:], nil
		} else if width > 4 {
			names = append(names, make([]string, width-4)...)
		}
		return names, nil
	}
	for property := range slices.Chunk(properties, 3) {
		width, err := strconv.Atoi(property[len(property)-1])
		if len(property) != 3 || err != nil || width < 1 || width > 10000-len(names) {
			return nil, fault.Input("Properties has %.40q where name:type:width should stand; correct the file", strings.Join(property, ":"))
		}
		for i := range width {
			switch name := strings.ToLower(property[0]); {
			case (name == "pos" || name == "positions") && width <= 3:
				names = append(names, axisNames[i])
			case width == 1:
				names = append(names, property[0])
			default:
				names = append(names, fmt.Sprintf("%s_%d", property[0], i))
			}
		}
	}
	return names, nil
}
