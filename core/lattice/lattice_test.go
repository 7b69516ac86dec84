package lattice

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"hyperlat/core/internal/testkit"
)

// The counts are the first terms of each lattice's theta series.
func TestShellsOfTheNamedLattices(t *testing.T) {
	for _, c := range []struct {
		name    string
		dim     int
		nearest float64
		counts  []int
	}{
		{"cubic", 1, 1, []int{2, 2, 2}},
		{"square", 2, 1, []int{4, 4, 4, 8, 4, 4}},
		{"cubic", 3, 1, []int{6, 12, 8, 6, 24, 24, 12, 30}},
		{"hexagonal", 2, math.Pow(4.0/3, 0.25), []int{6, 6, 6, 12, 6}},
		{"bcc", 3, math.Cbrt(2) * math.Sqrt(0.75), []int{8, 6, 12, 24, 8}},
		{"fcc", 3, math.Pow(2, 1.0/6), []int{12, 6, 24, 12, 24, 8, 48}},
	} {
		l := testkit.Must(Named(c.name, c.dim))
		shells := testkit.Must(l.Shells(t.Context(), 4))
		testkit.Close(t, c.name+" volume", l.Volume(), 1, 1e-14)
		testkit.Close(t, c.name+" shortest vector", l.Shortest(), c.nearest, 1e-14)
		testkit.Close(t, c.name+" first shell", shells[0].Radius, c.nearest, 1e-14)
		for i, want := range c.counts {
			if shells[i].Count != want {
				t.Errorf("%s: shell %d has %d sites, want %d", c.name, i, shells[i].Count, want)
			}
		}
	}
}

func TestASkewBasisMatchesADirectSearch(t *testing.T) {
	const radius = 3.3
	basis := [][]float64{{1, 0.1, 0}, {5.2, 1.4, 0.3}, {-3, 0.2, 0.9}}
	var want []float64
	for code := range 81 * 81 * 81 {
		var x [3]float64
		for a, n := range []int{code % 81, code / 81 % 81, code / (81 * 81)} {
			floats.AddScaled(x[:], float64(n-40), basis[a])
		}
		if r := floats.Norm(x[:], 2); r > 0 && r <= radius {
			want = append(want, r)
		}
	}
	l := testkit.Must(New(basis))
	var vectors, shells []float64
	for x := range slices.Chunk(testkit.Must(l.Vectors(t.Context(), radius)), 3) {
		vectors = append(vectors, floats.Norm(x, 2))
	}
	for _, s := range testkit.Must(l.Shells(t.Context(), radius)) {
		shells = append(shells, slices.Repeat([]float64{s.Radius}, s.Count)...)
	}
	slices.Sort(want)
	if slices.Sort(vectors); !floats.EqualApprox(vectors, want, 1e-12) || !floats.EqualApprox(shells, want, 1e-12) {
		t.Errorf("%d vectors and %d sites in shells differ from the %d found directly", len(vectors), len(shells), len(want))
	}
	for a, q := range l.Reciprocal().Basis() {
		for b, x := range basis {
			testkit.Close(t, fmt.Sprint("q·x of ", a, b), floats.Dot(q, x), map[bool]float64{true: 2 * math.Pi}[a == b], 1e-13)
		}
	}
}
