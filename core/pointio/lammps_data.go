package pointio

import (
	"context"
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/floats"

	"hyperlat/core/internal/fault"
)

var (
	dataCount = lazily(`^\s*\d+\s+atoms\s*(#|$)`)
	// A short file of such a name may end before its box.
	dataName = lazily(`\.(data|lmp)$`)
	dataBox  = lazily(`\s(xlo\s+xhi|avec)\s*(#|$)`)
)

func isLAMMPSData(name string, head []string) bool {
	return slices.ContainsFunc(head, dataCount().MatchString) && (slices.ContainsFunc(head, dataBox().MatchString) || dataName().MatchString(name) && head[len(head)-1] == "")
}

// atomStyles has the columns of the section Atoms in LAMMPS's styles. Three image flags may follow them.
var atomStyles = map[string]string{
	"atomic":       "id type x y z",
	"charge":       "id type q x y z",
	"bond":         "id mol type x y z",
	"angle":        "id mol type x y z",
	"molecular":    "id mol type x y z",
	"full":         "id mol type q x y z",
	"sphere":       "id type diameter density x y z",
	"bpm/sphere":   "id mol type diameter density x y z",
	"ellipsoid":    "id type ellipsoidflag density x y z",
	"body":         "id type bodyflag mass x y z",
	"peri":         "id type volume density x y z",
	"line":         "id mol type lineflag density x y z",
	"tri":          "id mol type triangleflag density x y z",
	"dipole":       "id type q x y z mux muy muz",
	"spin":         "id type x y z spx spy spz sp",
	"electron":     "id type q espin eradius x y z",
	"sph":          "id type rho esph cv x y z",
	"dpd":          "id type theta x y z",
	"edpd":         "id type edpd_temp edpd_cv x y z",
	"mdpd":         "id type rho x y z",
	"meso":         "id type rho e cv x y z",
	"rheo":         "id type status rho x y z",
	"rheo/thermal": "id type status rho energy x y z",
	"amoeba":       "id mol type q x y z",
	"apip":         "id type x y z",
	"oxdna":        "id type x y z",
	"template":     "id mol template_index template_atom type x y z",
	"dielectric":   "id mol type q x y z mux muy muz area ed em epsilon curvature",
	"smd":          "id type mol volume mass kradius cradius x0 y0 z0 x y z",
	"wavepacket":   "id type q espin eradius etag cs_re cs_im x y z",
	// Any number of columns follow in these.
	"hybrid": "id type x y z",
	"tdpd":   "id type x y z",
}

// dataFile is what a LAMMPS data file says above its atoms.
type dataFile struct {
	count, types int
	cell         cell
	// The names of the types, from the section Atom Type Labels and from comments on the masses.
	labels, elements map[string]string
	style            string
}

// lammpsData returns the one frame of a LAMMPS data file. That does not say which
// sides are periodic, so all are, as by default in LAMMPS.
func lammpsData(ctx context.Context, in *lines) frames {
	done := false
	return func() (frame, error) {
		if done {
			return frame{}, io.EOF
		}
		done = true
		return frame{skip: func() error { return nil }, read: func(r *reading) error { return r.dataAtoms(ctx, in) }}, nil
	}
}

func (r *reading) dataAtoms(ctx context.Context, in *lines) error {
	d, err := readDataHeader(in)
	if err != nil {
		return err
	}
	first, err := in.nextFilled()
	for err == nil && isComment([]byte(first.text)) {
		first, err = in.nextFilled()
	}
	if err != nil {
		return cutShort(err)
	}
	in.unread([]byte(first.text+"\n"), first.number)
	a := &atoms{count: d.count, loose: true, positions: cartesian, species: []string{"type"}, cell: &d.cell}
	head, err := in.ahead(min(d.count, sampleRows))
	if err != nil {
		return err
	}
	a.names, err = r.dataColumns(d, head)
	if err != nil {
		return onLine(first.number, err)
	}
	if r.Label == "" {
		r.species = d.typeNames()
	}
	if err := r.atomRows(ctx, in, a); err != nil {
		return err
	}
	if r.held != nil {
		r.warn("a LAMMPS data file does not say which sides are periodic, and all were assumed to be; if some are not, give the window")
	}
	after, err := in.nextFilled()
	if err == nil && startsLikeNumber().MatchString(after.text) {
		return onLine(after.number, fault.Input("the atoms go on after the %d announced; correct their number", d.count))
	} else if err == io.EOF {
		return nil
	}
	return err
}

// readDataHeader reads up to the line "Atoms".
func readDataHeader(in *lines) (*dataFile, error) {
	d := &dataFile{labels: map[string]string{}, elements: map[string]string{}}
	d.cell = cell{basis: [3][3]float64{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}, origin: [3]float64{-0.5, -0.5, -0.5}, periodic: everyAxis} // LAMMPS's default
	section := ""
	for title := true; ; title = false {
		l, err := in.next()
		if err == io.EOF {
			return nil, fault.Input(`the LAMMPS data file has no section "Atoms"; it is cut short, or holds no atoms`)
		} else if err != nil {
			return nil, err
		}
		text, comment, _ := strings.Cut(l.text, "#")
		fields, remark := strings.Fields(text), strings.Fields(comment)
		switch {
		case len(fields) == 0 || title && !dataCount().MatchString(text):
		case fields[0] == "Atoms" && len(fields) == 1:
			if len(remark) > 0 {
				d.style = strings.TrimSuffix(remark[0], "/kk")
			}
			return d, nil
		case !startsLikeNumber().MatchString(fields[0]) && !(len(fields) > 1 && isNumber(fields[1])):
			section = strings.Join(fields, " ")
		case section == "":
			err = d.setting(fields, l.number)
		case len(d.labels)+len(d.elements) > mostFields:
		case section == "Atom Type Labels" && len(fields) == 2:
			d.labels[fields[0]] = fields[1]
		case section == "Masses" && len(remark) == 1:
			d.elements[fields[0]] = remark[0]
		}
		if err != nil {
			return nil, err
		}
	}
}

