package blur

import (
	"context"
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"hyperlat/core/internal/testkit"
	"hyperlat/core/lattice"
	"hyperlat/core/model"
)

var ctx = context.Background()

// Noise of variance v in a separation adds v/2 to a Gaussian lattice's σ².
func TestMatrixWidensAGaussianLattice(t *testing.T) {
	r := floats.Span(make([]float64, 31), 0, 3)
	for d := 1; d <= 3; d++ {
		m := NewMatrix(d, r, 0.004, 0.05)
		got := m.Apply(testkit.Must(model.KFunction(ctx, model.GaussianLattice{Dim: d, Sigma: 0.1}, m.From)))
		for i, want := range testkit.Must(model.KFunction(ctx, model.GaussianLattice{Dim: d, Sigma: math.Sqrt(0.012)}, r)) {
			testkit.Close(t, fmt.Sprintf("K(%.1f) in %d dimensions", r[i], d), got[i], want, 1e-3*max(want, 0.1))
		}
	}
}

// The reference is the models' exact K, which is summed in other ways, blurred by Matrix.
func TestLatticeAgreesWithTheModels(t *testing.T) {
	const sd = 0.04
	r := floats.Span(make([]float64, 13), 0, 1.5)
	for _, c := range []struct {
		name string
		dim  int
	}{{"cubic", 1}, {"cubic", 2}, {"hexagonal", 2}, {"cubic", 3}, {"fcc", 3}} {
		table := testkit.Must(NewLattice(ctx, testkit.Must(lattice.Named(c.name, c.dim)), 1.5, sd))
		m := NewMatrix(c.dim, r, sd*sd, sd)
		stable := model.StableLattice{Dim: c.dim, Alpha: 1.3, Scale: 0.15, Lattice: c.name}
		psi := testkit.Must(model.StructureFactor(ctx, stable, table.Waves))
		for i := range psi {
			psi[i] = 1 - psi[i]
		}
		for law, psi := range map[model.Model][]float64{&stable: psi, &model.UniformLattice{Dim: c.dim, A: 0.7, Lattice: c.name}: testkit.Must(table.Uniform(ctx))(0.7)} {
			got := table.K(psi, sd, r)
			for i, want := range m.Apply(testkit.Must(model.KFunction(ctx, law, m.From))) {
				testkit.Close(t, fmt.Sprintf("K(%g) of %+v", r[i], law), got[i], want, 1e-3*max(want, 0.1))
			}
		}
	}
}
