package model

import (
	"math"
	"slices"
	"strings"
	"testing"

	"hyperlat/core/internal/pairs"
	"hyperlat/core/internal/rng"
	"hyperlat/core/internal/testkit"
	"hyperlat/core/job"
	"hyperlat/core/window"
)

// A seam would leave some site with too few neighbours, or with one too near.
func TestLatticesCloseWithoutASeam(t *testing.T) {
	s := rng.New(1)
	for trial := range 100 {
		c := []struct {
			name            string
			dim, neighbours int
			nearest         float64
		}{{"cubic", 1, 2, 1}, {"cubic", 2, 4, 1}, {"hexagonal", 2, 6, 1.0746}, {"cubic", 3, 6, 1}, {"fcc", 3, 12, 1.1225}}[trial%5]
		basis := make([][]float64, c.dim)
		for a := range basis {
			for range c.dim {
				basis[a] = append(basis[a], 4*s.Float64()-2)
			}
			basis[a][a] += 12
		}
		w := testkit.Must(window.New(window.Spec{Type: "cell", Basis: basis}))
		p := testkit.Must(Sample(background, GaussianLattice{Dim: c.dim, Lattice: c.name}, w, 1))
		degrees := make([]int, p.Len())
		err := pairs.Each(background, pairs.Set{Coords: p.Coords(), Dim: c.dim, Periods: w.Periods()}, 1.2*c.nearest, func(b *pairs.Batch) {
			for i, j := range b.J {
				degrees[b.I]++
				if degrees[j]++; b.Distance[i] < 0.8*c.nearest {
					t.Fatalf("two sites are %g apart", b.Distance[i])
				}
			}
		})
		if lo, hi := slices.Min(degrees), slices.Max(degrees); err != nil || lo != hi || lo != c.neighbours {
			t.Fatalf("sites have %d to %d neighbours (%v)", lo, hi, err)
		}
	}
}

func TestStrainIsReported(t *testing.T) {
	m := GaussianLattice{Dim: 2, Sigma: 0.2}
	if p := testkit.Must(Sample(background, m, cube(2, 12, true), 1)); p.Len() != 144 || len(p.Warnings()) > 0 {
		t.Errorf("on a fitting torus: %v, %q", p, p.Warnings())
	}
	if p := testkit.Must(Sample(background, m, cube(2, 12.4, true), 1)); p.Len() != 144 || !strings.Contains(strings.Join(p.Warnings(), ""), "intensity by -6.3%") {
		t.Errorf("on a torus that does not fit: %v, %q", p, p.Warnings())
	}
	long := GaussianLattice{Dim: 2, Sigma: 0.2, Range: 50}
	if p := testkit.Must(Sample(background, long, cube(2, 12, true), 1)); !strings.Contains(strings.Join(p.Warnings(), ""), "reaches too far") {
		t.Errorf("on a torus shorter than the correlation: %q", p.Warnings())
	}
	// An open axis makes up for the strain, so that the intensity is right.
	for _, m := range []Model{m, StableLattice{Dim: 3, Alpha: 1, Scale: 0.3, Lattice: "fcc"}, GaussianLattice{Dim: 3, Sigma: 0.2, Range: 1, Lattice: "bcc"}} {
		d := testkit.Must(Describe(m)).Dim
		for _, periodic := range [][]bool{{false, true, false}, {true, false, true}} {
			checkK(t, m, cube(d, 5.4, periodic[:d]...), 100, []float64{0})
		}
	}
}

func TestCorrelatedLatticeInATriclinicCell(t *testing.T) {
	w := testkit.Must(window.New(window.Spec{Type: "cell", Basis: [][]float64{{11, 0, 0}, {3, 12, 0}, {-2, 5, 11}}}))
	checkK(t, GaussianLattice{Dim: 3, Sigma: 0.32, Range: 2.5}, w, 100, []float64{0.6, 1, 2})
}

func TestFixedLatticeHasASiteAtTheOrigin(t *testing.T) {
	for _, periodic := range []bool{false, true} {
		w := testkit.Must(window.NewBox([]float64{-3.3, 100.7}, []float64{0.7, 106.7}, periodic))
		p := testkit.Must(Sample(background, UniformLattice{Dim: 2, Basis: [][]float64{{2, 0}, {1, 1}}, Fixed: true}, w, 5))
		for x := range slices.Chunk(p.Coords(), 2) {
			testkit.Close(t, "offset from a site", math.Hypot(math.Remainder(x[0]-x[1], 2), math.Remainder(x[1], 1)), 0, 1e-12)
		}
		if p.Len() != 12 {
			t.Errorf("%v, want 12 points", p)
		}
	}
}

func TestLatticeSamplesIgnoreTheThreadCount(t *testing.T) {
	for _, m := range []Model{GaussianLattice{Dim: 2, Sigma: 0.3, Range: 2}, UniformLattice{Dim: 2, A: 1, Lattice: "hexagonal"}, StableLattice{Dim: 2, Alpha: 1, Scale: 1}} {
		one := testkit.Must(Sample(job.WithThreads(background, 1), m, cube(2, 270), 3))
		three := testkit.Must(Sample(job.WithThreads(background, 3), m, cube(2, 270), 3))
		if !slices.Equal(one.Coords(), three.Coords()) {
			t.Errorf("%+v depends on the threads", m)
		}
	}
}
