package pointio

import (
	"context"
	"slices"
	"strconv"

	"hyperlat/core/internal/fault"
	"hyperlat/core/pattern"
)

// atoms is the header of one configuration in a simulation's output.
type atoms struct {
	count int
	names []string // of the columns
	loose bool     // whether a row may go on after those
	// later is the columns that may be the positions instead, if that taken for x holds only whole numbers.
	later []int
	// positions lists the sets of columns that hold x, y and z, the best first.
	positions [][3]string
	// scaled names the columns that are fractions of the basis vectors.
	scaled []string
	// species lists the columns that may hold the labels, the best first.
	species []string
	// types names a column of numbered types to read as well, since the elements may be a placeholder.
	types string
	cell  *cell // nil if the file has none
}

var cartesian = [][3]string{{"x", "y", "z"}}

// counted returns the frames of a format whose header gives the number of
// atoms, which follow it one to a line. Header returns io.EOF if there is no more.
func counted(ctx context.Context, in *lines, header func(*lines) (*atoms, error)) frames {
	return func() (frame, error) {
		a, err := header(in)
		if err != nil {
			return frame{}, err
		}
		return frame{
			read: func(r *reading) error { return r.atomRows(ctx, in, a) },
			skip: func() error { return a.skip(in) },
		}, nil
	}
}

func (a *atoms) skip(in *lines) error {
	found, err := in.skip(a.count)
	if err == nil && found < a.count {
		return a.cutShort(found, in)
	}
	return err
}

func (a *atoms) cutShort(found int, in *lines) error {
	return fault.Input("the frame that ends on line %d has %d of the %d atoms that it announces; the file is cut short, or its count is wrong", in.number-1, found, a.count)
}

// atomRows reads the rows of the atoms, with blanks between their fields.
func (r *reading) atomRows(ctx context.Context, in *lines, a *atoms) error {
	axes, err := r.atomValues(ctx, in, a)
	if err != nil {
		return err
	}
	return r.endAtoms(a, axes)
}

// atomValues is atomRows up to endAtoms.
func (r *reading) atomValues(ctx context.Context, in *lines, a *atoms) (axes []int, err error) {
	axes, err = r.beginAtoms(a)
	if err == nil {
		_, err = r.rows(ctx, in, a.count)
	}
	if err == nil && len(r.coords) != a.count*r.table.width() {
		err = a.cutShort(len(r.coords)/r.table.width(), in)
	}
	return axes, err
}

// beginAtoms sets the columns to read. If those are positions, it returns the
// axes that are wanted of them.
func (r *reading) beginAtoms(a *atoms) (axes []int, err error) {
	t := &layout{notation: notation{mark: '.'}, separator: ' ', names: a.names, loose: a.loose}
	if r.Decimal != "" {
		t.mark = r.Decimal[0]
	}
	m, err := r.markColumns(a.names)
	if err != nil {
		return nil, err
	}
	for _, name := range a.species {
		if m.label < 0 {
			m.label = slices.Index(a.names, name)
		}
	}
	if m.label >= 0 && r.Label == "" && a.names[m.label] == "element" && a.types != "" {
		m.frame = slices.Index(a.names, a.types) // A frame of atoms has no other use for that slot.
	} else {
		a.types = ""
	}
	asked, err := r.resolve(a.names, r.Columns)
	if err != nil {
		return nil, err
	}
	columns, axes := a.positionColumns(asked)
	if columns == nil {
		all := make([]int, len(a.names))
		for c := range all {
			all[c] = c
		}
		return nil, r.ambiguous(a.names, nil, all)
	}
	r.begin(t, columns, m)
	return axes, checkPoints(float64(a.count), t.width())
}

// endAtoms turns the positions read into coordinates along the axes, and the
// cell into their window.
func (r *reading) endAtoms(a *atoms, axes []int) (err error) {
	r.unpack()
	if a.types != "" && slices.Equal(r.marks.Labels.Names, []string{"C"}) && len(r.frames.Names) != 1 {
		r.warn("every atom's element is C, which LAMMPS writes unless dump_modify names the elements; if they differ, label them by their types, with %s", r.spell("label", a.types))
	}
	r.frames = pattern.Labels{}
	if axes == nil {
		return nil
	}
	r.warnOfLeadingColumn(a)
	read := r.table.columns
	if err := a.checkKinds(read); err != nil {
		return err
	}
	level := a.cell == nil || a.cell.basis[0][2] == 0 && a.cell.basis[1][2] == 0
	flat := len(axes) == 3 && len(r.Columns) == 0 && level && (r.Window == nil || r.Window.Dim() == 2) && r.constant(2)
	whole := len(r.Columns) == 0 && axes[len(axes)-1] == len(axes)-1
	if flat {
		axes = axes[:2]
		r.warn("all atoms have the same z, so the pattern was read as two-dimensional")
	} else if len(r.Columns) == 0 && !whole {
		r.warn("the file lacks some of the atoms' coordinates, so the pattern is their projection, as by %s", r.spellColumns(a.names, read))
	}
	own := a.cell != nil && r.Window == nil
	if own && !slices.ContainsFunc(read, a.isScaled) {
		a.cell = r.complete(*a.cell, axes)
	}
	r.project(a, axes)
	if own {
		r.enclose(a.cell, axes)
		r.held, err = a.cell.window(axes, whole)
	}
	return err
}

// atomFields reads an atom whose fields have been cut from line number.
func (r *reading) atomFields(fields []string, number int) (err error) {
	if len(r.coords)+r.table.width() > cap(r.coords) {
		err = fault.First(r.reserve(len(r.coords)/r.table.width()+1024, 0), r.words.check())
	}
	if err == nil {
		r.coords, err = r.point(r.coords, &r.words, fields)
	}
	if err != nil {
		return onLine(number, err)
	}
	return nil
}

// atomCount reads a line that holds the number of atoms.
func atomCount(l line) (int, error) {
	n, err := strconv.Atoi(l.text)
	if err != nil || n < 0 {
		return 0, onLine(l.number, fault.Input("%.40q stands where the number of atoms should; correct the file", l.text))
	}
	return n, nil
}

// cellNumbers reads exactly n numbers of a cell's description.
func cellNumbers(fields []string, n, number int) ([]float64, error) {
	values := make([]float64, 0, n)
	for _, field := range fields {
		if v, ok := (notation{mark: '.'}).parse(field); ok {
			values = append(values, v)
		}
	}
	if len(fields) != n || len(values) != n {
		return nil, onLine(number, fault.Input("the cell needs %d finite numbers here, not %.30q; correct the file", n, fields[:min(len(fields), 12)]))
	}
	return values, nil
}
