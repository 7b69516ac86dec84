package pointio

import (
	"slices"
	"strconv"
	"strings"

	"hyperlat/core/internal/fault"
)

// shape is what the typical rows of a table have in common.
type shape struct {
	// width counts the fields, and used those up to the last that is ever filled.
	width, used int
	numeric     []bool // for each column, whether it mostly holds numbers
}

func findShape(rows []record) (s shape) {
	votes := map[int]int{}
	for _, row := range rows {
		if n := len(row.fields); slices.ContainsFunc(row.fields, isNumber) {
			if votes[n]++; votes[n] > votes[s.width] || votes[n] == votes[s.width] && s.width == 1 {
				s.width = n
			}
		}
	}
	numbers := make([]int, s.width)
	for _, row := range rows {
		if len(row.fields) != s.width {
			continue
		}
		s.used = max(s.used, filled(row.fields))
		for c, field := range row.fields {
			if isNumber(field) {
				numbers[c]++
			}
		}
	}
	for _, n := range numbers[:s.used] {
		s.numeric = append(s.numeric, 2*n > votes[s.width])
	}
	return s
}

// count sorts the fields that a row has in the numeric columns.
func (s shape) count(fields []string) (numbers, missing, words int) {
	for c, field := range fields[:min(len(fields), s.used)] {
		switch {
		case !s.numeric[c]:
		case isNumber(field):
			numbers++
		case isMissing(field):
			missing++
		default:
			words++
		}
	}
	return numbers, missing, words
}

// fits reports whether so many fields could be a row of the table, or its header.
func (s shape) fits(fields []string) bool { return len(fields) >= s.used && filled(fields) <= s.width }

// sound reports whether a row is plainly data.
func (s shape) sound(fields []string) bool {
	numbers, missing, words := s.count(fields)
	return s.fits(fields) && numbers > 0 && missing+words == 0
}

// damaged reports whether a row above the first sound one is data too, and so
// must not be passed over as a title.
func (s shape) damaged(fields []string) bool {
	numbers, missing, words := s.count(fields)
	if _, err := strconv.Atoi(fields[0]); err == nil && filled(fields) == 1 && s.used > 1 {
		return false // the number of points
	}
	return words == 0 && numbers+missing > 0 && (numbers > 0 || s.fits(fields)) || s.fits(fields) && numbers > 0 && numbers >= words
}

// heading is what stands above a table's rows.
type heading struct {
	above     []record
	header    int  // the place of the names among those, or −1
	commented bool // whether the names come from comments
}

// findTable tells the header and the rows of data from titles and comments, and sets t's names.
func (r *reading) findTable(t *layout, records []record) (top heading, data []record, err error) {
	for i, row := range records {
		records[i].fields = split(row.text, t.separator)
	}
	records = slices.DeleteFunc(records, func(row record) bool { return filled(row.fields) == 0 })
	s := findShape(typical(records))
	first := slices.IndexFunc(records, func(row record) bool { return !row.comment && s.sound(row.fields) })
	if first < 0 {
		first = slices.IndexFunc(records, func(row record) bool { return !row.comment && slices.ContainsFunc(row.fields, isNumber) })
	}
	if first < 0 {
		return top, nil, r.noRows(records)
	}
	// A header that names the coordinates is believed wherever it stands.
	header := -1
	for i, row := range records[:min(len(records), first+20)] {
		if i > first && (header >= 0 || row.comment) || i < first && row.comment && header >= 0 && !records[header].comment {
			continue
		}
		names := s.names(row, t.separator)
		if !r.recognises(names) || s.sound(row.fields) {
			continue
		}
		// One of the wrong width is still no title, if the rows follow at once.
		if s.fits(names) || !row.comment && header < 0 && (len(names) > 1 && i == first-1 || len(names) == 1 && mayBeOneColumn(records[i+1:])) {
			header = i
		}
	}
	if header > first {
		r.warn("the numbers on line %d stand above the header on line %d, and were not read as a point", records[first].number, records[header].number)
	}
	if header >= 0 && !records[header].comment {
		for first = header + 1; first < len(records) && (records[first].comment || s.annotations(records[first].fields) > 0); {
			first++
		}
	} else {
		above := first - 1
		for ; above > header; above-- {
			if row := records[above]; !row.comment && s.damaged(row.fields) {
				first = above
			} else if !row.comment && s.annotations(row.fields) <= 0.5 {
				break
			}
		}
		switch {
		case above > header && s.heads(records[above], t.separator):
			header = above
		case header < 0 && isNumbering(records[first:]):
			if header, first = first, first+1; records[header].fields[0] != "" {
				r.warn("line %d (%.40s) was read as a header that numbers the columns, and not as a point", records[header].number, records[header].text)
			}
		case header < 0 && first > 0 && records[first-1].comment:
			if names := s.names(records[first-1], t.separator); s.fits(names) && !slices.ContainsFunc(names, isNumber) {
				header = first - 1
			}
		}
	}
	data = slices.DeleteFunc(slices.Clone(records[first:]), func(row record) bool { return row.comment })
	if len(data) == 0 {
		return top, nil, r.noRows(records)
	}
	top = heading{above: records[:first], header: header}
	t.names = make([]string, s.used)
	legend := legendNames(top.above, s.used)
	if legend != nil && (header < 0 || records[header].comment) {
		t.names, top.header, top.commented = legend, -1, true
	} else if header >= 0 {
		top.commented, err = records[header].comment, r.name(t, s, r.bestHeader(s, records[:header+1], t.separator), data)
	} else if t.separator == ',' && r.Decimal != "." && mayBeOneColumn(data) {
		if r.Decimal == "," {
			joinColumns(t, data)
		} else {
			r.warn("rows such as %.40s were read as two whole numbers; if each is one number with a decimal comma, use %s", data[0].text, r.spell("decimal", ","))
		}
	}
	return top, data, err
}

