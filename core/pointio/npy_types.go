package pointio

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"hyperlat/core/internal/fault"
)

var (
	npyScalar = lazily(`^'([<>|=])([fiubcSUVMm])(\d{1,6})(\[\w+\])?'`)
	// A field is ('name', type) or ('name', type, shape). Its name may come with a title.
	npyFieldStart = lazily(`^[\s,]*\((?:\((?:'[^']*'|"[^"]*"),\s*'([^']*)'\)|u?'([^']*)'|"([^"]*)"),\s*`)
	npyFieldEnd   = lazily(`^(?:,\s*\(([\d\s,L]*)\))?\)`)
)

// The limits on a structured type.
const (
	mostFields   = 10000
	deepestField = 8
)

// scalar is a type of NumPy's, and its place in an element of the array.
type scalar struct {
	kind         byte
	big          bool
	size, offset int
	unit         string // of a time, in brackets
}

func (s scalar) numeric() bool {
	if s.kind == 'f' {
		return s.size == 4 || s.size == 8
	}
	return strings.IndexByte("iub", s.kind) >= 0 && s.size >= 1 && s.size <= 8
}

func (s scalar) value(element []byte) float64 {
	if s.kind == 'f' && s.size == 8 && !s.big {
		return math.Float64frombits(binary.LittleEndian.Uint64(element[s.offset:]))
	}
	word, spare := s.word(element), 64-8*s.size
	switch {
	case s.kind == 'f' && s.size == 8:
		return math.Float64frombits(word)
	case s.kind == 'f':
		return float64(math.Float32frombits(uint32(word)))
	case s.kind == 'i':
		return float64(int64(word<<spare) >> spare)
	}
	return float64(word)
}

// word returns the bits of a number.
func (s scalar) word(element []byte) uint64 {
	var raw [8]byte
	copy(raw[:], element[s.offset:s.offset+s.size])
	if s.big {
		slices.Reverse(raw[:min(s.size, len(raw))])
	}
	return binary.LittleEndian.Uint64(raw[:])
}

var npyTicks = map[string]time.Duration{"[D]": 24 * time.Hour, "[h]": time.Hour, "[m]": time.Minute, "[s]": time.Second,
	"[ms]": time.Millisecond, "[us]": time.Microsecond, "[ns]": time.Nanosecond}

// appendTime appends a date, or else the number of units that a datetime64 or timedelta64 holds.
func (s scalar) appendTime(dst, element []byte) []byte {
	count := int64(s.word(element))
	if count == math.MinInt64 { // not a time
		return dst
	}
	if tick, known := npyTicks[s.unit]; known && s.kind == 'M' {
		return appendDate(dst, count, tick)
	}
	return strconv.AppendInt(dst, count, 10)
}

// text returns a string of bytes or of Unicode.
func (s scalar) text(element []byte) string {
	raw := element[s.offset : s.offset+s.size]
	if s.kind == 'S' {
		return string(bytes.TrimRight(raw, "\x00"))
	}
	var runes []rune
	for i := 0; i < len(raw); i += 4 {
		runes = append(runes, rune(scalar{kind: 'u', big: s.big, size: 4, offset: i}.value(raw)))
	}
	return strings.TrimRight(string(runes), "\x00")
}

// describe sets an array's fields from the type in its header.
func (a *array) describe(descr string) error {
	rest, ok := a.addType(descr, "", 0)
	if descr[0] != '[' {
		a.names, ok = nil, ok && a.fields[0].numeric()
	}
	switch {
	case strings.Contains(descr, "'|O'"):
		return fault.Input("the array holds Python objects, which are pickled; save only its numeric fields, or convert it with astype(float)")
	case !ok || rest != "" || len(a.fields) == 0:
		return fault.Input("the array's type is %.60s; save it as float64, float32 or integers, as with astype(float)", printable(descr))
	}
	return nil
}

// addType adds the fields of the type at the start of text, and returns what follows it.
func (a *array) addType(text, name string, depth int) (rest string, ok bool) {
	if parts := npyScalar().FindStringSubmatch(text); parts != nil {
		size, _ := strconv.Atoi(parts[3])
		if parts[2] == "U" {
			size *= 4
		}
		a.fields, a.names = append(a.fields, scalar{parts[2][0], parts[1] == ">", size, a.size, parts[4]}), append(a.names, name)
		a.size += size
		return text[len(parts[0]):], a.size <= maxLine && len(a.fields) <= mostFields
	}
	text, ok = strings.CutPrefix(text, "[")
	for ok && depth < deepestField {
		start := npyFieldStart().FindStringSubmatch(text)
		if start == nil {
			return strings.CutPrefix(strings.TrimLeft(text, ", "), "]")
		}
		first, offset := len(a.fields), a.size
		text, ok = a.addType(text[len(start[0]):], strings.TrimPrefix(name+"."+start[1]+start[2]+start[3], "."), depth+1)
		end := npyFieldEnd().FindStringSubmatch(text)
		if !ok || end == nil {
			break
		}
		text, ok = text[len(end[0]):], end[1] == "" || a.repeat(first, offset, end[1])
	}
	return "", false
}

// repeat makes the fields from first on, which start at that offset, an array of
// that shape: pos becomes pos[0], pos[1] and pos[2].
func (a *array) repeat(first, offset int, shape string) bool {
	count := 1.0
	for _, side := range strings.FieldsFunc(shape, func(r rune) bool { return r < '0' || r > '9' }) {
		n, _ := strconv.Atoi(side)
		count *= float64(n)
	}
	fields, names, size := slices.Clone(a.fields[first:]), slices.Clone(a.names[first:]), a.size-offset
	if !(count*float64(size)+float64(offset) <= maxLine) {
		return false
	}
	a.fields, a.names, a.size = a.fields[:first], a.names[:first], offset+int(count)*size
	const longest = 100 // A longer array, such as an image, is no column.
	if count*float64(len(fields)) > longest || len(fields) == 0 {
		return true
	}
	for i := range int(count) {
		for j, field := range fields {
			field.offset += i * size
			a.fields, a.names = append(a.fields, field), append(a.names, fmt.Sprintf("%s[%d]", names[j], i))
		}
	}
	return len(a.fields) <= mostFields
}
