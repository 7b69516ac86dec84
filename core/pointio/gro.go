package pointio

import (
	"io"
	"strings"

	"hyperlat/core/internal/fault"
)

// An atom's line in a GRO file has four fields of five characters, and then its numbers.
const groNumbers = 20

var groNames = []string{"resid", "residue", "name", "id", "x", "y", "z"}

// groWidth returns the width of the numbers on an atom's line, which is the
// distance between their decimal points, or 0 if the line is no atom's.
func groWidth(text string) int {
	if len(text) <= groNumbers {
		return 0
	}
	parts := strings.SplitN(text[groNumbers:], ".", 4)
	if len(parts) < 4 || len(parts[0]) != 4 || len(parts[1]) != len(parts[2]) || len(parts[1]) < 5 {
		return 0
	}
	return len(parts[1]) + 1
}

func isGRO(name string, head []string) bool {
	if !isDigits(strings.TrimSpace(head[1])) {
		return false
	}
	isWhole := func(start int) bool { return isDigits(strings.TrimPrefix(span(head[2], start, start+5), "-")) }
	return strings.HasSuffix(name, ".gro") || groWidth(head[2]) > 0 && isWhole(0) && isWhole(15) && !isNumber(span(head[2], 10, 15))
}

// span returns the characters from start up to end, as far as the text goes, without blanks around them.
func span(text string, start, end int) string {
	return strings.TrimSpace(text[min(start, len(text)):min(end, len(text))])
}

// groFrames returns the frames of a GROMACS file: each a title, a count, the atoms and a box.
func groFrames(in *lines) frames {
	return func() (frame, error) {
		if _, err := in.next(); err != nil {
			return frame{}, err
		}
		l, err := in.nextFilled()
		if err != nil {
			return frame{}, err
		}
		a := &atoms{names: groNames, positions: cartesian, species: []string{"name"}}
		a.count, err = atomCount(l)
		return frame{
			read: func(r *reading) error { return r.groAtoms(in, a) },
			skip: func() error {
				if err := fault.First(a.skip(in), a.groBox(in)); err != io.EOF {
					return err
				}
				return nil
			},
		}, err
	}
}

func (r *reading) groAtoms(in *lines, a *atoms) error {
	axes, err := r.beginAtoms(a)
	if err != nil {
		return err
	}
	fields, width := make([]string, len(groNames)), 0
	for found := range a.count {
		l, err := in.next()
		if err == io.EOF {
			return a.cutShort(found, in)
		} else if err != nil {
			return err
		}
		if found == 0 {
			width = groWidth(l.text)
		}
		if width == 0 || len(l.text) < groNumbers+3*width {
			return onLine(l.number, fault.Input("%.60q stands where atom %d of %d should; correct the line, or the number of atoms", l.text, found+1, a.count))
		}
		for c := range 4 {
			fields[c] = span(l.text, 5*c, 5*c+5)
		}
		for axis := range 3 {
			fields[4+axis] = span(l.text, groNumbers+axis*width, groNumbers+(axis+1)*width)
		}
		if err := r.atomFields(fields, l.number); err != nil {
			return err
		}
	}
	if err := a.groBox(in); err == io.EOF {
		r.warn("no box follows the atoms, so the file may be cut short")
	} else if err != nil {
		return err
	}
	return r.endAtoms(a, axes)
}

// groBox reads the line after the atoms: three sides, which six tilts may follow. It returns io.EOF if there is none.
func (a *atoms) groBox(in *lines) error {
	l, err := in.next()
	fields := groBoxFields(l.text)
	if err != nil || len(fields) == 0 {
		return fault.First(err, io.EOF)
	}
	if len(fields) == 3 {
		fields = append(fields, "0", "0", "0", "0", "0", "0")
	}
	v, err := cellNumbers(fields, 9, l.number)
	if err != nil {
		return onLine(l.number, fault.Input("%.60q stands where the box should, as 3 or 9 numbers; correct it, or the number of atoms", l.text))
	}
	a.cell = (&cell{basis: [3][3]float64{{v[0], v[3], v[4]}, {v[5], v[1], v[6]}, {v[7], v[8], v[2]}}, periodic: everyAxis}).orNone()
	return nil
}

// groBoxFields returns the numbers of a box. GROMACS writes them in columns of one width, which large ones fill.
func groBoxFields(text string) []string {
	text = strings.TrimRight(text, " \t")
	fields, count := strings.Fields(text), strings.Count(text, ".")
	if count <= len(fields) || len(text)%count != 0 {
		return fields
	}
	var columns []string
	for width, mark := len(text)/count, strings.IndexByte(text, '.'); text != ""; text = text[width:] {
		if mark >= width || text[mark] != '.' {
			return fields
		}
		columns = append(columns, span(text, 0, width))
	}
	return columns
}
