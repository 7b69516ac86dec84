package rng

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"
)

func TestXoshiroReferenceOutput(t *testing.T) {
	// The first outputs of the authors' xoshiro256++ from the state 1, 2, 3, 4.
	s := Source{1, 2, 3, 4}
	for _, want := range []uint64{41943041, 58720359, 3588806011781223} {
		if got := s.Uint64(); got != want {
			t.Fatalf("got %d, want %d", got, want)
		}
	}
}

func TestDistributions(t *testing.T) {
	const n = 2_000_000
	s := New(1)
	for name, c := range map[string]struct {
		draw func() float64
		cdf  func(float64) float64
		at   []float64
	}{
		"normal":      {s.Normal, distuv.UnitNormal.CDF, []float64{-4, -3.6, -2, -0.1, 0, 0.2, 1, 3, 3.8}},
		"exponential": {s.Exp, distuv.Exponential{Rate: 1}.CDF, []float64{0.01, 0.06, 0.5, 2, 7, 9}},
		"uniform":     {s.Open, distuv.UnitUniform.CDF, []float64{0.001, 0.5, 0.9}},
		"poisson":     {func() float64 { return float64(s.Poisson(30)) }, distuv.Poisson{Lambda: 30}.CDF, []float64{15, 29, 45}},
	} {
		below := make([]float64, len(c.at))
		for range n {
			x := c.draw()
			for i, at := range c.at {
				if x <= at {
					below[i]++
				}
			}
		}
		for i, at := range c.at {
			p := c.cdf(at)
			if z := (below[i] - n*p) / math.Sqrt(n*p*(1-p)); math.Abs(z) > 4 {
				t.Errorf("%s: P(X ≤ %g) is off by %.1f standard errors", name, at, z)
			}
		}
	}
}

func TestBulkEqualsSingleDraws(t *testing.T) {
	bulk, single := make([]float64, 5000), make([]float64, 5000)
	New(7, 1).Normals(bulk)
	s := New(7, 1)
	for i := range single {
		single[i] = s.Normal()
	}
	if !slices.Equal(bulk, single) {
		t.Error("Normals and Normal differ")
	}
}

func TestPathsNameDifferentStreams(t *testing.T) {
	seen := map[uint64]bool{}
	for _, s := range []*Source{New(0), New(1), New(0, 0), New(0, 1), New(1, 0), New(0, 0, 0), New(0, 1, 0), New(0, 0, 1)} {
		seen[s.Uint64()] = true
	}
	if len(seen) != 8 {
		t.Errorf("%d distinct streams of 8", len(seen))
	}
}
