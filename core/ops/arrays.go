package ops

import (
	"context"
	"reflect"
	"slices"
	"strconv"

	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/memory"
)

func newDecoder(arrays []Array) (decoder, error) {
	d := decoder{make(map[string]Array, len(arrays)), context.Background()}
	for _, a := range arrays {
		switch a.Data.(type) {
		case []float64, []int64, []bool:
		default:
			return d, fault.Input("the array %q holds %T; it must hold float64, int64 or bool", a.Name, a.Data)
		}
		size := 1.0
		for _, n := range a.Shape {
			size *= float64(n)
		}
		if n := reflect.ValueOf(a.Data).Len(); len(a.Shape) == 0 || slices.Min(a.Shape) < 0 || size != float64(n) {
			return d, fault.Input("the array %q has %d values but the shape %v", a.Name, n, a.Shape)
		}
		if _, twice := d.arrays[a.Name]; twice {
			return d, fault.Input("two arrays are named %q; give each its own name", a.Name)
		}
		d.arrays[a.Name] = a
	}
	return d, nil
}

// array returns the array that node refers to, or one without data if node is
// no reference.
func (d decoder) array(node any) (Array, error) {
	object, _ := node.(map[string]any)
	name, ok := object["$array"].(string)
	a, found := d.arrays[name]
	if !ok {
		return Array{}, nil
	} else if !found {
		return a, fault.Input("the options refer to the array %q, which was not passed", name)
	}
	return a, nil
}

// sequence decodes a list, an array or a single value into a slice. It copies,
// so that nothing in core outlives the caller's memory.
func (d decoder) sequence(v reflect.Value, node any, path string) error {
	a, err := d.array(node)
	if err != nil {
		return err
	}
	if a.Data != nil {
		return fromArray(v, reflect.ValueOf(a.Data), a.Shape, path)
	}
	items, ok := node.([]any)
	if !ok {
		items = []any{node}
	}
	if err := resize(v, len(items), path); err != nil {
		return err
	}
	for i, item := range items {
		name := path
		if ok {
			name = path + "[" + strconv.Itoa(i) + "]"
		}
		if err := d.value(v.Index(i), item, name); err != nil {
			return err
		}
	}
	return nil
}

func resize(v reflect.Value, n int, path string) error {
	if v.Kind() == reflect.Array {
		if v.Len() != n {
			return fault.Input("%s has %d values; it must have %d", path, n, v.Len())
		}
		return nil
	}
	if err := memory.Check(float64(n)*float64(v.Type().Elem().Size()), path); err != nil {
		return err
	}
	v.Set(reflect.MakeSlice(v.Type(), n, n))
	return nil
}

func fromArray(v, data reflect.Value, shape []int, path string) error {
	n := data.Len()
	if v.Type().Elem().Kind() == reflect.Slice {
		if len(shape) < 2 {
			return fault.Input("%s has the shape %v; it must be a table with rows", path, shape)
		}
		err := resize(v, shape[0], path)
		for i := 0; i < shape[0] && err == nil; i++ {
			err = fromArray(v.Index(i), data.Slice(i*(n/shape[0]), (i+1)*(n/shape[0])), shape[1:], path)
		}
		return err
	}
	if err := resize(v, n, path); err != nil {
		return err
	}
	if v.Type().Elem() == data.Type().Elem() {
		reflect.Copy(v, data)
		return nil
	}
	switch to := v.Interface().(type) {
	case []int:
		if copyWhole(to, data.Interface()) {
			return nil
		}
	case []int32:
		if copyWhole(to, data.Interface()) {
			return nil
		}
	}
	for i := range n {
		item := data.Index(i).Interface()
		if whole, ok := item.(int64); ok {
			item = float64(whole)
		}
		if err := (decoder{}).value(v.Index(i), item, "a value of "+path); err != nil {
			return err
		}
	}
	return nil
}

// copyWhole copies numbers that are all whole and small, and reports whether they were. The
// neighbours of a million cells are too many to decode one by one.
func copyWhole[T int | int32](to []T, data any) bool {
	switch from := data.(type) {
	case []int64:
		return copyExactly(to, from)
	case []float64:
		return copyExactly(to, from)
	}
	return false
}

func copyExactly[To int | int32, From int64 | float64](to []To, from []From) bool {
	for i, x := range from {
		to[i] = To(x)
		if From(int32(x)) != x {
			return false
		}
	}
	return true
}

// table is an array of numbers with its shape. Its values may be the caller's
// own memory, as points are too many to copy on each call.
type table struct {
	values []float64
	shape  []int
}

func (d decoder) table(node any, path string) (t table, err error) {
	a, err := d.array(node)
	if values, ok := a.Data.([]float64); ok || err != nil {
		return table{values, a.Shape}, err
	}
	if values, ok := a.Data.([]int64); ok {
		if err := memory.Check(8*float64(len(values)), path); err != nil {
			return t, err
		}
		return table{converted[float64](values), a.Shape}, nil
	}
	items, _ := node.([]any)
	if len(items) == 0 || reflect.TypeOf(items[0]) != reflect.TypeOf(items) {
		err = d.sequence(reflect.ValueOf(&t.values).Elem(), node, path)
		if t.shape = a.Shape; a.Data == nil {
			t.shape = []int{len(t.values)}
		}
		return t, err
	}
	var rows [][]float64
	if err := d.sequence(reflect.ValueOf(&rows).Elem(), node, path); err != nil {
		return t, err
	}
	for _, row := range rows {
		if len(row) != len(rows[0]) {
			return t, fault.Input("%s has rows of %d and of %d values; make them equally long", path, len(rows[0]), len(row))
		}
	}
	return table{slices.Concat(rows...), []int{len(rows), len(rows[0])}}, nil
}

// dim returns the dimension of a table of points. A plain list is in one dimension.
func (t table) dim(name string) (int, error) {
	switch {
	case len(t.shape) == 1:
		return 1, nil
	case len(t.shape) == 2 && t.shape[1] >= 1 && t.shape[1] <= 3:
		return t.shape[1], nil
	case t.shape == nil:
		return 0, fault.Input("%s is missing; give a row for each, with 1, 2 or 3 columns", name)
	}
	return 0, fault.Input("%s has the shape %v; give a row for each, with 1, 2 or 3 columns", name, t.shape)
}

// fits returns an error unless the table has rows of d coordinates.
func (t table) fits(name string, d int) error {
	cols, err := t.dim(name)
	if err == nil && cols != d && (len(t.values) > 0 || len(t.shape) > 1) {
		return fault.Input("%s has the shape %v, but %d columns are needed in %d dimensions", name, t.shape, d, d)
	}
	return err
}
