package fit_test

import (
	"context"
	"fmt"

	"hyperlat/core/fit"
	"hyperlat/core/model"
	"hyperlat/core/window"
)

func ExampleFit() {
	ctx := context.Background()
	w, _ := window.NewBox([]float64{0, 0}, []float64{200, 200})
	p, _ := model.Sample(ctx, model.GaussianLattice{Dim: 2, Sigma: 0.25}, w, 1)

	result, _ := fit.Fit(ctx, p, "gaussian", fit.Options{})
	fmt.Printf("sigma = %.2f\n", result.Params["sigma"])
	// Output: sigma = 0.25
}
