package pointio

import (
	"context"
	"io"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"hyperlat/core/internal/fault"
	"hyperlat/core/pattern"
)

var (
	poscarMode = lazily(`(?i)^\s*(s(el\w*)?|d(ir\w*)?|frac\w*|[ck](ar\w*)?)(\s|$)`)
	element    = lazily(`^[A-Z][a-z]?$`)
	// An element, which its potential may follow, as in Fe_pv/1f2c.
	poscarSpecies = lazily(`^[A-Z][a-z]?([_/]\S*)?$`)
	// The names that VASP and others give to these files, in lower case.
	poscarName = lazily(`(^|[/\\])(poscar|contcar|xdatcar)[^/\\]*$|\.(vasp|poscar)$`)
)

// poscarFields returns the fields of a line of VASP's, without its comment.
func poscarFields(text string) []string {
	if at := strings.IndexAny(text, "!#"); at >= 0 {
		text = text[:at]
	}
	return strings.Fields(text)
}

// leading returns the fields at the start that are of a kind.
func leading(fields []string, is func(string) bool) []string {
	end := slices.IndexFunc(fields, func(field string) bool { return !is(field) })
	if end < 0 {
		return fields
	}
	return fields[:end]
}

// poscarHead is how many lines are searched for a header, whose species stand twenty to a line.
const poscarHead = 64

func poscarNumbers(text string) int { return len(leading(poscarFields(text), isNumber)) }

// isPOSCAR reports whether the first lines are a title, a scale, three edges, the counts
// with or without names above them, and the kind of coordinates. Any word or none may give
// that kind, so an unusual one needs the file's name or the species to vouch for it.
func isPOSCAR(name string, head []string) bool {
	scale := poscarNumbers(head[1])
	named := scale == 1 && poscarName().MatchString(name) && !slices.Contains([]string{".csv", ".tsv", ".xyz"}, filepath.Ext(name))
	if named && (poscarNumbers(head[2]) == 3 || head[3] == "") {
		return true // It may end within its header.
	}
	if scale != 1 && scale != 3 || slices.ContainsFunc(head[2:5], func(text string) bool { return poscarNumbers(text) != 3 }) {
		return false
	}
	var names, counts []string
	at := 5
	for ; at < len(head)-1 && len(poscarFields(head[at])) > 0 && poscarNumbers(head[at]) == 0; at++ {
		names = append(names, poscarFields(head[at])...)
	}
	for ; at < len(head)-1 && isCounts(head[at]) && (names != nil || counts == nil); at++ {
		counts = append(counts, leading(poscarFields(head[at]), isDigits)...)
	}
	vouched := len(names) == len(counts) && len(leading(names, poscarSpecies().MatchString)) == len(names)
	return counts != nil && (poscarMode().MatchString(head[at]) || vouched && poscarNumbers(head[at]) == 0)
}

// isCounts reports whether a line starts with whole numbers, and with no others.
func isCounts(text string) bool {
	n := poscarNumbers(text)
	return n > 0 && len(leading(poscarFields(text), isDigits)) == n
}

// poscar is the header of a POSCAR, CONTCAR or XDATCAR file.
type poscar struct {
	cell    cell
	scale   [3]float64 // of Cartesian coordinates
	species []string
	counts  []int
}

// poscarFrames returns the frames of such a file. An XDATCAR repeats the kind of
// coordinates before each, or the whole header if the cell changes.
func poscarFrames(ctx context.Context, in *lines) frames {
	var header *poscar
	trajectory := true
	return func() (frame, error) {
		head, err := in.ahead(poscarHead)
		if err != nil {
			return frame{}, err
		}
		repeats := header == nil || isPOSCAR("", head)
		if !repeats && (!trajectory || strings.TrimSpace(strings.Join(head, "")) == "") { // Velocities may follow one structure.
			return frame{}, io.EOF
		}
		mode, err := in.next()
		if err == nil && (repeats || poscarNumbers(head[1]) != 3) {
			header, mode, err = readPOSCAR(in, mode.text)
		}
		if err != nil {
			return frame{}, err
		}
		// Before VASP 5.3, a blank line stood above each frame.
		base := filepath.Base(in.name)
		trajectory = strings.Contains(mode.text, "onfig") ||
			strings.TrimSpace(mode.text) == "" && !strings.Contains(base, "poscar") && !strings.Contains(base, "contcar")
		return header.frame(ctx, in, mode.text), nil
	}
}

