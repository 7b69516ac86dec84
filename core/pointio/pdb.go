package pointio

import (
	"bytes"
	"io"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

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
	return strings.HasPrefix(text, "ATOM") || strings.HasPrefix(text, "HETATM")
}

// pdbFile is a PDB file being read.
type pdbFile struct {
	in         *lines
	cell       *cell
	spaceGroup string
	// turned says that a SCALEn record does not suit the cell in its standard orientation.
	turned bool
	// inModel says that a MODEL has had no ENDMDL yet.
	inModel bool
	// leads says that a cell has come before its atoms, and trails that one has come after them.
	leads, trails bool
	// doubt is that about the end of the last model, if there is one.
	doubt string
}

// pdbFrames returns the models of a PDB file. A cell holds until the next.
func pdbFrames(in *lines) frames {
	f := &pdbFile{in: in}
	return func() (frame, error) {
		for {
			l, err := in.next()
			switch {
			case err == io.EOF && f.inModel:
				err = fault.Input("the file ends on line %d, in a model that has no atoms yet; it is cut short", l.number-1)
			case strings.HasPrefix(l.text, "CRYST1"):
				f.leads, err = true, f.setCell(l)
			case strings.HasPrefix(l.text, "SCALE"):
				f.checkScale(l.text)
			case strings.HasPrefix(l.text, "MODEL "), strings.HasPrefix(l.text, "END"):
				f.inModel = l.text[0] == 'M'
			case isPDBAtom(l.text):
				return frame{
					read: func(r *reading) error { return f.read(r, l) },
					skip: func() error { return f.eachAtom(l, func(line) error { return nil }) },
				}, nil
			}
			if err != nil {
				return frame{}, err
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
	f.cell, f.spaceGroup, f.turned = nil, "", false
	if slices.Max(v[:3]) > 1 { // A cube of side 1 or 0 stands for no cell.
		f.cell, f.spaceGroup = cellOfAngles(v[:3], v[3:]), span(l.text, 55, 66)
	}
	return nil
}

// checkScale notes a SCALEn record that does not take edge n to 1 and the others to 0.
// Its shift only moves the origin of a periodic cell, and so changes no distance.
func (f *pdbFile) checkScale(text string) {
	row, err := cellNumbers([]string{span(text, 10, 20), span(text, 20, 30), span(text, 30, 40)}, 3, 0)
	if f.cell == nil || err != nil {
		return
	}
	for i, edge := range f.cell.basis {
		product := floats.Dot(row, edge[:])
		if int(text[5]) == '1'+i {
			product--
		}
		// CRYST1 rounds lengths to 0.001 and angles to 0.01°, and SCALEn has six decimals.
		slack := (1e-3*floats.Norm(row, 2) + 1e-6) * floats.Norm(edge[:], 2)
		f.turned = f.turned || math.Abs(product) > slack
	}
}

// eachAtom calls visit on the atoms of a model, from its first. It then has the model's cell.
func (f *pdbFile) eachAtom(first line, visit func(line) error) error {
	f.doubt = ""
	// listed says that a record has come that follows all atoms, and closed that ENDMDL has.
	listed, closed, found := false, false, false
	err := visit(first)
	for err == nil && !(closed && f.leads) {
		if err := f.in.fill(); err != nil {
			return err
		}
		if f.startsNext(closed || found) {
			break
		}
		var l line
		l, err = f.in.next()
		switch {
		case isPDBAtom(l.text):
			err = visit(l)
		case strings.HasPrefix(l.text, "CRYST1"):
			f.trails, found, err = !f.leads, true, f.setCell(l)
		case strings.HasPrefix(l.text, "SCALE"):
			f.checkScale(l.text)
		case strings.HasPrefix(l.text, "CONECT"), strings.HasPrefix(l.text, "MASTER"):
			listed = true
		case strings.HasPrefix(l.text, "END"):
			closed = true
			f.in.unended = f.in.unended && len(f.in.ready) > 0 // Such a line has no value to lose.
			if !strings.HasPrefix(l.text, "ENDMDL") {
				err = io.EOF // of this entry
			}
		}
	}
	f.inModel = false
	switch {
	case err != nil && err != io.EOF:
		return err
	case err == io.EOF && !closed && !listed:
		f.doubt = "the file ends without END or ENDMDL, so it may be cut short, and its last model may lack atoms"
	case f.trails && !f.leads && !found:
		f.doubt = "no CRYST1 follows this model as it does those before, so the last one was used; the file may be cut short"
	}
	return nil
}

// startsNext reports whether the next line belongs to the model after the one being read, whose atoms may have ended.
func (f *pdbFile) startsNext(ended bool) bool {
	begins := func(record string) bool { return bytes.HasPrefix(f.in.ready, []byte(record)) }
	return begins("MODEL ") || ended && (begins("ATOM") || begins("HETATM")) || f.leads && !f.inModel && begins("CRYST1")
}

// alternatives keeps the first place of each atom that has several, and the first kind of each residue.
type alternatives struct {
	first  map[string]string
	others int
}

// keeps reports whether an atom's record is one to read.
func (a *alternatives) keeps(text string) bool {
	place := span(text, 16, 17)
	if place == "" {
		return true
	}
	residue := text[21:27] // its chain, number and insertion code
	for _, choice := range [][2]string{{residue, text[17:21]}, {residue + text[12:16], place}} {
		if first, seen := a.first[choice[0]]; !seen {
			a.first[choice[0]] = choice[1]
		} else if first != choice[1] {
			a.others++
			return false
		}
	}
	return true
}

// read reads a model. Its labels are the elements, or the atoms' names where those are missing.
func (f *pdbFile) read(r *reading, first line) error {
	a := &atoms{names: pdbNames, positions: cartesian, species: []string{"element"}}
	axes, err := r.beginAtoms(a)
	if err != nil {
		return err
	}
	const elementField, nameField = 3, 4
	fields, places := make([]string, len(pdbNames)), alternatives{first: map[string]string{}}
	err = f.eachAtom(first, func(l line) error {
		if len(l.text) < pdbSpans[2][1] {
			return onLine(l.number, fault.Input("the atom's record ends before column %d, where z should end; correct it", pdbSpans[2][1]))
		}
		if !places.keeps(l.text) {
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
	if group := strings.ReplaceAll(f.spaceGroup, " ", ""); group != "" && group != "P1" && !strings.HasPrefix(f.spaceGroup, "P 1  ") {
		r.warn("the space group is %q, so the file holds only a part of the cell's atoms; expand it to P 1 first, as with gemmi or ASE", f.spaceGroup)
	}
	if f.turned && r.Window == nil {
		r.warn("the SCALE records give another cell than CRYST1 does in its standard orientation, and CRYST1 was used; if they are right, give the window, a periodic cell whose edges are the columns of their matrix's inverse")
	}
	if places.others > 0 {
		r.warn("of atoms with alternative places, only the first place of each was read; %d records of other places were passed over", places.others)
	}
	if f.doubt != "" {
		r.warn("%s", f.doubt)
	}
	a.cell = f.cell
	return r.endAtoms(a, axes)
}
