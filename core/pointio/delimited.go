package pointio

import (
	"cmp"
	"context"
	"errors"
	"io"
	"slices"
	"strings"

	"hyperlat/core/internal/fault"
)

// The start of a file, from which its layout is found, ends after so many rows or bytes.
const (
	sampleRows  = 1000
	sampleBytes = 4 << 20
)

// record is a line at the start of a file. A comment's text lacks its sign.
type record struct {
	line
	comment bool
	fields  []string
}

// delimited reads a table of text. A separator of 0 is found from the rows.
func (r *reading) delimited(ctx context.Context, in *lines, separator byte) error {
	in.allowQuotes()
	records, declared, err := r.sample(in)
	if err != nil {
		return err
	}
	separator, r.legacy = cmp.Or(separator, declared), in.legacy
	var after []record
	if r.own.marks == nil {
		records, after = withoutFooter(records)
	} else if separator == 0 {
		separator = ownSeparator(records)
	}
	if separator == 0 {
		separator = findSeparator(records)
	}
	t, headed := &layout{separator: separator}, len(records) > 0
	top, data, err := r.findTable(t, records)
	if err != nil {
		return err
	}
	if len(data) == 0 { // our own file of an empty pattern
		r.own.empty(r)
		r.warnOfLoss(in, 0, headed)
		return nil
	}
	if !r.sideBySide(t, top, data) {
		if err := r.choose(t, data, top.commented); err != nil {
			return err
		}
	}
	t.notation, err = r.findNotation(t, data)
	if err := fault.First(err, r.refuseMatrices(data)); err != nil {
		return err
	}
	preamble, err := r.preamble(top, data)
	if err == nil {
		err = r.body(ctx, in, data[len(preamble.rows):], after)
	}
	if err != nil {
		return err
	}
	r.warnOfLoss(in, r.passed()+len(r.coords)/t.width(), true)
	if in.lastJoin >= data[0].number {
		r.warn("some quoted fields run over several lines, and each was read as part of one row; if a quote is stray, rows are missing")
	}
	if r.out != nil {
		return fault.First(r.release(0), r.confirm(preamble))
	}
	r.unpack()
	if r.frames.Names == nil && t.groups == nil {
		r.frames = r.blocks.frames(len(r.coords) / r.dim)
	}
	return r.confirm(preamble)
}

// body reads the rows of a table: those of the sample, the lines after them
// that were sampled too, and the rest of the file.
func (r *reading) body(ctx context.Context, in *lines, data, after []record) error {
	var sampled []line
	for _, row := range slices.Concat(data, after) {
		if !row.comment {
			sampled = append(sampled, row.line)
		}
	}
	for i, l := range sampled {
		if i > 0 && l.number > sampled[i-1].number+1 && in.lastJoin < sampled[0].number {
			r.blocks.divide(len(r.coords) / r.table.width())
		}
		coords, err := r.row(r.coords, &r.words, l.text)
		if err != nil {
			return fault.First(r.footer(in, data[0].fields, sampled[i:], onLine(l.number, err)), r.dropTotals(data[0].fields, sampled[:i]))
		}
		r.coords = coords
	}
	more, err := r.rows(ctx, in, -1)
	if _, bad := errors.AsType[badRow](err); bad {
		err = r.footer(in, data[0].fields, nil, err)
	}
	if err != nil {
		return err
	}
	return r.dropTotals(data[0].fields, append(sampled, more...))
}

// sample reads the start of a file, without blank lines. It takes the window
// from our own files, and the separator from a spreadsheet's line "sep=;".
func (r *reading) sample(in *lines) (records []record, separator byte, err error) {
	const mostComments = 200
	var comments []record
	for rows, size, commentSize := 0, 0, 0; rows < sampleRows && size < sampleBytes; {
		l, err := in.next()
		if err == io.EOF {
			break
		} else if err != nil {
			return nil, 0, err
		}
		switch {
		case strings.Trim(l.text, " \t\f\u00a0,;\x00") == "":
		case rows == 0 && len(l.text) == 5 && strings.HasPrefix(l.text, "sep=") && strings.Contains(",;\t| ", l.text[4:]):
			separator = l.text[4]
		case isComment([]byte(l.text)):
			if ours, err := r.own.take(strings.TrimSpace(l.text)); err != nil {
				return nil, 0, onLine(l.number, err)
			} else if ours {
				continue
			}
			l.text = strings.TrimLeft(strings.TrimLeft(l.text, " \t"), "#%")
			comments, commentSize = append(comments, record{line: l, comment: true}), commentSize+len(l.text)
			for len(comments) > mostComments || commentSize > sampleBytes/2 { // keep those nearest the next row
				comments, commentSize = comments[1:], commentSize-len(comments[0].text)
			}
		default:
			records = append(append(records, comments...), record{line: l})
			rows, size, comments, commentSize = rows+1, size+commentSize+len(l.text), nil, 0
		}
	}
	r.held, err = r.own.window()
	r.Label, r.Weight = r.own.columns(r.ReadOptions)
	return records, separator, err
}

