package model_test

import (
	"context"
	"fmt"
	"log"

	"hyperlat/core/model"
	"hyperlat/core/window"
)

func ExampleMatchedLattice() {
	torus, err := window.NewBox([]float64{0, 0}, []float64{50, 50}, true)
	if err != nil {
		log.Fatal(err)
	}
	p, err := model.Sample(context.Background(), model.MatchedLattice{Dim: 2, Rho: 3}, torus, 1)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(p.Len())
	// Output: 2500
}

func ExampleFractionalLattice() {
	m := model.FractionalLattice{Dim: 1, Hurst: []float64{0.25}}
	s, err := model.StructureFactor(context.Background(), m, []float64{0.1, 0.3, 1})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.5f\n", s)
	// Output: [0.19776 0.33989 0.60635]
}
