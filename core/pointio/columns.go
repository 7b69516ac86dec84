package pointio

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"

	"hyperlat/core/internal/fault"
)

func isDigits(s string) bool { return s != "" && strings.Trim(s, "0123456789") == "" }

// unquoted returns the name in an option that chooses a column.
func unquoted(asked string) string { return strings.Trim(strings.TrimSpace(asked), `"'`) }

// recognises reports whether names has a coordinate, or a column asked for by name.
func (r *reading) recognises(names []string) bool {
	return slices.ContainsFunc(names, func(name string) bool {
		_, _, rank := axisOf(name)
		return rank > 0 || slices.ContainsFunc(r.Columns, func(c string) bool { return !isDigits(c) && strings.EqualFold(unquoted(c), name) })
	})
}

// numbers returns the numbers that a column has at the start of the file.
func numbers(data []record, c int) (values []float64) {
	for _, row := range data {
		if c >= len(row.fields) {
			continue
		}
		for _, n := range []notation{{'.', false}, {',', true}, {'.', true}} {
			if v, ok := n.parse(row.fields[c]); ok {
				values = append(values, v)
				break
			}
		}
	}
	return values
}

func allWhole(values []float64) bool {
	return !slices.ContainsFunc(values, func(v float64) bool { return v != math.Floor(v) })
}

// counts reports whether a column goes up by one from each row to the next, from 0 or 1.
func counts(data []record, c int) bool {
	values := numbers(data, c)
	for i, v := range values {
		if v != values[0]+float64(i) {
			return false
		}
	}
	return len(values) > 1 && (values[0] == 0 || values[0] == 1)
}

// choose sets the columns that are read of a table. Data holds its first rows,
// and doubtful says that the names, being a comment, may be no header at all.
func (r *reading) choose(t *layout, data []record, doubtful bool) error {
	m, err := r.markColumns(t.names)
	if err != nil {
		return err
	}
	columns, err := r.resolve(t.names, r.Columns)
	if r.located > 0 {
		columns = []int{0, 1, 2}[:r.located]
	} else if len(r.Columns) == 0 {
		columns, err = r.find(t.names, data, &m, doubtful)
	}
	if err != nil {
		return err
	}
	if m.frame < 0 {
		m.frame = frameColumn(t.names, data, columns)
	}
	r.begin(t, columns, m)
	return nil
}

// candidates returns the columns that could be coordinates, and those of them that hold whole numbers.
func candidates(names []string, data []record, m markColumns) (all, whole []int) {
	for c, name := range names {
		values := numbers(data, c)
		// R reads back its own index as X or X.1, which must not pass for x.
		index := name != "" && indexName().MatchString(name) && allWhole(values) || c == 0 && name == "" && filled(names) > 0 ||
			len(names) > 1 && counts(data, c) && (name == "X" || name == "X.1") && !slices.Contains(names, "Y")
		pixel := strings.EqualFold(name, "i") && matching(names, "j") != nil ||
			strings.EqualFold(name, "row") && slices.ContainsFunc(names, pixelColumn().MatchString)
		_, _, rank := axisOf(name)
		marks := c == m.label || c == m.weight || c == m.frame
		if index && !pixel || rank == 0 && (marks || len(values) == 0) { // The rows of a coordinate without numbers will be errors.
			continue
		}
		all = append(all, c)
		if len(values) > 0 && allWhole(values) {
			whole = append(whole, c)
		}
	}
	return all, whole
}

// find returns the coordinates where none were chosen. It may find the labels too.
func (r *reading) find(names []string, data []record, m *markColumns, doubtful bool) ([]int, error) {
	all, whole := candidates(names, data, *m)
	columns, named := byName(names, all)
	for _, c := range columns {
		_, first := withoutUnit(names[columns[0]])
		_, unit := withoutUnit(names[c])
		if unit != first && unit != "" && first != "" {
			r.warn("the coordinates %q and %q have different units, and were not converted", names[columns[0]], names[c])
		}
	}
	if columns != nil {
		return columns, nil
	} else if named {
		return nil, r.ambiguous(names, data, all)
	}
	if len(all) > 1 && all[0] == 0 && counts(data, 0) && (len(data) > 2 || len(whole) == 1) && !r.asGiven {
		all, whole = all[1:], whole[1:]
		r.warn("%s counts the rows, so it was taken for an index and not a coordinate", r.describe(names, 0))
	}
	generic := !slices.ContainsFunc(all, func(c int) bool { return !genericName().MatchString(names[c]) })
	expected := r.expected()
	n := len(all)
	fits := expected != nil && expected.Dim() == n
	if n == 3 && len(whole) == 1 && !fits && !r.asGiven && m.label < 0 && (generic || doubtful) && fewValues(numbers(data, whole[0])) > 0 {
		m.label = whole[0]
		all, whole, n = slices.DeleteFunc(all, func(c int) bool { return c == m.label }), nil, 2
		r.warnOfLabels(names, m.label, all)
		fits = expected != nil && expected.Dim() == n
	}
	unlike := len(whole) > 0 && len(whole) < n || n == 3 && !generic && !doubtful
	if n == 0 || n > 3 || !fits && (expected != nil && !(n == 3 && expected.Dim() == 2 && generic && !unlike) || unlike && !r.asGiven) {
		return nil, r.ambiguous(names, data, all)
	}
	if n == 2 && expected == nil && latitude().MatchString(names[all[0]]) && longitude().MatchString(names[all[1]]) {
		slices.Reverse(all) // East is x, unless a window was made for the file's order.
	}
	if !generic && n > 1 {
		r.warn("no column is named as a coordinate, so all the numeric ones were taken, as by %s", r.spellColumns(names, all))
	}
	r.guessed = !fits
	return all, nil
}

