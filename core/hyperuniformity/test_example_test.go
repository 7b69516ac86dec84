package hyperuniformity_test

import (
	"context"
	"fmt"
	"log"

	"hyperlat/core/hyperuniformity"
	"hyperlat/core/model"
	"hyperlat/core/window"
)

// A simulated lattice is seen through a disc. Losing 2% of its points gives it
// S(0) = 0.02, which the test finds.
func ExampleTest() {
	ctx := context.Background()
	disc, err := window.NewBall([]float64{0, 0}, 50)
	if err != nil {
		log.Fatal(err)
	}
	whole, err := model.Sample(ctx, model.GaussianLattice{Dim: 2, Sigma: 0.25}, disc, 1)
	if err != nil {
		log.Fatal(err)
	}
	p, err := whole.Thin(0.98, 1)
	if err != nil {
		log.Fatal(err)
	}
	r, err := hyperuniformity.Test(ctx, p, hyperuniformity.TestOptions{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("rejected: %v; S(0) from %.3f to %.3f\n", r.Reject, r.SInterval[0], r.SInterval[1])
	// Output: rejected: true; S(0) from 0.014 to 0.034
}

func ExamplePowerStudy() {
	torus, err := window.NewBox([]float64{0, 0}, []float64{50, 50}, true)
	if err != nil {
		log.Fatal(err)
	}
	r, err := hyperuniformity.PowerStudy(context.Background(), model.MatchedLattice{Dim: 2, Rho: 3}, torus,
		hyperuniformity.PowerOptions{NSim: 200, Keep: []float64{1, 0.999, 0.99}, Seed: 1})
	if err != nil {
		log.Fatal(err)
	}
	for j, keep := range r.Keep {
		fmt.Printf("keep %g: most samples rejected: %v\n", keep, r.Rate[j]-3*r.StdErr[j] > 0.5)
	}
	// Output:
	// keep 1: most samples rejected: false
	// keep 0.999: most samples rejected: false
	// keep 0.99: most samples rejected: true
}
