package ops

import (
	"reflect"

	"hyperlat/internal/option"
)

// shapeIn returns the shape of the n values of the field f within the struct v.
func shapeIn(f option.Field, v reflect.Value, n int) []int {
	switch {
	case f.Shape != "" && n > 0:
		return v.FieldByName(f.Shape).Interface().([]int)
	case f.Cols != "":
		cols := 0
		if c := v.FieldByName(f.Cols); c.CanInt() {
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