// ownSeparator returns the separator in our own header, or 0. Labels may hold the others.
func ownSeparator(records []record) byte {
	i := slices.IndexFunc(records, func(row record) bool { return !row.comment })
	if i < 0 || len(records[i].text) < 2 || records[i].text[0] != 'x' || !strings.Contains(",;\t ", records[i].text[1:2]) {
		return 0
	}
	return records[i].text[1]
}

// typical returns rows that are likely to be data: the later ones with a digit.
func typical(records []record) []record {
	rows := slices.DeleteFunc(slices.Clone(records), func(row record) bool {
		return row.comment || !strings.ContainsAny(row.text, "0123456789")
	})
	if len(rows) > 6 {
		rows = rows[max(len(rows)/2, len(rows)-100):]
	}
	return rows
}

// findSeparator returns the separator that makes numbers of the rows. Tabs and
// semicolons come first, since commas and spaces also occur inside fields.
func findSeparator(records []record) byte {
	rows := typical(records)
	// try counts the rows that are split, and the numbers less the fields that
	// have digits and are no number.
	try := func(separator byte) (splits, score int) {
		for _, row := range rows {
			fields, numbers, runOn := split(row.text, separator), 0, false
			for _, field := range fields {
				if isNumber(field) {
					numbers++
				} else if strings.ContainsAny(field, "0123456789") {
					score--
					words := strings.Fields(field)
					runOn = runOn || strings.ContainsAny(field[len(field)-1:], ",;") && isNumber(field[:len(field)-1]) ||
						separator == '\t' && len(words) > 1 && !slices.ContainsFunc(words, func(w string) bool { return !isNumber(w) })
				}
			}
			if score += numbers; numbers > 0 && filled(fields) > 1 && !runOn {
				splits++
			}
		}
		return splits, score
	}
	for _, separator := range []byte("\t;|") {
		if splits, _ := try(separator); splits > 0 && 2*splits >= len(rows) {
			return separator
		}
	}
	best, most := byte(','), 0
	for i, separator := range []byte(", ;") {
		if _, score := try(separator); i == 0 || score > most {
			best, most = separator, score
		}
	}
	return best
}

// findNotation tells the decimal mark from the coordinates at the start of a file.
func (r *reading) findNotation(t *layout, data []record) (notation, error) {
	if r.Decimal != "" {
		if r.Decimal[0] == t.separator && !strings.Contains(data[0].text, `"`) {
			return notation{}, fault.Input("commas separate the fields, so they cannot be the decimal mark; leave out %s", r.spell("decimal", ","))
		}
		return notation{r.Decimal[0], true}, nil
	}
	var (
		whole           int
		marked, certain [256]int
		example         [256]line
	)
	for _, row := range data {
		for _, c := range t.numberColumns() {
			if c >= len(row.fields) || !isNumber(row.fields[c]) {
				continue
			}
			field := row.fields[c]
			last := strings.LastIndexAny(field, ".,")
			if last < 0 {
				whole++
				continue
			}
			mark := field[last]
			if strings.Count(field, string(mark)) > 1 {
				return notation{',' + '.' - mark, true}, nil
			} else if strings.IndexAny(field, ".,") < last {
				return notation{mark, true}, nil
			}
			if marked[mark]++; !mayBeGrouped().MatchString(field) {
				certain[mark]++
			} else if example[mark].text == "" {
				example[mark] = line{field, row.number}
			}
		}
	}
	mark := byte('.')
	if certain[','] > certain['.'] || certain[','] == certain['.'] && marked[','] > marked['.'] {
		mark = ','
	}
	if doubt := example[mark]; doubt.text != "" && certain[mark] == 0 && (mark == ',' || t.separator == ';') {
		other := r.spell("decimal", string(','+'.'-mark))
		if whole > 0 || t.separator == ',' {
			return notation{}, onLine(doubt.number, fault.Input("the mark in %q may be a decimal mark or group thousands; name the decimal mark with %s or %s",
				doubt.text, r.spell("decimal", string(mark)), other))
		}
		if mark == '.' || t.separator != ';' {
			r.warn("the mark in numbers such as %s was read as a decimal mark; if it groups thousands, use %s", doubt.text, other)
		}
	}
	return notation{mark: mark}, nil
}
