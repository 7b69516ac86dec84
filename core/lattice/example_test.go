package lattice_test

import (
	"context"
	"fmt"
	"log"

	"hyperlat/core/lattice"
)

func ExampleLattice_Shells() {
	fcc, err := lattice.Named("fcc", 3)
	if err != nil {
		log.Fatal(err)
	}
	shells, err := fcc.Shells(context.Background(), 2)
	if err != nil {
		log.Fatal(err)
	}
	for _, s := range shells {
		fmt.Printf("%d sites at %.4f\n", s.Count, s.Radius)
	}
	// Output:
	// 12 sites at 1.1225
	// 6 sites at 1.5874
	// 24 sites at 1.9442
}
