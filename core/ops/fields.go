package ops

import (
	"reflect"
	"strings"
	"sync"
)

// field is a struct's field as it appears in JSON.
type field struct {
	name  string
	index []int
	// optional fields are left out when zero. Zero then stands for a default,
	// so a number given as 0 would be silently replaced, and is refused.
	omitZero, omitEmpty bool
	// cols and shape name the field that gives a flat slice its shape.
	cols, shape string
}

var fieldCache sync.Map // From reflect.Type to []field.

func fieldsOf(t reflect.Type) []field {
	if cached, ok := fieldCache.Load(t); ok {
		return cached.([]field)
	}
	var fields []field
	for _, f := range reflect.VisibleFields(t) {
		name, flags, _ := strings.Cut(f.Tag.Get("json"), ",")
		if f.IsExported() && name != "" && name != "-" {
			fields = append(fields, field{name, f.Index, flags == "omitzero", flags == "omitempty", f.Tag.Get("cols"), f.Tag.Get("shape")})
		}
	}
	fieldCache.Store(t, fields)
	return fields
}

// shapeIn returns the shape of the field's n values within the struct v.
func (f field) shapeIn(v reflect.Value, n int) []int {
	switch {
	case f.shape != "" && n > 0:
		return v.FieldByName(f.shape).Interface().([]int)
	case f.cols != "":
		cols := 0
		if c := v.FieldByName(f.cols); c.CanInt() {
			cols = int(c.Int())
		} else {
			cols = c.Len()
		}
		if cols > 0 {
			return []int{n / cols, cols}
		}
	}
	return []int{n}
}