// bestHeader returns, of the headers that end the rows, the last that has the
// most of the names asked for. TrackMate names each column three times.
func (r *reading) bestHeader(s shape, rows []record, separator byte) (best record) {
	most := -1
	for _, row := range slices.Backward(rows) {
		names := s.names(row, separator)
		if most >= 0 && (row.comment || !s.fits(names) || !r.recognises(names)) {
			break
		}
		found := 0
		for _, asked := range r.asked() {
			if !isDigits(asked) && matching(names, unquoted(asked)) != nil {
				found++
			}
		}
		if found > most {
			best, most = row, found
		}
	}
	return best
}

func (r *reading) noRows(records []record) error {
	rows := slices.DeleteFunc(slices.Clone(records), func(row record) bool { return row.comment })
	switch {
	case r.held != nil && len(rows) <= 1:
		return nil
	case len(rows) == 0 && r.Skip > 0:
		return fault.Input("the file has no points after the %d lines that were skipped", r.Skip)
	case len(rows) == 0:
		return fault.Input("the file has no points: it is empty, or all comments")
	}
	last := rows[len(rows)-1]
	return fault.Input("no row of numbers was found up to line %d (%.60q); save one point to a line, with commas, semicolons, tabs or spaces between its coordinates", last.number, last.text)
}

// heads reports whether a row could be the header, which R writes one short.
func (s shape) heads(row record, separator byte) bool {
	names := s.names(row, separator)
	if len(names) > 1 && len(slices.Compact(slices.Clone(names))) == 1 { // flags, such as T T T
		return false
	}
	return filled(names) > s.used/2 && (s.fits(names) || len(names) == s.used-1 && strings.HasPrefix(row.text, `"`))
}

// names returns a line's fields as a header. Units stay with their names, and a
// comment may be separated otherwise than the rows.
func (s shape) names(row record, separator byte) []string {
	var first []string
	for _, sep := range []byte{separator, '\t', ',', ' '} {
		var names []string
		for _, field := range unwrap(split(row.text, sep), sep) {
			if n := len(names); sep == ' ' && n > 0 && field != "" && strings.Contains("([", field[:1]) {
				names[n-1] += " " + field
			} else {
				names = append(names, field)
			}
		}
		if first == nil {
			first = names
		}
		if row.comment && len(names) == s.used+1 && (names[0] == "" || strings.HasSuffix(names[0], ":")) {
			names = names[1:]
		} else if row.comment && len(names) == s.used-1 && sep == ' ' && strings.HasPrefix(row.text, "\t") {
			names = slices.Insert(names, 0, "#") // the sign is the first column's name
		}
		if s.fits(names) {
			return names
		}
		if !row.comment && separator != ' ' {
			break
		}
	}
	if separator == ' ' { // Names with spaces in them are set further apart.
		if names := wideGap().Split(strings.TrimSpace(row.text), -1); s.fits(names) {
			return names
		}
	}
	return first
}

