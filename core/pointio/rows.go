package pointio

import (
	"bytes"
	"context"
	"fmt"
	"slices"
	"strings"

	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/parallel"
)

// layout is how the rows of a table are written.
type layout struct {
	notation
	separator byte     // a space stands for any run of blanks
	names     []string // one for each column, empty if it has none
	columns   []int    // of the coordinates
}

// split returns a line's fields, without quotes or surrounding blanks.
func split(text string, separator byte) (fields []string) {
	blanks := " \t\u00a0\f"
	if separator == '\t' {
		blanks = " \u00a0\f"
	}
	raw := []byte(text)
	for {
		text = strings.TrimLeft(text, blanks)
		if separator == ' ' && (text == "" || len(fields) > 0 && strings.HasPrefix(text, "# ") && isNumber(fields[len(fields)-1])) {
			return fields
		}
		start := 0
		if text != "" && (text[0] == '"' || text[0] == '\'') {
			start = closingQuote(raw[len(raw)-len(text):]) + 1
		}
		end := strings.IndexByte(text[start:], separator)
		if separator == ' ' {
			end = strings.IndexAny(text[start:], " \t")
		}
		if end += start; end < start {
			end = len(text)
		}
		field := strings.TrimRight(text[:end], blanks)
		if start > 0 && start == len(field) {
			field = strings.ReplaceAll(field[1:start-1], field[:1]+field[:1], field[:1])
		}
		fields = append(fields, strings.TrimSpace(strings.ReplaceAll(field, string(joined), " ")))
		if end == len(text) {
			return fields
		}
		text = text[end+1:]
	}
}

// filled returns the number of fields up to the last that is not empty.
func filled(fields []string) int {
	n := len(fields)
	for n > 0 && fields[n-1] == "" {
		n--
	}
	return n
}

// row appends the point on a line, if it is not blank or a comment. It is the
// definition of a row: quickRow takes some of the same lines, faster.
func (r *reading) row(dst []float64, t *layout, text string) ([]float64, error) {
	if isComment([]byte(text)) {
		return dst, nil
	}
	fields := split(text, t.separator)
	if filled(fields) == 0 {
		return dst, nil
	}
	for _, c := range t.columns {
		if c >= len(fields) {
			break
		}
		v, ok := t.parse(fields[c])
		switch {
		case ok:
			dst = append(dst, v)
		case isMissing(fields[c]):
			return nil, fault.Input("%s has no finite value (%q); correct or remove the row", r.describe(t.names, c), fields[c])
		case isNumber(fields[c]):
			return nil, fault.Input("%s is %q, but the decimal mark was taken to be %q; write all numbers alike, or name the decimal mark, as in %s, and the other may group thousands",
				r.describe(t.names, c), fields[c], string(t.mark), r.spell("decimal", string(','+'.'-t.mark)))
		default:
			return nil, fault.Input("%s is %.40q, which is not a finite number; correct or remove the row", r.describe(t.names, c), fields[c])
		}
	}
	if n := filled(fields); n > len(t.names) || len(fields) < len(t.names) {
		return nil, fault.Input("the row has %d fields where the table has %d (%.60q); correct or remove it, and put quotes around fields that hold the separator", n, len(t.names), text)
	}
	return dst, nil
}

// describe names a column in a message.
func (r *reading) describe(names []string, c int) string {
	if names[c] == "" {
		return fmt.Sprintf("column %d", c+r.base())
	}
	return fmt.Sprintf("column %d (%.40s)", c+r.base(), names[c])
}

