package pointio

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"hyperlat/core/internal/fault"
)

// preamble is the numbers that simulations write above a table without a
// header: the dimension, the number of points, a diameter, a box.
type preamble struct {
	rows   []record // those that were first taken for rows of the table
	counts []int    // its whole numbers, of which one should count the points
	lone   line     // its last line that is a single count
	err    error    // what is wrong with the rows if they are no preamble
}

// longestPreamble is the most rows that may turn out to be a preamble.
const longestPreamble = 20

// preamble finds the first rows of data that do not fit the table. They are an
// error, unless a number among or above them counts the rows that follow.
func (r *reading) preamble(top heading, data []record) (p preamble, err error) {
	if top.header >= 0 && !top.commented {
		return p, nil
	}
	for i, row := range data[:min(len(data)-1, longestPreamble)] {
		_, err := r.row(nil, new(dictionary), row.text)
		_, next := r.row(nil, new(dictionary), data[i+1].text)
		if err != nil && next == nil && filled(row.fields) != filled(data[i+1].fields) {
			p.rows = data[:i+1]
			p.err = onLine(row.number, fmt.Errorf("%w; or, if the table starts on line %d, use %s", err, data[i+1].number, r.spell("skip", strconv.Itoa(data[i+1].number-1))))
		}
	}
	for _, row := range slices.Concat(top.above, p.rows) {
		for _, field := range row.fields {
			n, err := strconv.Atoi(field)
			if err != nil || row.comment {
				continue
			}
			p.counts = append(p.counts, n)
			if filled(row.fields) == 1 && n > 3 { // 2 or 3 may be the dimension
				p.lone = line{field, row.number}
			}
		}
	}
	if len(p.counts) == 0 {
		return p, p.err
	}
	return p, nil
}

// confirm compares a preamble with the number of points that were read.
func (r *reading) confirm(p preamble) error {
	n := r.passed() + len(r.coords)/r.dim
	counted := slices.Contains(p.counts, n)
	switch {
	case p.rows != nil && !counted:
		return p.err
	case p.rows != nil:
		r.warn("the numbers down to line %d were passed over as a preamble, since one of them counts the %d rows that follow", p.rows[len(p.rows)-1].number, n)
	case p.lone.number > 0 && !counted:
		r.warn("line %d seems to announce %s points, but %d were read; if the first rows are no points, such as a box, pass over them with %s", p.lone.number, p.lone.text, n, r.option("skip"))
	}
	return nil
}

// refuseMatrices returns an error if a table without names is a list of 3 × 3
// matrices, such as orientations, with a gap after each.
func (r *reading) refuseMatrices(data []record) error {
	if len(r.Columns) > 0 || len(r.table.names) != 3 || filled(r.table.names) > 0 && !r.guessed || len(data) < 6 {
		return nil
	}
	for i := 1; i < len(data); i++ {
		if gap := data[i].number > data[i-1].number+1; gap != (i%3 == 0) {
			return nil
		}
	}
	return fault.Input("the numbers stand in blocks of 3 × 3, like matrices and unlike a table of positions; if each row is a point after all, choose the coordinates with %s", r.option("columns"))
}

var (
	// As in "Column 5-6: Average Position (x, y) in microns", or "3 X_IMAGE Object position".
	legendLine  = lazily(`(?i)^\s*(?:col(?:umn)?s?\.?\s*(\d{1,4})(?:\s*-\s*(\d{1,4}))?\s*[:=.)]?|(\d{1,4})(?:[:.)]|\s))\s*(\pL.*)`)
	legendParts = lazily(`^(.*?)\s*\(([^()]*,[^()]*)\)`)
)

// legendNames returns the names that lines above a table give to its columns
// one by one, or nil if they do not.
func legendNames(above []record, width int) []string {
	names, next, entries := make([]string, width), 0, 0
	for _, row := range above {
		entry := legendLine().FindStringSubmatch(row.text)
		if entry == nil {
			continue
		}
		from, _ := strconv.Atoi(entry[1] + entry[3])
		to, _ := strconv.Atoi(entry[2])
		to = max(from, to)
		if from != next+1 && (entry[1] == "" || from <= next) || to > width {
			continue
		}
		name := wideGap().Split(strings.TrimSpace(entry[4]), 2)[0]
		var parts []string
		if listed := legendParts().FindStringSubmatch(name); listed != nil && strings.Count(listed[2], ",") == to-from {
			name, parts = listed[1], strings.Split(listed[2], ",")
		}
		for c := from; c <= to; c++ {
			switch {
			case parts != nil:
				names[c-1] = name + " " + strings.TrimSpace(parts[c-from])
			case to > from:
				names[c-1] = fmt.Sprintf("%s %d", name, c-from+1)
			default:
				names[c-1] = name
			}
		}
		next, entries = to, entries+1
	}
	if entries < 2 || 2*next < width {
		return nil
	}
	return names
}
