package envelope_test

import (
	"context"
	"fmt"

	"hyperlat/core/envelope"
	"hyperlat/core/model"
	"hyperlat/core/window"
)

func ExampleTest() {
	ctx := context.Background()
	w, _ := window.NewBox([]float64{0, 0}, []float64{30, 30})
	p, _ := model.Sample(ctx, model.GaussianLattice{Dim: 2, Sigma: 0.2}, w, 1)

	poisson := model.Poisson{Dim: 2, Intensity: p.Intensity()}
	result, _ := envelope.Test(ctx, p, poisson, envelope.Options{NSim: 99, Kind: "erl"})
	fmt.Println(result.PValue, result.Reject)
	// Output: 0.01 true
}
