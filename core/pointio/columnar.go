package pointio

import (
	"context"
	"math"
	"strconv"
	"time"

	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/memory"
)

// column is one of a table that is not text, but holds its values by type.
type column struct {
	name string
	// load returns the first n values.
	load func(n int) (cells, error)
}

// cells are values of a column: numbers, words, or neither if they are of another type.
type cells struct {
	numbers []float64
	words   []string
	// spell, if there is one, appends a value as text: a time, or a whole number that a float64 may round.
	spell func(dst []byte, i int) []byte
	// opaque says that the values can tell frames and labels apart, but are no coordinates, whatever they look like.
	opaque bool
	// unplaced marks the rows that have no position, in the columns of a geometry. It may be nil.
	unplaced []bool
}

func appendWhole(dst []byte, bits uint64, signed bool) []byte {
	if signed {
		return strconv.AppendInt(dst, int64(bits), 10)
	}
	return strconv.AppendUint(dst, bits, 10)
}

// appendDate appends the time that is so many ticks after 1970, in a form that sorts as times do.
func appendDate(dst []byte, count int64, tick time.Duration) []byte {
	t, form := time.Unix(count*int64(tick/time.Second), 0), "2006-01-02 15:04:05.999999999"
	if perSecond := int64(time.Second / tick); perSecond > 1 {
		t = time.Unix(count/perSecond, count%perSecond*int64(tick))
	} else if tick >= 24*time.Hour {
		form = time.DateOnly
	}
	return t.UTC().AppendFormat(dst, form)
}

// numberColumn returns a column of numbers that are at hand.
func numberColumn(name string, values []float64) column {
	return column{name, func(n int) (cells, error) { return cells{numbers: values[:n]}, nil }}
}

// appendCell appends value i as text would hold it.
func (c cells) appendCell(dst []byte, i int) []byte {
	switch {
	case c.spell != nil:
		return c.spell(dst, i)
	case c.words != nil:
		return append(dst, c.words[i]...)
	case c.numbers == nil || math.IsNaN(c.numbers[i]):
		return dst
	case c.numbers[i] == math.Floor(c.numbers[i]) && math.Abs(c.numbers[i]) < 1e18:
		return strconv.AppendInt(dst, int64(c.numbers[i]), 10)
	}
	return strconv.AppendFloat(dst, c.numbers[i], 'g', -1, 64)
}

// columnar reads a table of n rows. Its columns are chosen as those of text are.
func (r *reading) columnar(ctx context.Context, columns []column, n int) error {
	if err := r.takeColumns(ctx, columns, n); err != nil {
		return err
	}
	r.unpack()
	return nil
}

// releaseColumnar hands on the next n rows of a table. The first rows choose its columns.
func (r *reading) releaseColumnar(ctx context.Context, columns []column, n int) error {
	if err := r.takeColumns(ctx, columns, n); err != nil {
		return err
	}
	return r.release(0)
}

// takeColumns reads n rows, up to unpack.
func (r *reading) takeColumns(ctx context.Context, columns []column, n int) error {
	if r.out == nil || !r.out.used {
		t := &layout{notation: notation{mark: '.'}}
		for _, c := range columns {
			t.names = append(t.names, c.name)
		}
		if err := r.chooseColumnar(t, columns, n); err != nil {
			return err
		}
	}
	t := r.table
	width := t.width()
	if err := checkPoints(float64(n), width); err != nil {
		return err
	}
	r.coords = memory.Large[float64](n * width)
	var unplaced []bool
	for slot, c := range t.slots {
		values, err := columns[c].load(n)
		if err := fault.First(err, ctx.Err()); err != nil {
			return err
		}
		if slot == 0 {
			unplaced = values.unplaced
		}
		if slot >= t.numeric() {
			err = r.takeWords(ctx, values, slot)
		} else {
			err = r.takeNumbers(values, slot, unplaced)
		}
		if err != nil {
			return err
		}
	}
	if unplaced != nil {
		placed := r.coords[:0]
		for i := range n {
			if !unplaced[i] {
				placed = append(placed, r.coords[i*width:][:width]...)
			}
		}
		r.coords, r.unplaced = placed, r.unplaced+n-len(placed)/width
	}
	return nil
}

// chooseColumnar is choose, on the first rows written out as text.
func (r *reading) chooseColumnar(t *layout, columns []column, n int) error {
	if len(r.asked()) == 0 && len(columns) <= 3 && filled(t.names) == 0 { // a plain array
		r.begin(t, []int{0, 1, 2}[:len(columns)], noMarks)
		r.guessed = r.Window == nil || r.Window.Dim() != r.dim
		return nil
	}
	const mostCells = 50 * sampleRows
	data := make([]record, min(n, sampleRows, max(enoughRows, mostCells/max(len(columns), 1))))
	for _, c := range columns {
		values, err := c.load(len(data))
		if err != nil {
			return err
		}
		for i := range data {
			cell := string(values.appendCell(nil, i))
			if values.opaque && cell != "" {
				cell = "(" + cell + ")" // so that it passes for no number
			}
			data[i].fields = append(data[i].fields, cell)
		}
	}
	return r.choose(t, data, false)
}

// takeNumbers puts a column's values into a slot of the points, but for the unplaced.
func (r *reading) takeNumbers(values cells, slot int, unplaced []bool) error {
	t := r.table
	width, c := t.width(), t.slots[slot]
	for i := 0; i*width < len(r.coords); i++ {
		v, ok := 0.0, false
		if values.numbers != nil {
			v, ok = values.numbers[i], fault.Finite(values.numbers[i])
		} else if values.words != nil {
			v, ok = t.parse(values.words[i])
		}
		switch {
		case ok:
			r.coords[i*width+slot] = v
		case unplaced != nil && unplaced[i]:
		case values.numbers == nil:
			return fault.Input("%s has no finite value: it holds text, or values of another type; choose numeric columns", r.describe(t.names, c))
		default:
			return fault.Input("row %d: %s has no finite value (%g); correct or remove the row", r.passed()+r.unplaced+i+r.base(), r.describe(t.names, c), v)
		}
	}
	return nil
}

// takeWords puts the codes of a column's values into a slot of the points.
func (r *reading) takeWords(ctx context.Context, values cells, slot int) error {
	t := r.table
	width := t.width()
	if values.numbers == nil && values.words == nil && values.spell == nil && t.slots[slot] == t.marks.label && len(r.coords) > 0 {
		return fault.Input("%s holds neither text nor numbers; choose another for the labels", r.describe(t.names, t.marks.label))
	}
	var cell []byte
	for i := 0; i*width < len(r.coords); i++ {
		cell = values.appendCell(cell[:0], i)
		r.coords[i*width+slot] = r.words.code(cell)
		if i%(1<<16) != 0 {
			continue
		}
		if err := fault.First(ctx.Err(), r.words.check()); err != nil {
			return err
		}
	}
	return nil
}