// name gives the table the names in its header.
func (r *reading) name(t *layout, s shape, header record, data []record) error {
	names := s.names(header, t.separator)
	switch {
	case s.fits(names):
		t.names = names[:max(s.used, filled(names))]
	case len(names) == 1 && t.separator == ',' && r.Decimal != "." && mayBeOneColumn(data):
		joinColumns(t, data)
		t.names = names
	case len(names) == s.used-1 && (!s.numeric[0] || counts(data, 0) || strings.HasPrefix(data[0].text, `"`) && strings.HasPrefix(header.text, `"`)):
		t.names = slices.Insert(names, 0, rowNames)
	case len(r.Columns) > 0 && !slices.ContainsFunc(r.Columns, func(c string) bool { return !isDigits(c) }):
	default:
		return onLine(header.number, fault.Input("the header has %d names (%.60q) but the rows have %d fields (%.60q); make them agree, or choose the columns by their numbers, from %d, with %s",
			filled(names), header.text, s.used, data[0].text, r.base(), r.option("columns")))
	}
	return nil
}

// rowNames names the first column where R has left it out of the header.
const rowNames = "row names"

var (
	units      = lazily(`(?i)^(|---+|=+|[(\[](1|[^\d-].*|-)[)\]]|units?:?|a\.?u\.?|deg(rees?)?|°|rad|s|%|([µμunmckp]?m|å|angstroms?|microns?|(nano|micro|milli|centi|kilo)?met(er|re)s?|px|pixels?|voxels?)(\^?[23]|[²³])?)$`)
	types      = lazily(`(?i)^[<(\[]?(u?int(eger)?\d*|float\d*|double|real|num(ber|eric)?|dbl|[fiu](8|16|32|64)|str(ing)?|chr|char(acter)?|text|bool(ean)?|fct|factor|long|decimal|object|continuous)[>)\]]?$`)
	wideGap    = lazily(`\s{2,}|\t`)
	twoNumbers = lazily(`^\s*[-+]?\d+(,\d+([eE][-+]?\d+)?)?\s*$`)
)

// annotations returns the share of a row's fields that are known as units, types
// or rules, as may follow a header. It is 0 for a row that may be data.
func (s shape) annotations(fields []string) float64 {
	known, all, telling := 0.0, 0.0, false
	for c, field := range fields {
		numeric := c < len(s.numeric) && s.numeric[c]
		switch {
		case field == "" || field == "-": // A dash may stand for no unit, but dashes alone are missing values.
			continue
		case isNumber(strings.Trim(field, "()[]")) && field != "[1]":
			return 0
		case units().MatchString(field) || types().MatchString(field):
			known, telling = known+1, telling || numeric || len(fields) == 1
		case numeric && isMissing(field) && !strings.EqualFold(field, "none"):
			return 0
		}
		all++
	}
	if !telling {
		return 0
	}
	return known / all
}

// isNumbering reports whether the first row is the header 0, 1, … that pandas
// gives an array's columns, above numbers that are not whole.
func isNumbering(rows []record) bool {
	fields := rows[0].fields[:filled(rows[0].fields)]
	indexed := fields[0] == ""
	if indexed && len(rows) > 1 && rows[1].fields[0] == "0" && counts(rows[1:], 0) {
		return true // Above an index from 0, any numbers are names.
	} else if indexed {
		fields = fields[1:]
	}
	for c, field := range fields {
		if field != strconv.Itoa(c) {
			return false
		}
	}
	return indexed || len(fields) > 1 && len(rows) > 1 && !slices.ContainsFunc(rows[1].fields, isDigits)
}

// mayBeOneColumn reports whether all rows could be one number with a decimal comma.
func mayBeOneColumn(data []record) bool {
	return slices.ContainsFunc(data, func(row record) bool { return len(row.fields) == 2 }) &&
		!slices.ContainsFunc(data, func(row record) bool { return !twoNumbers().MatchString(row.text) })
}

func joinColumns(t *layout, data []record) {
	t.separator, t.names = ';', make([]string, 1)
	for i, row := range data {
		data[i].fields = split(row.text, t.separator)
	}
}
