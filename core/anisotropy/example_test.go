package anisotropy_test

import (
	"context"
	"fmt"

	"hyperlat/core/anisotropy"
	"hyperlat/core/model"
	"hyperlat/core/window"
)

func ExampleTest() {
	ctx := context.Background()
	box, _ := window.NewBox([]float64{0, 0}, []float64{30, 30})
	p, _ := model.Sample(ctx, model.GaussianLattice{Dim: 2, Sigma: 0.1, Lattice: "hexagonal"}, box, 1)
	r, _ := anisotropy.Test(ctx, p, anisotropy.Options{Seed: 1})
	fmt.Println(r.PValue, r.Symmetry)
	// Output: 0.001 hexagonal
}
