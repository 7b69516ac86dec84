package pointio

import (
	"cmp"
	"io"
	"slices"
	"strings"

	"hyperlat/core/internal/fault"
)

var (
	pdbRecord = lazily(`^(HEADER|TITLE |COMPND|AUTHOR|REMARK|CRYST1|MODEL |ATOM  |HETATM)`)
	// A cell or an atom, with the decimal points in their columns.
	pdbProof = lazily(`(?m)^(CRYST1.{5}\..{8}\.|(ATOM |HETAT).{29}\..{7}\..{7}\.|HEADER    .{40}\d\d-[A-Z]{3}-\d\d)`)
)

func isPDB(first string, in *lines) bool {
	const searched = 64 << 10
	return (pdbRecord().MatchString(first) || strings.HasSuffix(in.name, ".pdb")) && pdbProof().Match(in.ready[:min(len(in.ready), searched)]) ||
		pdbRecord().MatchString(first) && strings.HasSuffix(in.name, ".pdb")
}

// The fields of an atom's record, and where they stand.
var (
	pdbNames = []string{"x", "y", "z", "element", "name", "residue", "chain", "resid", "occupancy", "bfactor"}
	pdbSpans = [][2]int{{30, 38}, {38, 46}, {46, 54}, {76, 78}, {12, 16}, {17, 21}, {21, 22}, {22, 26}, {54, 60}, {60, 66}}
)

func isPDBAtom(text string) bool {
	return strings.HasPrefix(text, "ATOM ") || strings.HasPrefix(text, "HETATM")
}

// pdbFile is a PDB file being read.
type pdbFile struct {
	in         *lines
	cell       *cell
	spaceGroup string
}

// pdbFrames returns the models of a PDB file. A cell holds until the next.
func pdbFrames(in *lines) frames {
	f := &pdbFile{in: in}
	return func() (frame, error) {
		for {
			l, err := in.next()
			if err == nil && strings.HasPrefix(l.text, "CRYST1") {
				err = f.setCell(l)
			}
			if err != nil {
				return frame{}, err
			}
			if isPDBAtom(l.text) {
				return frame{
					read: func(r *reading) error { return f.read(r, l) },
					skip: func() error { return f.eachAtom(l, func(line) error { return nil }) },
				}, nil
			}
		}
	}
}

func (f *pdbFile) setCell(l line) error {
	var fields []string
	for _, at := range [][2]int{{6, 15}, {15, 24}, {24, 33}, {33, 40}, {40, 47}, {47, 54}} {
		fields = append(fields, span(l.text, at[0], at[1]))
	}
	v, err := cellNumbers(fields, 6, l.number)
	if err != nil {
		return err
	}
	f.cell, f.spaceGroup = nil, ""
	if slices.Max(v[:3]) > 1 { // A cube of side 1 or 0 stands for no cell.
		f.cell, f.spaceGroup = cellOfAngles(v[:3], v[3:]), span(l.text, 55, 66)
	}
	return nil
}

// eachAtom calls visit on the atoms of a model, from its first.
func (f *pdbFile) eachAtom(first line, visit func(line) error) (err error) {
	for l := first; !strings.HasPrefix(l.text, "END") && !strings.HasPrefix(l.text, "MODEL "); {
		if isPDBAtom(l.text) {
			err = visit(l)
		}
		if err == nil {
			l, err = f.in.next()
		}
		if err == io.EOF {
			return nil
		} else if err != nil {
			return err
		}
		if strings.HasPrefix(l.text, "CRYST1") { // that of the next model
			return f.setCell(l)
		}
	}
	return nil
}

// read reads a model. Its labels are the elements, or the atoms' names where those are missing.
func (f *pdbFile) read(r *reading, first line) error {
	a := &atoms{names: pdbNames, positions: cartesian, species: []string{"element"}, cell: f.cell}
	if group := strings.ReplaceAll(f.spaceGroup, " ", ""); group != "" && group != "P1" && !strings.HasPrefix(f.spaceGroup, "P 1  ") {
		r.warn("the space group is %q, so the file holds only a part of the cell's atoms; expand it to P 1 first, as with gemmi or ASE", f.spaceGroup)
	}
	axes, err := r.beginAtoms(a)
	if err != nil {
		return err
	}
	const elementField, nameField = 3, 4
	fields, place, others := make([]string, len(pdbNames)), "", 0
	err = f.eachAtom(first, func(l line) error {
		if len(l.text) < pdbSpans[2][1] {
			return onLine(l.number, fault.Input("the atom's record ends before column %d, where z should end; correct it", pdbSpans[2][1]))
		}
		alternative := span(l.text, 16, 17)
		place = cmp.Or(place, alternative)
		if alternative != "" && alternative != place {
			others++
			return nil
		}
		for c, at := range pdbSpans {
			fields[c] = span(l.text, at[0], at[1])
		}
		switch symbol := fields[elementField]; {
		case symbol == "" || isDigits(symbol): // Old files number their lines there.
			fields[elementField] = fields[nameField]
		case len(symbol) == 2:
			fields[elementField] = symbol[:1] + strings.ToLower(symbol[1:])
		}
		return r.atomFields(fields, l.number)
	})
	if err != nil {
		return err
	}
	if others > 0 {
		r.warn("of atoms with alternative places, only place %q was read; %d records of other places were passed over", place, others)
	}
	return r.endAtoms(a, axes)
}
