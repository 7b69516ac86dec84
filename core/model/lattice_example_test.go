package model_test

import (
	"context"
	"fmt"
	"log"

	"hyperlat/core/model"
	"hyperlat/core/window"
)

func ExampleGaussianLattice() {
	ctx := context.Background()
	m := model.GaussianLattice{Dim: 3, Sigma: 0.32, Range: 2.5}
	k, err := model.KFunction(ctx, m, []float64{0.5, 1, 2})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("K = %.4f\n", k)

	torus, err := window.NewBox([]float64{0, 0, 0}, []float64{16, 16, 16}, true)
	if err != nil {
		log.Fatal(err)
	}
	p, err := model.Sample(ctx, m, torus, 1)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(p.Len(), "points")
	// Output:
	// K = [0.0775 3.2925 33.8385]
	// 4096 points
}

func ExampleLambdaMetric() {
	for _, a := range []float64{0, 0.5, 1, 1.5, 10} {
		lambda, err := model.LambdaMetric(context.Background(), model.UniformLattice{Dim: 2, A: a})
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("a = %g: Λ = %.5f\n", a, lambda)
	}
	// Output:
	// a = 0: Λ = 0.45765
	// a = 0.5: Λ = 0.61594
	// a = 1: Λ = 1.04281
	// a = 1.5: Λ = 1.57353
	// a = 10: Λ = 10.42811
}
