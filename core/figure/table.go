package figure

import (
	"fmt"
	"reflect"
	"strings"
)

// Table is a result's values, in columns of one length. A result that is a table
// has a method Table, which gives the command line its --csv and Python and R
// their data frames.
type Table []Column

// Column is one column of a Table.
type Column struct {
	Name string `json:"name"`
	// Values is a slice of float64, int, bool or string.
	Values any `json:"values"`
}

// NewTable returns the table of the columns, whose names are separated by spaces.
func NewTable(names string, columns ...any) Table { return Table{}.With(names, columns...) }

// With returns t with further columns, whose names are separated by spaces. It leaves
// out a column that is empty beside others that are not, as an optional field is.
func (t Table) With(names string, columns ...any) Table {
	t = t[:len(t):len(t)]
	for i, name := range strings.Fields(names) {
		t = append(t, Column{name, columns[i]})
	}
	rows, kept := t.Rows(), Table{}
	for _, c := range t {
		if c.Len() > 0 || rows == 0 {
			kept = append(kept, c)
		}
	}
	return kept
}

// Vectors returns a table with a column for each coordinate of the rows of flat,
// named prefix + "x" and so on.
func Vectors(prefix string, flat []float64, dim int) (t Table) {
	for a := range min(dim, 3) {
		column := make([]float64, len(flat)/dim)
		for i := range column {
			column[i] = flat[i*dim+a]
		}
		t = append(t, Column{prefix + "xyz"[a:a+1], column})
	}
	return t
}

// Rows returns the length of the longest column.
func (t Table) Rows() (n int) {
	for _, c := range t {
		n = max(n, c.Len())
	}
	return n
}

// Len returns the number of values.
func (c Column) Len() int { return reflect.ValueOf(c.Values).Len() }

// Text returns value i, a float64 in the given format, or "" beyond the column's end.
func (c Column) Text(i int, format string) string {
	if i >= c.Len() {
		return ""
	}
	if numbers, ok := c.Values.([]float64); ok {
		return fmt.Sprintf(format, numbers[i])
	}
	return fmt.Sprint(reflect.ValueOf(c.Values).Index(i))
}
