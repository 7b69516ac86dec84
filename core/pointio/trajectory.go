package pointio

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"

	"hyperlat/core/internal/fault"
	"hyperlat/core/window"
)

// frame is the header of one configuration in a simulation's output.
type frame struct {
	count int
	names []string
	// positions lists the sets of columns that hold x, y and z, the best first.
	positions [][3]string
	// scaled names the columns that are fractions of the basis vectors.
	scaled []string
	// The cell, if the file has one.
	hasCell  bool
	basis    [3][3]float64
	origin   [3]float64
	periodic [3]bool
}

// frameReader reads the next frame's header, or returns io.EOF if there is none.
type frameReader func(*lines) (*frame, error)

// skipFrames passes over up to most frames, and returns how many there were.
func skipFrames(in *lines, next frameReader, most int) (int, error) {
	for n := range most {
		f, err := next(in)
		if err == io.EOF {
			return n, nil
		} else if err != nil {
			return n, err
		}
		for left := f.count; left > 0; {
			text, _, err := in.block(left)
			if len(text) == 0 {
				return n, fault.First(err, cutShort(f, f.count-left, in))
			}
			left -= bytes.Count(text, []byte{'\n'})
		}
	}
	return most, nil
}

func cutShort(f *frame, found int, in *lines) error {
	return fault.Input("the frame that ends on line %d has %d of the %d atoms that it announces; the file is cut short, or its count is wrong", in.number-1, found, f.count)
}

// frameIndex returns how many frames come before the chosen one.
func (r *reading) frameIndex(ctx context.Context, in *lines, next frameReader) (int, error) {
	switch {
	case r.Frame == nil:
		return 0, nil
	case *r.Frame >= 0:
		return *r.Frame - r.base(), nil
	case in.open == nil:
		return 0, fault.Input("a pipe cannot be read from its end; choose the frame by its number")
	}
	s, err := in.open()
	if err != nil {
		return 0, err
	}
	again, err := newLines(ctx, s)
	if err != nil {
		return 0, err
	}
	total, err := skipFrames(again, next, maxPoints)
	if err == nil && total+*r.Frame < 0 {
		err = r.noFrame(total)
	}
	return total + *r.Frame, err
}

func (r *reading) noFrame(total int) error {
	if r.Frame == nil {
		return fault.Input("the file has no frame of atoms")
	}
	return fault.Input("there is no frame %d: the file has %d, counted from %d, and -1 is the last", *r.Frame, total, r.base())
}

// trajectory reads the chosen frame of an XYZ file or a LAMMPS dump.
func (r *reading) trajectory(ctx context.Context, in *lines, next frameReader) error {
	index, err := r.frameIndex(ctx, in, next)
	if err != nil {
		return err
	}
	before, err := skipFrames(in, next, index)
	if err != nil {
		return err
	}
	f, err := next(in)
	if err == io.EOF {
		return r.noFrame(before)
	} else if err != nil {
		return err
	}
	t := &layout{notation: notation{mark: '.'}, separator: ' ', names: f.names}
	if r.Decimal != "" {
		t.mark = r.Decimal[0]
	}
	axes, err := r.atomColumns(t, f)
	if err != nil {
		return err
	}
	r.dim = len(t.columns)
	if err := checkPoints(float64(f.count), r.dim); err != nil {
		return err
	}
	if _, err := r.rows(ctx, in, t, f.count); err != nil {
		return err
	}
	if found := len(r.coords) / r.dim; found != f.count {
		return cutShort(f, found, in)
	}
	if _, err := next(in); err == nil && r.Frame == nil {
		r.warn("the file has several frames, of which the first was read; choose one, as in %s for the last", r.spell("frame", "-1"))
	} else if errors.Is(err, fault.ErrInput) {
		return fmt.Errorf("after the %d atoms announced: %w", f.count, err)
	} else if err != nil && err != io.EOF {
		return err
	}
	if axes == nil {
		return nil
	}
	return r.place(f, axes, slices.Contains(f.scaled, f.names[t.columns[0]]))
}

// atomColumns sets the columns to read. If those are positions, it returns the
// axes that are wanted of them.
func (r *reading) atomColumns(t *layout, f *frame) (axes []int, err error) {
	var asked []int
	if len(r.Columns) > 0 {
		if asked, err = r.resolve(f.names); err != nil {
			return nil, err
		}
	}
	for _, set := range f.positions {
		t.columns, axes = nil, nil
		for a, name := range set {
			if c := slices.Index(f.names, name); c >= 0 && len(t.columns) == a {
				t.columns, axes = append(t.columns, c), append(axes, a)
			}
		}
		if asked != nil {
			axes = nil
			for _, c := range asked {
				axes = append(axes, slices.Index(t.columns, c))
			}
		}
		if len(t.columns) > 0 && !slices.Contains(axes, -1) {
			return axes, nil
		}
	}
	if t.columns = asked; asked == nil {
		return nil, r.ambiguous(f.names, nil, nil)
	}
	return nil, nil
}

// place turns the positions read into coordinates along the axes, and the
// frame's cell into their window.
func (r *reading) place(f *frame, axes []int, scaled bool) error {
	flat := len(axes) == 3 && len(r.Columns) == 0 && f.count > 1 && (r.Window == nil || r.Window.Dim() == 2)
	for i := 2; flat && i < len(r.coords); i += 3 {
		flat = r.coords[i] == r.coords[2]
	}
	if flat {
		axes = axes[:2]
		r.warn("all atoms have the same z, so the pattern was read as two-dimensional")
	}
	placed := r.coords[:0]
	for read := range slices.Chunk(r.coords, r.dim) {
		var x [3]float64
		if copy(x[:], read); scaled {
			x = f.origin
			for i, fraction := range read {
				for a := range x {
					x[a] += fraction * f.basis[i][a]
				}
			}
		}
		for _, a := range axes {
			placed = append(placed, x[a])
		}
	}
	r.coords, r.dim = placed, len(axes)
	if !f.hasCell || r.Window != nil {
		return nil
	}
	var err error
	r.held, err = f.window(axes, flat || len(r.Columns) == 0)
	return err
}

// window returns the cell seen along the axes. If whole, the atoms do not
// extend along the other axes.
func (f *frame) window(axes []int, whole bool) (window.Window, error) {
	d := len(axes)
	basis, lower, upper, periodic := make([][]float64, d), make([]float64, d), make([]float64, d), make([]bool, d)
	tilted, leans := false, false
	for i, a := range axes {
		lower[i], upper[i], periodic[i] = f.origin[a], f.origin[a]+f.basis[a][a], f.periodic[a]
		for b := range f.basis {
			if slices.Contains(axes, b) {
				tilted = tilted || a != b && f.basis[a][b] != 0
			} else {
				leans = leans || f.basis[b][a] != 0 && !whole
			}
		}
		for _, b := range axes {
			basis[i] = append(basis[i], f.basis[a][b])
		}
	}
	switch {
	case leans:
		return nil, fault.Input("the cell is tilted towards an axis that was left out, so its projection is no window; give the window")
	case !tilted:
		for i := range lower {
			lower[i], upper[i] = min(lower[i], upper[i]), max(lower[i], upper[i])
		}
		return window.NewBox(lower, upper, periodic...)
	case slices.Contains(periodic, false):
		return nil, fault.Input("the cell is tilted but not periodic along every axis, and no window has that shape; give a window inside it, and crop")
	}
	return window.NewCell(basis, lower)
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
