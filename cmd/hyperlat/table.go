package main

import (
	"bufio"
	"fmt"
	"io"
	"strings"

	"hyperlat/core/envelope"
	"hyperlat/core/hyperuniformity"
	"hyperlat/core/model"
	"hyperlat/core/spectrum"
	"hyperlat/core/summary"
)

// table is a result's values, in columns of one length.
type table struct {
	names   []string
	columns [][]float64
}

func newTable(names string, columns ...[]float64) *table {
	return &table{strings.Fields(names), columns}
}

// vectorTable has a column for each coordinate of the vectors, and one of values.
func vectorTable(prefix string, vectors []float64, dim int, name string, values []float64) *table {
	t := &table{}
	for a := range dim {
		column := make([]float64, len(values))
		for i := range column {
			column[i] = vectors[i*dim+a]
		}
		t.names, t.columns = append(t.names, prefix+"xyz"[a:a+1]), append(t.columns, column)
	}
	t.names, t.columns = append(t.names, name), append(t.columns, values)
	return t
}

func asFloats(counts []int) []float64 {
	values := make([]float64, len(counts))
	for i, n := range counts {
		values[i] = float64(n)
	}
	return values
}

// tableOf returns a result's table, or nil if it has none.
func tableOf(r result) *table {
	switch r := r.(type) {
	case *summary.Curve:
		return newTable("r value poisson", r.R, r.Value, r.Poisson)
	case *summary.Order:
		return newTable("r curve", r.R, r.Curve)
	case *hyperuniformity.ExponentResult:
		return newTable("scale energy k s", r.Scales, r.Energy, r.K, r.S)
	case *summary.Boxes:
		return vectorTable("lower_", r.Lower, r.Dim, "count", asFloats(r.Counts))
	case *spectrum.Spectrum:
		return vectorTable("k", r.K, r.Dim, "value", r.Value)
	case *radial:
		return newTable("k value stderr count", r.K, r.Value, r.StdErr, asFloats(r.Count))
	case *envelope.Result:
		return newTable("r observed lower central upper", r.R, r.Observed, r.Lower, r.Central, r.Upper)
	case *hyperuniformity.PowerResult:
		return newTable("keep rate stderr", r.Keep, r.Rate, r.StdErr)
	case *model.Peaks:
		return vectorTable("k", r.K, r.Dim, "weight", r.Weight)
	case *theory:
		return r.table
	}
	return nil
}

func (t *table) rows() int { return len(t.columns[0]) }

func (t *table) write(w io.Writer, format, separator string) error {
	b := bufio.NewWriter(w)
	b.WriteString(strings.Join(t.names, separator))
	for i := range t.rows() {
		before := "\n"
		for _, column := range t.columns {
			b.WriteString(before)
			fmt.Fprintf(b, format, column[i])
			before = separator
		}
	}
	b.WriteByte('\n')
	return b.Flush()
}
