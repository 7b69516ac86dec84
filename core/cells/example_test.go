package cells_test

import (
	"context"
	"fmt"

	"hyperlat/core/cells"
	"hyperlat/core/pattern"
	"hyperlat/core/window"
)

func ExampleCompute() {
	w, _ := window.NewBox([]float64{0, 0}, []float64{4, 1})
	p, _ := pattern.New([]float64{1, 0.5, 3, 0.5}, w)
	c, _ := cells.Compute(context.Background(), p, cells.Options{Radii: []float64{1, 0}})
	fmt.Printf("%.4g %v\n", c.Volume, c.Neighbors(0))
	// Output: [2.25 1.75] [1]
}
