package pointio

import (
	"context"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/memory"
	"hyperlat/core/pattern"
	"hyperlat/core/window"
)

const npyMagic = "\x93NUMPY"

var (
	npyType   = lazily(`'descr':\s*(?:'([^']*)'|\[(.*)\])`)
	npyField  = lazily(`^\s*\('([^']*)',\s*'([^']*)'\),?`)
	npyScalar = lazily(`^[<>|=](f[48]|[iu][1248]|b1|[SUV]\d{1,4})$`)
	npyShape  = lazily(`'shape':\s*\(([\d\s,L]*)\)`)
	npyOrder  = lazily(`'fortran_order':\s*(True|False)`)
)

// scalar is a type of NumPy's, and its place in an element of the array.
type scalar struct {
	kind         byte
	big          bool
	size, offset int
}

func (s scalar) numeric() bool { return s.kind >= 'a' }

func (s scalar) value(element []byte) float64 {
	var raw [8]byte
	if copy(raw[:], element[s.offset:s.offset+s.size]); s.big {
		slices.Reverse(raw[:s.size])
	}
	word, spare := binary.LittleEndian.Uint64(raw[:]), 64-8*s.size
	switch {
	case s.kind == 'f' && s.size == 8:
		return math.Float64frombits(word)
	case s.kind == 'f':
		return float64(math.Float32frombits(uint32(word)))
	case s.kind == 'i':
		return float64(int64(word<<spare) >> spare)
	}
	return float64(word)
}

// array is the header of a .npy file.
type array struct {
	shape   []int
	count   int // of elements
	fortran bool
	fields  []scalar
	names   []string // of the fields, if the array is structured
	size    int      // of an element
}

func readArrayHeader(s *source) (*array, error) {
	start := make([]byte, 12)
	if _, err := io.ReadFull(s, start[:10]); err != nil || string(start[:6]) != npyMagic || start[6] < 1 || start[6] > 3 {
		return nil, fault.Input("the file is not in version 1, 2 or 3 of the .npy format; write it with numpy.save")
	}
	if start[6] > 1 {
		if _, err := io.ReadFull(s, start[10:]); err != nil {
			return nil, err
		}
	}
	header, err := io.ReadAll(io.LimitReader(s, min(int64(binary.LittleEndian.Uint32(start[8:])), maxLine)))
	if err != nil {
		return nil, err
	}
	text := decode(header)
	kind, shape, order := npyType().FindStringSubmatch(text), npyShape().FindStringSubmatch(text), npyOrder().FindStringSubmatch(text)
	if kind == nil || shape == nil || order == nil {
		return nil, fault.Input("the .npy header is damaged (%.80q); write the file again with numpy.save", text)
	}
	a, types, rest := &array{fortran: order[1] == "True"}, []string{kind[1]}, kind[2]
	for field := npyField().FindStringSubmatch(rest); field != nil; field = npyField().FindStringSubmatch(rest) {
		types, a.names, rest = append(types[:len(a.names)], field[2]), append(a.names, field[1]), rest[len(field[0]):]
	}
	for _, t := range types {
		if !npyScalar().MatchString(t) || rest != "" || a.size > maxLine || a.names == nil && t[1] < 'a' {
			return nil, fault.Input("the array's type is %.60s; save it as float64, float32 or integers, as with astype(float)", kind[1]+kind[2])
		}
		size, _ := strconv.Atoi(t[2:])
		if t[1] == 'U' {
			size *= 4
		}
		a.fields, a.size = append(a.fields, scalar{t[1], t[0] == '>', size, a.size}), a.size+size
	}
	count := 1.0
	for _, side := range strings.FieldsFunc(shape[1], func(r rune) bool { return r < '0' || r > '9' }) {
		n, _ := strconv.Atoi(side) // the largest int, if it is too large
		a.shape, count = append(a.shape, n), count*float64(n)
	}
	if bytes := count * float64(a.size); !(bytes <= maxBytes) || a.size == 0 || s.size > 0 && bytes > 1100*float64(s.size) {
		return nil, fault.Input("the array's shape, (%.60s), is more than the file can hold or the limit of %d GiB; the file is cut short or damaged", shape[1], maxBytes>>30)
	}
	a.count = int(count)
	return a, nil
}

// each calls visit on the elements in the file's order.
func (a *array) each(s *source, visit func(i int, element []byte)) error {
	step := max(1, min(a.count, 1<<18/a.size))
	buffer := make([]byte, step*a.size)
	for i := 0; i < a.count; i += step {
		n := min(step, a.count-i)
		if _, err := io.ReadFull(s, buffer[:n*a.size]); err != nil {
			return err
		}
		for k := range n {
			visit(i+k, buffer[k*a.size:])
		}
	}
	return nil
}