// readPOSCAR reads a header after its title, and the line that gives the kind of coordinates.
func readPOSCAR(in *lines, title string) (h *poscar, mode line, err error) {
	// next returns the next line's fields, and leaves any error in err.
	next := func() []string {
		if err == nil {
			mode, err = in.next()
		}
		if err == io.EOF {
			err = fault.Input("the file ends on line %d, within a header; it is cut short", mode.number-1)
		}
		return poscarFields(mode.text)
	}
	h = &poscar{cell: cell{periodic: everyAxis}}
	var rows [4][]float64
	for i := range rows {
		fields, n := leading(next(), isNumber), 3
		if i == 0 && len(fields) != 3 {
			n = 1
		}
		if err == nil {
			rows[i], err = cellNumbers(fields, n, mode.number)
		}
	}
	if err != nil {
		return nil, mode, err
	}
	h.setCell(rows[0], rows[1:])
	var names, counts []string
	for next(); err == nil && len(poscarFields(mode.text)) > 0 && poscarNumbers(mode.text) == 0; next() {
		names = append(names, poscarFields(mode.text)...)
	}
	number, named := mode.number, names != nil
	for ; err == nil && isCounts(mode.text); next() {
		counts = append(counts, leading(poscarFields(mode.text), isDigits)...)
	}
	if !named {
		names = strings.Fields(title)
	}
	if err == nil {
		err = h.setSpecies(names, counts, named, number)
	}
	if kind := poscarFields(mode.text); len(kind) > 0 && kind[0][0]|0x20 == 's' { // selective dynamics
		next()
	}
	return h, mode, err
}

// setCell scales the edges: by one factor, by one for each axis, or to the volume −scale.
func (h *poscar) setCell(scale []float64, edges [][]float64) {
	if len(scale) == 1 && scale[0] < 0 {
		scale[0] = math.Cbrt(-scale[0] / math.Abs(mat.Det(mat.NewDense(3, 3, slices.Concat(edges...)))))
	}
	h.scale = [3]float64(slices.Repeat(scale, 3))
	for i, edge := range edges {
		floats.MulTo(h.cell.basis[i][:], edge, h.scale[:])
	}
}

// setSpecies takes the counts on line number. Unless they are named, the names
// are the title's words if those are elements, and otherwise numbers.
func (h *poscar) setSpecies(names, counts []string, named bool, number int) error {
	if len(counts) == 0 || named && len(names) < len(counts) {
		return onLine(number, fault.Input("%d species have %d counts here; correct the file", len(names), len(counts)))
	}
	named = named || len(leading(names, element().MatchString)) == len(counts)
	total := 0.0
	for i, text := range counts {
		count, _ := strconv.Atoi(text) // the largest int, if it is too large
		name := strconv.Itoa(i + 1)
		if named {
			name, _, _ = strings.Cut(strings.ReplaceAll(names[i], "/", "_"), "_") // the potential, as in Fe_pv/1f2c
		}
		h.species, h.counts, total = append(h.species, name), append(h.counts, count), total+float64(count)
	}
	return checkPoints(total, 4)
}

// frame returns the atoms that follow the line with their kind of coordinates.
func (h *poscar) frame(ctx context.Context, in *lines, mode string) frame {
	a := &atoms{names: axisNames, loose: true, positions: cartesian, cell: &h.cell}
	for _, count := range h.counts {
		a.count += count
	}
	direct := strings.IndexAny(strings.TrimSpace(mode), "cCkK") != 0
	if direct {
		a.scaled = axisNames
	}
	return frame{skip: func() error { return a.skip(in) }, read: func(r *reading) error {
		axes, err := r.atomValues(ctx, in, a)
		if err != nil {
			return err
		}
		for axis := range 3 {
			for i := axis; i < len(r.coords) && !direct; i += r.table.width() {
				r.coords[i] *= h.scale[axis]
			}
		}
		if err := r.endAtoms(a, axes); err != nil || r.Label != "" {
			return err
		}
		kinds := pattern.NewLabels(h.species)
		r.marks.Labels = pattern.Labels{Names: kinds.Names, Codes: make([]int32, 0, a.count)}
		for i, count := range h.counts {
			r.marks.Labels.Codes = append(r.marks.Labels.Codes, slices.Repeat(kinds.Codes[i:i+1], count)...)
		}
		return nil
	}}
}
