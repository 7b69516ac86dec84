package pointio

import (
	"slices"
	"strconv"
	"strings"
)

// group is one of several sets of points that stand side by side in a table.
type group struct {
	name    string
	columns []int
}

// pandas reads the names X, Y, X, Y as X, Y, X.1, Y.1, and writes them so.
var repeatSuffix = lazily(`\.\d+$`)

// findGroups returns the sets of columns that repeat the names of the axes, in order, or nil.
func findGroups(names []string) (groups []group) {
	var first []string
	for c, name := range names {
		name = repeatSuffix().ReplaceAllString(name, "")
		_, axis, rank := axisOf(name)
		if rank != 1 && rank != 2 {
			continue
		}
		if axis == 0 {
			groups = append(groups, group{})
		}
		if len(groups) == 0 || axis > 2 || len(groups[len(groups)-1].columns) != axis {
			return nil
		}
		if len(groups) == 1 {
			first = append(first, name)
		} else if axis >= len(first) || first[axis] != name {
			return nil
		}
		g := &groups[len(groups)-1]
		g.columns = append(g.columns, c)
	}
	if len(groups) < 2 || len(first) < 2 || slices.ContainsFunc(groups, func(g group) bool { return len(g.columns) != len(first) }) {
		return nil
	}
	return groups
}

// sideBySide reports whether a table holds several sets of points, and if so
// prepares to read them all. Their titles or their unequal lengths must show
// that they are not two measurements of the same points.
func (r *reading) sideBySide(t *layout, top heading, data []record) bool {
	groups := findGroups(t.names)
	if groups == nil || len(r.asked()) > 0 {
		return false
	}
	var titles, names []string
	if top.header > 0 {
		titles = top.above[top.header-1].fields
	}
	from := 0
	for _, g := range groups {
		end := g.columns[len(g.columns)-1] + 1
		own := slices.DeleteFunc(slices.Clone(titles[min(from, len(titles)):min(end, len(titles))]), func(title string) bool { return title == "" })
		if g.columns[0] < len(titles) && titles[g.columns[0]] != "" { // the one above x comes first
			own = titles[g.columns[0]:]
		}
		if len(own) > 0 && !slices.Contains(names, own[0]) {
			names = append(names, own[0])
		}
		from = end
	}
	if filled(titles) == len(groups) && t.separator == ' ' {
		names = titles[:len(groups)]
	}
	unequal := slices.ContainsFunc(groups, func(g group) bool { return allMissing(data[len(data)-1].fields, g.columns) })
	if len(names) != len(groups) {
		if !unequal {
			return false
		}
		names = nil
		for i := range groups {
			names = append(names, strconv.Itoa(i+1))
		}
	}
	for i := range groups {
		groups[i].name = names[i]
	}
	t.groups = groups
	r.begin(t, groups[0].columns, markColumns{weight: -1, label: 0, frame: -1})
	r.warn("the table has %d sets of coordinates side by side, which were read as one pattern with the labels %.200s", len(groups), printable(strings.Join(names, ", ")))
	return true
}
