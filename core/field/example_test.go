package field_test

import (
	"context"
	"fmt"

	"hyperlat/core/field"
)

func ExampleTwoPointFunction() {
	ctx := context.Background()
	stripes, _ := field.New(ctx, []float64{1, 1, 0, 0, 1, 1, 0, 0}, []int{8}, field.Options{Periodic: []bool{true}})
	s2, _ := field.TwoPointFunction(ctx, stripes, field.CurveOptions{R: []float64{0, 1, 4}})
	fmt.Printf("%.2f\n", s2.Value)
	// Output: [0.50 0.25 0.50]
}