// quickRow reads a plain row from the start of text, which ends in \n. Axes has
// the axis of each column, or −1. It returns the bytes used, or 0 to leave the
// line to row.
func (t *layout) quickRow(point []float64, axes []int, text []byte) int {
	i, separator := 0, t.separator
	spaced := separator == ' '
	for c, axis := range axes {
		if c > 0 {
			if text[i] != separator && !(spaced && text[i] == '\t') {
				return 0
			}
			i++
		}
		for text[i] == ' ' || spaced && text[i] == '\t' {
			i++
		}
		start, quoted := i, text[i] == '"'
		if quoted {
			i++
		}
		switch first := text[start]; {
		case axis >= 0:
			v, used := 0.0, -1
			if len(text)-i >= 32 {
				v, used = t.scanShort((*[32]byte)(text[i:]))
			}
			if used < 0 {
				if v, used = t.scan(text[i:]); used < 0 {
					return 0
				}
			}
			point[axis], i = v, i+used
		case quoted:
			for text[i] != '"' && text[i] != '\n' {
				i++
			}
		case first == '\'' || first == '#' || first == '%' || first > 127 || first == '\f' || first == '\n' && spaced || first == '\t' && separator != '\t':
			return 0
		case spaced:
			for text[i] > ' ' {
				i++
			}
		default:
			for text[i] != separator && text[i] != '\n' {
				i++
			}
		}
		if quoted {
			if text[i] != '"' {
				return 0
			}
			i++
		}
		for !spaced && text[i] == ' ' {
			i++
		}
	}
	for text[i] == separator || text[i] == ' ' || text[i] == '\t' && spaced {
		i++
	}
	if text[i] != '\n' {
		return 0
	}
	return i + 1
}

func onLine(number int, err error) error { return fmt.Errorf("line %d: %w", number, err) }

// rows reads so many lines of points, or all that are left if count is
// negative, and returns the last few lines. Each block is parsed in pieces on
// all threads.
func (r *reading) rows(ctx context.Context, in *lines, t *layout, count int) (last []line, err error) {
	const pieceSize = 64 << 10
	axes := slices.Repeat([]int{-1}, len(t.names))
	for axis, c := range t.columns {
		axes[c] = axis
	}
	for expected := float64(count); count != 0; {
		text, first, err := in.block(count)
		if len(text) == 0 {
			return last, err
		}
		// Each piece has a place for a point on each of its lines.
		cuts, places := []int{0}, []int{len(r.coords)}
		for at := 0; at < len(text); cuts = append(cuts, at) {
			start := at
			at = min(at+pieceSize, len(text)-1)
			at += bytes.IndexByte(text[at:], '\n') + 1
			places = append(places, places[len(places)-1]+r.dim*bytes.Count(text[start:at], []byte{'\n'}))
		}
		most := places[len(places)-1] / r.dim
		if err := r.reserve(most, min(expected, 1e4*float64(most))); err != nil {
			return nil, err
		}
		found := make([][]float64, len(cuts)-1)
		done := in.done()
		var readErr error
		err = parallel.For(ctx, len(found)+1, func(_, i int) (err error) {
			if i--; i < 0 {
				if count < 0 { // One thread reads ahead.
					readErr = in.fill()
				}
				return nil
			}
			coords := r.coords[places[i]:places[i]:places[i+1]]
			for at := cuts[i]; at < cuts[i+1]; {
				used := t.quickRow(coords[len(coords):len(coords)+r.dim], axes, text[at:])
				if used > 0 {
					coords = coords[:len(coords)+r.dim]
				} else if used = bytes.IndexByte(text[at:], '\n') + 1; used > 1 {
					if coords, err = r.row(coords, t, decode(text[at:at+used-1])); err != nil {
						return onLine(first+countLines(text[:at]), err)
					}
				}
				at += used
			}
			found[i] = coords
			return nil
		})
		if err := fault.First(err, readErr); err != nil {
			return nil, err
		}
		for i, coords := range found {
			if len(r.coords) == places[i] {
				r.coords = r.coords[:places[i]+len(coords)]
			} else { // Blank lines or comments left a gap.
				r.coords = append(r.coords, coords...)
			}
		}
		if count > 0 {
			count -= most - places[0]/r.dim
		} else if expected = 0; len(text) > maxLine/2 { // enough to judge the whole file by
			expected = float64(len(r.coords)/r.dim) / done
		}
		last = lastLines(last, text, in.number)
	}
	return last, nil
}

// footerLines is how many lines at the end are searched for a row of totals.
const footerLines = 8

// lastLines adds to last the end of text, which comes before line number next.
func lastLines(last []line, text []byte, next int) []line {
	for had := len(last); len(text) > 0 && len(last) < had+footerLines; {
		start := bytes.LastIndexByte(text[:len(text)-1], '\n') + 1
		next -= countLines(text[start:])
		last, text = slices.Insert(last, had, line{decode(text[start : len(text)-1]), next}), text[:start]
	}
	return last[max(0, len(last)-footerLines):]
}