// list returns the columns' numbers with their names, or their first values.
func (r *reading) list(names []string, data []record) string {
	const most = 60
	var items []string
	for c, name := range names[:min(len(names), most)] {
		switch {
		case name != "":
			items = append(items, fmt.Sprintf("%d %.40q", c+r.base(), name))
		case len(data) > 0 && c < len(data[0].fields):
			items = append(items, fmt.Sprintf("%d (%.20s, …)", c+r.base(), printable(data[0].fields[c])))
		default:
			items = append(items, strconv.Itoa(c+r.base()))
		}
	}
	if len(names) > most {
		items = append(items, fmt.Sprintf("and %d more", len(names)-most))
	}
	if slices.ContainsFunc(names, r.dependsOnDefault) {
		items[len(items)-1] += " (it is not UTF-8, and was read as Windows-1252; if those are garbled, " + r.encodingAdvice() + ")"
	}
	return "the columns " + strings.Join(items, ", ")
}

// spellColumns writes the option that chooses columns, by name if names will do.
func (r *reading) spellColumns(names []string, columns []int) string {
	var byName, byNumber []string
	for _, c := range columns {
		name := names[c]
		if byNumber = append(byNumber, strconv.Itoa(c+r.base())); name != "" && len(name) < 40 && !isDigits(name) &&
			!strings.ContainsAny(name, `,'"`) && slices.Index(names, name) == c && !slices.Contains(names[c+1:], name) {
			byName = append(byName, name)
		}
	}
	if len(byName) == len(columns) {
		return r.spell("columns", byName...)
	}
	return r.spell("columns", byNumber...)
}

// resolve finds the columns asked for.
func (r *reading) resolve(names, asked []string) (columns []int, err error) {
	for _, one := range asked {
		c, err := r.column(names, one)
		if err != nil {
			return nil, err
		}
		if slices.Contains(columns, c) {
			return nil, fault.Input("%s was chosen twice; choose another for each axis", r.describe(names, c))
		}
		columns = append(columns, c)
	}
	return columns, nil
}

// column finds one column, by its number or its name.
func (r *reading) column(names []string, asked string) (int, error) {
	if number, err := strconv.Atoi(strings.TrimSpace(asked)); err == nil {
		c := number - r.base()
		if c < 0 || c >= len(names) {
			return 0, fault.Input("there is no column %d; the file has %s", number, r.list(names, nil))
		}
		if names[c] != asked && slices.Contains(names, asked) {
			r.warn("%s was read as a column's number; for the column of that name, write '%[1]s' with its quotes", asked)
		}
		return c, nil
	}
	found := matching(names, unquoted(asked))
	switch {
	case len(found) == 0:
		return 0, fault.Input("no column is named %q; the file has %s; choose by name or by number", unquoted(asked), r.list(names, nil))
	case len(found) > 1:
		return 0, fault.Input("%d columns are named %q; the file has %s; choose by number", len(found), unquoted(asked), r.list(names, nil))
	}
	return found[0], nil
}

// matching returns the columns that have the name: exactly, or else in any
// case, or else apart from a unit.
func matching(names []string, asked string) (found []int) {
	for pass := 0; pass < 3 && found == nil && asked != ""; pass++ {
		for c, name := range names {
			if pass == 2 {
				name, _ = withoutUnit(name)
			}
			if name == asked || pass > 0 && strings.EqualFold(norm.NFC.String(strings.ReplaceAll(name, "\u03bc", "µ")), norm.NFC.String(asked)) {
				found = append(found, c)
			}
		}
	}
	return found
}
