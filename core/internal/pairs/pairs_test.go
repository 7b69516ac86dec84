package pairs

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"sort"
	"testing"

	"gonum.org/v1/gonum/floats"

	"hyperlat/core/internal/parallel"
	"hyperlat/core/internal/rng"
	"hyperlat/core/internal/testkit"
)

func uniform(seed uint64, n, dim int, side float64) Set {
	s, coords := rng.New(seed), make([]float64, n*dim)
	for i := range coords {
		coords[i] = side * s.Float64()
	}
	return Set{Coords: coords, Dim: dim}
}

// direct sums over all ordered pairs and all images one period away, and halves.
func direct(s Set, r, sides []float64) []float64 {
	shifts := [][3]float64{{}}
	for _, period := range s.Periods {
		for _, shift := range slices.Clone(shifts) {
			for _, sign := range []float64{-1, 1} {
				moved := shift
				floats.AddScaled(moved[:s.Dim], sign, period)
				shifts = append(shifts, moved)
			}
		}
	}
	sums, d := make([]float64, len(r)+1), s.Dim
	for i := 0; i < len(s.Coords); i += d {
		for j := 0; j < i; j += d {
			for _, shift := range shifts {
				square, weight := 0.0, 1.0
				for a := range d {
					delta := s.Coords[i+a] - s.Coords[j+a] + shift[a]
					square += delta * delta
					if sides != nil && sides[a] < 0 {
						weight /= -sides[a]
					} else if sides != nil {
						weight /= sides[a] - math.Abs(delta)
					}
				}
				if distance := math.Sqrt(square); distance <= r[len(r)-1] {
					sums[sort.SearchFloat64s(r, distance)] += weight
				}
			}
		}
	}
	return floats.CumSum(sums, sums)[:len(r)]
}

func TestAgainstDirectSum(t *testing.T) {
	testkit.Slow(t)
	type example struct {
		set    Set
		radius float64
		sides  []float64
	}
	with := func(s Set, periods ...[]float64) Set { s.Periods = periods; return s }
	examples := map[string]example{
		"torus 1":   {with(uniform(1, 700, 1, 10), []float64{10}), 5, nil},
		"torus 2":   {with(uniform(2, 700, 2, 10), []float64{10, 0}, []float64{0, 10}), 2, nil},
		"torus 3":   {with(uniform(3, 600, 3, 10), []float64{10, 0, 0}, []float64{0, 10, 0}, []float64{0, 0, 10}), 5, nil},
		"slab":      {with(uniform(4, 700, 3, 10), []float64{0, 10, 0}), 4, []float64{10, -10, 10}},
		"duplicate": {Set{Coords: make([]float64, 120), Dim: 2}, 1, nil},
		"empty":     {Set{Dim: 3}, 1, nil},
	}
	skewed := with(uniform(5, 700, 2, 10), []float64{10, 0}, []float64{4, 10})
	for i := 0; i < len(skewed.Coords); i += 2 {
		skewed.Coords[i] += 0.4 * skewed.Coords[i+1]
	}
	examples["triclinic"] = example{skewed, 4, nil}
	for d := 1; d <= 3; d++ {
		examples[fmt.Sprint("box ", d)] = example{uniform(6, 1500, d, 10), 2, []float64{10, 10, 10}[:d]}
		examples[fmt.Sprint("all pairs ", d)] = example{uniform(7, 1300, d, 10), 20, nil}
		examples[fmt.Sprint("sparse ", d)] = example{uniform(8, 1500, d, 10), 0.15, nil}
		clustered := uniform(9, 1200, d, 1)
		for i := range clustered.Coords {
			clustered.Coords[i] += float64(i/d%3) * 1e5
		}
		examples[fmt.Sprint("clustered ", d)] = example{clustered, 0.2, nil}
	}
	for name, e := range examples {
		for _, r := range [][]float64{
			floats.Span(make([]float64, 31), 0, e.radius), floats.Span(make([]float64, 7), e.radius/2, e.radius),
			floats.LogSpan(make([]float64, 20), e.radius/1000, e.radius), {e.radius},
		} {
			want := direct(e.set, r, e.sides)
			testkit.EachLevel(t, func(t *testing.T) {
				got := testkit.Must(Cumulative(t.Context(), e.set, r, e.sides))
				for k := range r {
					testkit.Close(t, fmt.Sprintf("%s at %g", name, r[k]), got[k], want[k], 1e-11*want[k])
				}
			})
		}
		want := direct(e.set, []float64{e.radius}, nil)[0]
		testkit.EachLevel(t, func(t *testing.T) {
			got := testkit.Must(Accumulate(t.Context(), e.set, e.radius, 1, func(sums []float64, b *Batch) { sums[0] += float64(len(b.J)) }))
			testkit.Close(t, name+" in batches", got[0], want, 0)
		})
	}
}

