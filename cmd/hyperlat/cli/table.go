package cli

import (
	"bufio"
	"io"
	"strings"

	"hyperlat/core/figure"
	"hyperlat/internal/outfile"
)

// table is a result's values, ready to print.
type table struct {
	names   []string
	columns figure.Table
}

func printed(columns figure.Table) *table {
	t := &table{columns: columns}
	for _, c := range columns {
		t.names = append(t.names, c.Name)
	}
	return t
}

func newTable(names string, columns ...any) *table {
	return printed(figure.NewTable(names, columns...))
}

// vectorTable has a column for each coordinate of the vectors, and one of values.
func vectorTable(prefix string, vectors []float64, dim int, name string, values []float64) *table {
	return printed(figure.Vectors(prefix, vectors, dim).With(name, values))
}

// tableOf returns a result's table, or nil if it has none.
func tableOf(r result) *table {
	switch r := r.(type) {
	case *theory:
		return r.table
	case interface{ Table() figure.Table }:
		if columns := r.Table(); len(columns) > 0 {
			return printed(columns)
		}
	}
	return nil
}

func (t *table) rows() int { return t.columns.Rows() }

func (t *table) write(w io.Writer, format, separator string) error {
	b := bufio.NewWriter(w)
	b.WriteString(strings.Join(t.names, separator))
	for i := range t.rows() {
		before := "\n"
		for _, column := range t.columns {
			b.WriteString(before)
			b.WriteString(quoted(column.Text(i, format), separator))
			before = separator
		}
	}
	b.WriteByte('\n')
	return b.Flush()
}

// quoted returns a label as a field of CSV, without what could steer a terminal.
func quoted(text, separator string) string {
	text = outfile.Defuse(printable(text))
	if strings.ContainsAny(text, separator+"\"\n") {
		return `"` + strings.ReplaceAll(text, `"`, `""`) + `"`
	}
	return text
}
