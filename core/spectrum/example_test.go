package spectrum_test

import (
	"context"
	"fmt"
	"log"

	"hyperlat/core/model"
	"hyperlat/core/spectrum"
	"hyperlat/core/window"
)

// A simulated Gaussian lattice has S(k) = 1 − exp(−σ²k²) between its Bragg peaks.
func ExampleStructureFactor() {
	ctx := context.Background()
	box, err := window.NewBox([]float64{0, 0}, []float64{200, 200})
	if err != nil {
		log.Fatal(err)
	}
	p, err := model.Sample(ctx, model.GaussianLattice{Dim: 2, Sigma: 0.25}, box, 1)
	if err != nil {
		log.Fatal(err)
	}
	s, err := spectrum.StructureFactor(ctx, p, spectrum.Options{KMax: 3})
	if err != nil {
		log.Fatal(err)
	}
	r, err := s.Radial(ctx, spectrum.RadialOptions{Bins: 3})
	if err != nil {
		log.Fatal(err)
	}
	for i, k := range r.K {
		fmt.Printf("S(%.2f) = %.2f\n", k, r.Value[i])
	}
	// Output:
	// S(0.67) = 0.03
	// S(1.56) = 0.14
	// S(2.53) = 0.33
}
