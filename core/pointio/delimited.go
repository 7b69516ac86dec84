package pointio

import (
	"context"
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
	records, declared, err := r.sample(in)
	if err != nil {
		return err
	}
	if separator == 0 {
		separator = declared
	}
	if separator == 0 {
		separator = findSeparator(records)
	}
	t := &layout{separator: separator}
	data, commented, err := r.findTable(t, records)
	if err != nil {
		return err
	}
	if len(data) == 0 { // our own file of an empty pattern
		r.dim = r.held.Dim()
		return nil
	}
	if t.columns, err = r.choose(t.names, data, commented); err != nil {
		return err
	}
	if t.notation, err = r.findNotation(t, data); err != nil {
		return err
	}
	r.dim = len(t.columns)
	var last []line
	for _, row := range data {
		if r.coords, err = r.row(r.coords, t, row.text); err != nil {
			return onLine(row.number, err)
		}
		last = append(last, row.line)
	}
	more, err := r.rows(ctx, in, t, -1)
	if err != nil {
		return err
	}
	if in.lastJoin >= data[0].number {
		r.warn("some quoted fields run over several lines, and each was read as part of one row; if a quote is stray, rows are missing")
	}
	last = append(last, more...)
	return refuseTotals(t, data[0].fields, last[max(0, len(last)-footerLines):])
}

// sample reads the start of a file, without blank lines. It takes the window
// from our own files, and the separator from a spreadsheet's line "sep=;".
func (r *reading) sample(in *lines) (records []record, separator byte, err error) {
	const mostComments = 200
	var own ownHeader
	var comments []record
	for rows, size, commentSize := 0, 0, 0; rows < sampleRows && size < sampleBytes; {
		l, err := in.next()
		if err == io.EOF {
			break
		} else if err != nil {
			return nil, 0, err
		}
		switch {
		case strings.Trim(l.text, " \t\f\u00a0,;") == "":
		case rows == 0 && len(l.text) == 5 && strings.HasPrefix(l.text, "sep=") && strings.Contains(",;\t| ", l.text[4:]):
			separator = l.text[4]
		case isComment([]byte(l.text)):
			if ours, err := own.take(strings.TrimSpace(l.text)); err != nil {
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
	r.held, err = own.window()
	return records, separator, err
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
		for _, c := range t.columns {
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

// refuseTotals returns an error if one of the last lines is labelled as a
// summary of the others, which would pass for a point.
func refuseTotals(t *layout, first []string, last []line) error {
	isTotal := func(field string) bool {
		return slices.Contains([]string{"total", "totals", "grand total", "sum", "mean", "average", "median"}, strings.TrimSuffix(strings.ToLower(field), ":"))
	}
	for _, l := range last {
		for c, field := range split(l.text, t.separator) {
			if isTotal(field) && !isComment([]byte(l.text)) && c < len(first) && !isTotal(first[c]) {
				return onLine(l.number, fault.Input("the row is labelled %q, so it is a summary and not a point; remove it, or put # before it", field))
			}
		}
	}
	return nil
}
