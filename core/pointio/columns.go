package pointio

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"hyperlat/core/internal/fault"
)

func isDigits(s string) bool { return s != "" && strings.Trim(s, "0123456789") == "" }

// recognises reports whether names has a coordinate, or a column asked for by name.
func (r *reading) recognises(names []string) bool {
	return slices.ContainsFunc(names, func(name string) bool {
		_, _, rank := axisOf(name)
		return rank > 0 || slices.ContainsFunc(r.Columns, func(c string) bool { return !isDigits(c) && strings.EqualFold(c, name) })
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

// choose returns the columns of the coordinates. Data holds the first rows, and
// doubtful says that the names, being a comment, may be no header at all.
func (r *reading) choose(names []string, data []record, doubtful bool) ([]int, error) {
	if len(r.Columns) > 0 {
		return r.resolve(names)
	}
	var candidates, whole []int
	for c, name := range names {
		values := numbers(data, c)
		// R reads back its own index as X or X.1, which must not pass for x.
		index := name != "" && indexName().MatchString(name) && allWhole(values) || c == 0 && name == "" && filled(names) > 0 ||
			len(names) > 1 && counts(data, c) && (name == "X" || name == "X.1") && !slices.Contains(names, "Y")
		if len(values) > 0 && !index {
			if candidates = append(candidates, c); allWhole(values) {
				whole = append(whole, c)
			}
		} else if _, _, rank := axisOf(name); rank > 0 && !index {
			candidates = append(candidates, c) // its rows will be errors
		}
	}
	if columns, named := byName(names, candidates); columns != nil {
		for _, c := range columns {
			_, first := withoutUnit(names[columns[0]])
			if _, unit := withoutUnit(names[c]); unit != first && unit != "" && first != "" {
				r.warn("the coordinates %q and %q have different units, and were not converted", names[columns[0]], names[c])
			}
		}
		return columns, nil
	} else if named != nil {
		return nil, r.ambiguous(names, data, named)
	}
	if len(candidates) > 1 && candidates[0] == 0 && counts(data, 0) && (len(data) > 2 || len(whole) == 1) {
		candidates, whole = candidates[1:], whole[1:]
		r.warn("%s counts the rows, so it was taken for an index and not a coordinate", r.describe(names, 0))
	}
	generic := !slices.ContainsFunc(candidates, func(c int) bool { return !genericName().MatchString(names[c]) })
	expected := r.Window
	if expected == nil {
		expected = r.held
	}
	n := len(candidates)
	if fits := expected != nil && expected.Dim() == n; n == 0 || n > 3 || !fits && (expected != nil || len(whole) > 0 && len(whole) < n || n == 3 && !generic && !doubtful) {
		if len(whole) < n {
			candidates = slices.DeleteFunc(candidates, func(c int) bool { return slices.Contains(whole, c) })
		}
		return nil, r.ambiguous(names, data, candidates)
	}
	if !generic && n > 1 {
		r.warn("no column is named as a coordinate, so all the numeric ones were taken, as by %s", r.spellColumns(names, candidates))
	}
	return candidates, nil
}

// ambiguous lists the columns, and shows how to choose the likely ones.
func (r *reading) ambiguous(names []string, data []record, likely []int) error {
	dim, hint := 3, ""
	if r.Window != nil {
		dim = r.Window.Dim()
	}
	if len(likely) == 0 {
		likely = []int{0, 1, 2}[:min(len(names), 2)]
	}
	if len(data) <= 3 && len(names) > 10 {
		hint = "; if each row is an axis, transpose the table"
	}
	return fault.Input("it is not clear which columns are the coordinates; the file has %s; choose them, as in %s%s",
		r.list(names, data), r.spellColumns(names, likely[:min(len(likely), dim)]), hint)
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
			items = append(items, fmt.Sprintf("%d (%.20s, …)", c+r.base(), data[0].fields[c]))
		default:
			items = append(items, strconv.Itoa(c+r.base()))
		}
	}
	if len(names) > most {
		items = append(items, fmt.Sprintf("and %d more", len(names)-most))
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
func (r *reading) resolve(names []string) (columns []int, err error) {
	for _, asked := range r.Columns {
		var found []int
		if number, err := strconv.Atoi(strings.TrimSpace(asked)); err == nil {
			c := number - r.base()
			if c < 0 || c >= len(names) {
				return nil, fault.Input("there is no column %d; the file has %s", number, r.list(names, nil))
			}
			if found = []int{c}; names[c] != asked && slices.Contains(names, asked) {
				r.warn("%s was read as a column's number; for the column of that name, write '%[1]s' with its quotes", asked)
			}
		} else {
			found = matching(names, strings.Trim(strings.TrimSpace(asked), `"'`))
		}
		switch {
		case len(found) == 0:
			return nil, fault.Input("no column is named %q; the file has %s; choose by name or by number", asked, r.list(names, nil))
		case len(found) > 1:
			return nil, fault.Input("%d columns are named %q; the file has %s; choose by number", len(found), asked, r.list(names, nil))
		case slices.Contains(columns, found[0]):
			return nil, fault.Input("%s was chosen twice; choose another for each axis", r.describe(names, found[0]))
		}
		columns = append(columns, found[0])
	}
	return columns, nil
}

// matching returns the columns that have the name: exactly, or else in any
// case, or else apart from a unit.
func matching(names []string, asked string) (found []int) {
	for pass := 0; pass < 3 && found == nil && asked != ""; pass++ {
		for c, name := range names {
			if pass == 2 {
				name, _ = withoutUnit(name)
			}
			if name == asked || pass > 0 && strings.EqualFold(strings.ReplaceAll(name, "\u03bc", "µ"), asked) {
				found = append(found, c)
			}
		}
	}
	return found
}