// npy reads an array with a point to a row, or a structured one with a point to an element.
func (r *reading) npy(s *source) error {
	a, err := readArrayHeader(s)
	if err != nil {
		return err
	}
	names := a.names
	switch {
	case len(a.shape) == 1 && names == nil:
		names = make([]string, 1)
	case len(a.shape) == 2 && names == nil && a.shape[1] > 0 && (a.shape[1] <= 10 || a.shape[1] <= 10000 && (a.shape[0] > 3 || len(r.Columns) > 0)):
		names = make([]string, a.shape[1])
	case len(a.shape) != 1:
		return fault.Input("the array has the shape %v; save a point to a row, transposing the array if its rows are the axes", a.shape)
	}
	columns, err := r.arrayColumns(a, names)
	if err != nil {
		return err
	}
	n, d := a.shape[0], len(columns)
	if err := checkPoints(float64(n), d); err != nil {
		return err
	}
	r.dim, r.coords = d, make([]float64, n*d)
	row, column := 0, 0
	err = a.each(s, func(_ int, element []byte) {
		for axis, c := range columns {
			if a.names != nil {
				r.coords[row*d+axis] = a.fields[c].value(element)
			} else if c == column {
				r.coords[row*d+axis] = a.fields[0].value(element)
			}
		}
		if a.names != nil || a.fortran {
			if row++; row == n {
				row, column = 0, column+1
			}
		} else if column++; column == len(names) {
			row, column = row+1, 0
		}
	})
	if i := slices.IndexFunc(r.coords, func(v float64) bool { return !fault.Finite(v) }); err == nil && i >= 0 {
		return fault.Input("row %d: %s has no finite value (%g); correct or remove the row", i/d+r.base(), r.describe(names, columns[i%d]), r.coords[i])
	}
	return err
}

func (r *reading) arrayColumns(a *array, names []string) (columns []int, err error) {
	var numeric []int
	for c := range names {
		if a.names == nil || a.fields[c].numeric() {
			numeric = append(numeric, c)
		}
	}
	likely := numeric
	switch {
	case len(r.Columns) > 0:
		columns, err = r.resolve(names)
	case a.names != nil:
		columns, likely = byName(names, numeric)
	case len(names) <= 3:
		columns = numeric
	}
	if err == nil && columns == nil {
		err = r.ambiguous(names, nil, likely)
	}
	for _, c := range columns {
		if !slices.Contains(numeric, c) {
			return nil, fault.Input("%s holds text; choose numeric columns", r.describe(names, c))
		}
	}
	return columns, err
}

// ReadMask returns the window made of the voxels that are not zero in a .npy
// array, whose first axis is x. Spacing and origin are those of window.NewMask.
func ReadMask(ctx context.Context, path string, spacing, origin []float64) (w window.Window, err error) {
	err = withSource(ctx, path, func(s *source) error {
		w, err = readMask(s, spacing, origin)
		return err
	})
	return w, err
}

func readMask(s *source, spacing, origin []float64) (window.Window, error) {
	a, err := readArrayHeader(s)
	if err != nil {
		return nil, err
	}
	if a.names != nil {
		return nil, fault.Input("the array is structured; save the mask as booleans")
	}
	if err := fault.First(fault.Dim(len(a.shape)), memory.Check(2*float64(a.count), "the mask")); err != nil {
		return nil, err
	}
	inside := make([]bool, a.count)
	err = a.each(s, func(i int, element []byte) {
		if rest := i; a.fortran {
			i = 0
			for _, side := range a.shape {
				i, rest = i*side+rest%side, rest/side
			}
		}
		inside[i] = math.Abs(a.fields[0].value(element)) > 0
	})
	if err != nil {
		return nil, err
	}
	return window.NewMask(inside, a.shape, spacing, origin)
}

func writeNPY(ctx context.Context, w io.Writer, p *pattern.Pattern) error {
	// The data start at byte 128, as the format asks for a multiple of 64.
	header := fmt.Sprintf("{'descr': '<f8', 'fortran_order': False, 'shape': (%d, %d), }", p.Len(), p.Dim())
	if _, err := fmt.Fprintf(w, "%s\x01\x00\x76\x00%-117s\n", npyMagic, header); err != nil {
		return err
	}
	for coords := range slices.Chunk(p.Coords(), batch) {
		if err := fault.First(ctx.Err(), binary.Write(w, binary.LittleEndian, coords)); err != nil {
			return err
		}
	}
	return nil
}
