package whittle

import (
	"context"
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/stat/distuv"

	"hyperlat/core/hyperuniformity/internal/recent"
	"hyperlat/core/internal/parallel"
	"hyperlat/core/internal/rng"
)

const (
	// draws gives a p-value near 0.05 to about 7% of its size.
	draws = 4000
	// tailDraws is how many of the largest draws give way to the tail of χ².
	tailDraws = 40
	// nullSeed is fixed, so that the p-value is a function of the data alone.
	nullSeed = 0x57686974
)

// nullLaw holds the simulated statistics, ascending.
type nullLaw []float64

var nullLaws recent.Cache[nullLaw]

// PValue returns the probability of a Statistic at least as large without a plateau.
// That law depends on the bins alone, not on T or the bend. It is simulated with
// the choice of the band repeated in each draw, and continued below 0.01 as χ²₁.
func (f *Fit) PValue(ctx context.Context) (float64, error) {
	if f.Statistic <= 0 {
		return 1, nil
	}
	design := Spectrum{Weight: f.whole.Weight, Value: f.whole.Value}
	for _, k := range f.whole.K {
		design.K = append(design.K, recent.Rounded(k/f.whole.K[0]))
	}
	law, err := nullLaws.Get(slices.Concat([]float64{f.Best.Exponent}, design.K, design.Weight), func() (*nullLaw, error) {
		return simulate(ctx, design, f.Best.Exponent)
	})
	if err != nil {
		return 0, err
	}
	above := draws - sort.SearchFloat64s(*law, f.Statistic)
	if above >= tailDraws {
		return float64(above) / draws, nil
	}
	tail := func(t float64) float64 { return math.Erfc(math.Sqrt(t / 2)) }
	return float64(tailDraws) / draws * tail(f.Statistic) / tail((*law)[draws-tailDraws]), nil
}

func simulate(ctx context.Context, design Spectrum, exponent float64) (*nullLaw, error) {
	l, means, law := newLadder(design, exponent), design.powers(exponent), make(nullLaw, draws)
	err := parallel.Chunks(ctx, draws, 250, func(_, lo, hi int) error {
		random, values := rng.New(nullSeed, uint64(lo)), make([]float64, design.Len())
		for i := lo; i < hi; i++ {
			for j, w := range design.Weight {
				values[j] = means[j] * distuv.Gamma{Alpha: w, Beta: w, Src: random}.Rand()
			}
			_, law[i] = l.statistic(values)
		}
		return nil
	})
	slices.Sort(law)
	return &law, err
}