// setting takes a line of the header: some numbers, and a keyword.
func (d *dataFile) setting(fields []string, number int) (err error) {
	values := leading(fields, isNumber)
	c := &d.cell
	var v []float64
	// numbers reads the line's n numbers into v, or else zeros.
	numbers := func(n int) {
		v, err = cellNumbers(values, n, number)
		if err != nil {
			v = make([]float64, n)
		}
	}
	switch keyword := strings.Join(fields[len(values):], " "); keyword {
	case "atoms":
		d.count, err = atomCount(line{fields[0], number})
	case "atom types":
		d.types, _ = strconv.Atoi(fields[0])
	case "xlo xhi", "ylo yhi", "zlo zhi":
		numbers(2)
		axis := keyword[0] - 'x'
		c.origin[axis], c.basis[axis][axis] = v[0], v[1]-v[0]
	case "xy xz yz":
		numbers(3)
		c.basis[1][0], c.basis[2][0], c.basis[2][1] = v[0], v[1], v[2]
	case "avec", "bvec", "cvec":
		numbers(3)
		c.basis[keyword[0]-'a'] = [3]float64(v)
	case "abc origin":
		numbers(3)
		c.origin = [3]float64(v)
	}
	return err
}

// typeNames returns the name of each type, or nil unless each has one of its own.
func (d *dataFile) typeNames() map[string]string {
	for _, names := range []map[string]string{d.labels, d.elements} {
		different := slices.Compact(slices.Sorted(maps.Values(names)))
		if len(different) == d.types {
			return names
		}
	}
	return nil
}

// dataColumns returns the names of the atoms' columns: those of the style that the
// file names, or else of the first common style that its first rows could have.
func (r *reading) dataColumns(d *dataFile, head []string) ([]string, error) {
	var rows [][]string
	for _, text := range head {
		text, _, _ = strings.Cut(text, "#")
		if fields := strings.Fields(text); len(fields) > 0 {
			rows = append(rows, fields)
		}
	}
	hinted := strings.Fields(atomStyles[d.style])
	if len(hinted) > 0 && (len(rows) == 0 || d.style == "hybrid" || d.style == "tdpd" || len(rows[0]) == len(hinted) || len(rows[0]) == len(hinted)+3) {
		return hinted, nil
	}
	for _, style := range []string{"atomic", "molecular", "charge", "full", "sphere"} {
		names := strings.Fields(atomStyles[style])
		if slices.ContainsFunc(rows, func(row []string) bool { return !d.suits(row, names) }) {
			continue
		}
		if style != "atomic" && d.mayBeHybrid(rows, len(names)) {
			if len(r.Columns) > 0 {
				break
			}
			return nil, fault.Input(`the file names no style, and its rows suit both %s (%s) and hybrid (%s …); name it in the file, as in "Atoms # hybrid"`, style, atomStyles[style], atomStyles["hybrid"])
		}
		if style != "atomic" {
			r.warn(`the atoms were read in the style %s (%s), which suits their rows; if it is another, name it in the file, as in "Atoms # charge"`, style, atomStyles[style])
		}
		return names, nil
	}
	if len(r.Columns) > 0 {
		r.warn("the atoms are in no known style, so the columns were not taken for positions in the file's box")
		return make([]string, len(rows[0])), nil
	}
	return nil, fault.Input(`the atoms have %d columns, in no style that is known; name it in the file, as in "Atoms # full", or choose the coordinates by number with %s`, len(rows[0]), r.option("columns"))
}

// suits reports whether a row could have these columns.
func (d *dataFile) suits(row, names []string) bool {
	isWhole := func(field string) bool { return isDigits(strings.TrimPrefix(field, "-")) }
	if len(row) != len(names) && (len(row) != len(names)+3 || len(leading(row[len(names):], isWhole)) != 3) {
		return false
	}
	kind := row[slices.Index(names, "type")]
	number, err := strconv.Atoi(kind)
	isType := err == nil && number >= 1 && (number <= d.types || d.types == 0) || len(d.labels) > 0 && !isNumber(kind)
	return isType && (names[1] != "mol" || isWhole(row[1]))
}

// mayBeHybrid reports whether the rows would fit the box better with x, y and z after the
// type, as the style hybrid has them, than as the last three of so many columns.
func (d *dataFile) mayBeHybrid(rows [][]string, columns int) bool {
	// place returns whether the three columns from first on are in the box, and the share of each edge that they span.
	place := func(first int) (inside bool, spans [3]float64) {
		var coords []float64
		for _, row := range rows {
			x, err := cellNumbers(row[first:first+3], 3, 0)
			if err != nil {
				return false, spans
			}
			coords = append(coords, x...)
		}
		const margin = 0.1 // of an edge; atoms that are written between two wrappings lie a little outside
		low, high, ok := d.cell.reach(coords, []int{0, 1, 2})
		floats.SubTo(spans[:], high[:], low[:])
		return ok && slices.Min(low[:]) >= -margin && slices.Max(high[:]) <= 1+margin, spans
	}
	hybrid := strings.Fields(atomStyles["hybrid"])
	if slices.ContainsFunc(rows, func(row []string) bool { return !d.suits(row[:len(hybrid)], hybrid) }) {
		return false
	}
	// Only hybrid has a coordinate in the third column, and only the other style in its last.
	early, earlySpans := place(2)
	late, lateSpans := place(columns - 3)
	return early && (!late || earlySpans[0] > lateSpans[2])
}
