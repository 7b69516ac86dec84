package pointio

import (
	"context"
	"slices"

	"hyperlat/core/internal/fault"
	"hyperlat/core/pattern"
	"hyperlat/core/window"
)

// DataOptions are the options of FromTable and FromAtoms.
type DataOptions struct {
	// Window, Crop and Syntax are those of ReadOptions.
	Window window.Window
	Crop   bool
	Syntax string
	// Marks are the labels and weights of the rows.
	Marks pattern.Marks
	// Words has, for each of a table's first columns, nil or the texts or times that its values
	// number from 0. Such a column is no coordinate, but it may divide the table into frames.
	Words [][]string
	// Origin is the corner of the cell of FromAtoms.
	Origin [3]float64
}

func (o DataOptions) reading() *reading {
	return &reading{ReadOptions: ReadOptions{Window: o.Window, Crop: o.Crop, Syntax: o.Syntax}, asGiven: true}
}

// FromTable returns the pattern in a table of named columns of numbers, such as
// a data frame. It finds the coordinates and raises doubts as Read does, but
// takes up to three columns as they are if no name is a coordinate's.
func FromTable(ctx context.Context, names []string, columns [][]float64, opt DataOptions) (*pattern.Pattern, error) {
	r := opt.reading()
	if err := r.check(); err != nil {
		return nil, err
	}
	if len(columns) == 0 || len(names) != len(columns) {
		return nil, fault.Input("the table has %d names and %d columns of numbers; give one name for each, and a column for each axis", len(names), len(columns))
	}
	var table []column
	for c, values := range columns {
		if len(values) != len(columns[0]) {
			return nil, fault.Input("the columns have %d and %d rows; make them equally long", len(columns[0]), len(values))
		}
		if c >= len(opt.Words) || len(opt.Words[c]) == 0 {
			table = append(table, numberColumn(names[c], values))
			continue
		}
		words := opt.Words[c]
		if slices.ContainsFunc(values, func(code float64) bool { return !(code >= 0 && code < float64(len(words))) }) {
			return nil, fault.Input("the column %q has %d words, and a value that is the place of none; number them from 0", names[c], len(words))
		}
		spell := func(dst []byte, i int) []byte { return append(dst, words[int(values[i])]...) }
		table = append(table, column{names[c], func(int) (cells, error) { return cells{spell: spell, opaque: true}, nil }})
	}
	if err := r.columnar(ctx, table, len(columns[0])); err != nil {
		return nil, err
	}
	r.marks, r.guessed = opt.Marks, false
	if err := r.review(); err != nil {
		return nil, err
	}
	r.warnOfFrames()
	return r.pattern(ctx)
}

// FromAtoms returns the pattern of atoms at positions, three numbers each, in the
// cell whose edges are the rows of basis. It makes the window as Read does for
// extended XYZ; an edge of zeros is one that the cell lacks.
func FromAtoms(ctx context.Context, positions []float64, basis [3][3]float64, periodic [3]bool, opt DataOptions) (*pattern.Pattern, error) {
	r := opt.reading()
	if err := r.check(); err != nil {
		return nil, err
	}
	if len(positions)%3 != 0 || slices.ContainsFunc(positions, func(v float64) bool { return !fault.Finite(v) }) {
		return nil, fault.Input("the positions are not three finite numbers for each atom; remove or correct the others")
	}
	a := &atoms{count: len(positions) / 3, names: axisNames, positions: cartesian, cell: (&cell{basis: basis, origin: opt.Origin, periodic: periodic}).orNone()}
	axes, err := r.beginAtoms(a)
	if err != nil {
		return nil, err
	}
	r.coords, r.marks = slices.Clone(positions), opt.Marks
	if err := r.endAtoms(a, axes); err != nil {
		return nil, err
	}
	return r.pattern(ctx)
}