func TestBatchesNameTheirPoints(t *testing.T) {
	s := uniform(1, 900, 2, 10)
	s.Periods = [][]float64{{10, 0}, {0, 10}}
	testkit.EachLevel(t, func(t *testing.T) {
		seen := map[[2]int]bool{}
		err := Each(t.Context(), s, 1, func(b *Batch) {
			for k, j := range b.J {
				pair := [2]int{min(b.I, j), max(b.I, j)}
				if seen[pair] || j == b.I {
					t.Fatalf("pair %v again", pair)
				}
				seen[pair] = true
				for a := range 2 {
					testkit.Close(t, "delta", b.Delta[2*k+a], math.Remainder(s.Coords[2*j+a]-s.Coords[2*b.I+a], 10), 1e-14)
				}
				testkit.Close(t, "distance", b.Distance[k], math.Hypot(b.Delta[2*k], b.Delta[2*k+1]), 1e-15)
			}
		})
		if err != nil || len(seen) == 0 {
			t.Fatal(len(seen), err)
		}
	})
}

func TestLatticeTiesCountInAnyUnitAndOrigin(t *testing.T) {
	// The square lattice has 4, 12, 28, 48 and 80 other sites within 1 to 5 (Gauss's circle problem).
	for _, c := range [][2]float64{{1, 0}, {0.1, 0}, {0.3, 1e6}, {1e-9 / 3, -1e-7}} {
		unit, origin := c[0], c[1]
		s := Set{Dim: 2, Periods: [][]float64{{20 * unit, 0}, {0, 20 * unit}}}
		for i := range 400 {
			s.Coords = append(s.Coords, origin+unit*float64(i/20), origin+unit*float64(i%20))
		}
		testkit.EachLevel(t, func(t *testing.T) {
			even := testkit.Must(Cumulative(t.Context(), s, floats.Span(make([]float64, 6), 0, 5*unit), nil))
			uneven := testkit.Must(Cumulative(t.Context(), s, []float64{unit, 2 * unit, 5 * unit}, nil))
			if !slices.Equal(even, []float64{0, 800, 2400, 5600, 9600, 16000}) || !slices.Equal(uneven, []float64{800, 2400, 16000}) {
				t.Errorf("unit %g, origin %g: %v and %v", unit, origin, even, uneven)
			}
		})
	}
}

func TestClustersCostNoMoreThanTheirPairs(t *testing.T) {
	s := uniform(1, 30_000, 3, 1)
	s.Coords = append(s.Coords, 1e4, 1e4, 1e4) // All but this point share a cell of any dense grid.
	q := testkit.Must(newSearch(t.Context(), s, 0.03, bare, nil))
	sums := testkit.Must(q.sum(t.Context(), 2, func(w *worker, task int, sums []float64) error {
		return w.walk(t.Context(), task, func(int) {
			sums[0], sums[1], w.found = sums[0]+float64(w.filled), sums[1]+float64(w.found), 0
		})
	}))
	if candidates, pairs := sums[0], sums[1]; candidates > 10*(pairs+30_000) {
		t.Errorf("%g candidates for %g pairs", candidates, pairs)
	}
}

func TestThreadsChangeNothing(t *testing.T) {
	s, r, sides := uniform(1, 100_000, 2, 200), floats.Span(make([]float64, 50), 0, 2), []float64{200, -200}
	s.Periods = [][]float64{{0, 200}}
	one := testkit.Must(Cumulative(parallel.WithThreads(t.Context(), 1), s, r, sides))
	many := testkit.Must(Cumulative(parallel.WithThreads(t.Context(), 3), s, r, sides))
	if !slices.Equal(one, many) {
		t.Error("the sums differ")
	}
	// Uniform points have K = πr², with a Poisson number of pairs.
	const pairs = 1e10 / 2 * 4 * math.Pi / 40_000
	testkit.Close(t, "the weighted pairs", one[49]*40_000, pairs, testkit.Sigmas*math.Sqrt(pairs))
}

func TestCancel(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	if err := Each(ctx, uniform(1, 5000, 2, 1), 1, func(*Batch) { cancel() }); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
