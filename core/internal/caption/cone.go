package caption

import (
	"fmt"
	"strings"

	"hyperlat/core/figure"
)

// Vector writes a direction to two digits.
func Vector(v []float64) string {
	return "(" + strings.ReplaceAll(strings.Trim(fmt.Sprintf("%.2g", v), "[]"), " ", ", ") + ")"
}

// Cone says over which directions a spectrum was averaged, unless that was all.
func Cone(direction []float64, angle float64) []figure.Row {
	if len(direction) == 0 {
		return nil
	}
	return []figure.Row{{Name: "directions", Value: fmt.Sprintf("within %g° of ±%s", angle, Vector(direction))}}
}
