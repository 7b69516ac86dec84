package window_test

import (
	"fmt"

	"hyperlat/core/window"
)

func ExampleNewPolygon() {
	w, err := window.NewPolygon([]float64{0, 0, 4, 0, 4, 4, 0, 4}, []float64{1, 1, 2, 1, 2, 2, 1, 2})
	if err != nil {
		panic(err)
	}
	fmt.Println(w)
	fmt.Println(w.SetCovariance([]float64{1, 0}))
	// Output:
	// polygon of area 15 with 4 vertices and a hole
	// 10
}
