package envelope

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"hyperlat/core/internal/parallel"
	"hyperlat/core/internal/quantile"
)

// byDeviation orders the curves by their largest scaled deviation from the mean.
// A side of a column whose scale is 0 is not tested, and its envelope holds all
// the curves.
func (s *curveSet) byDeviation(ctx context.Context, kind string, kept int) (ordering, error) {
	below, above := make([]float64, len(s.columns)), make([]float64, len(s.columns))
	err := parallel.For(ctx, len(s.columns), func(_, c int) error {
		y := slices.Clone(s.columns[c])
		if floats.AddConst(-s.mean[c], y); kind == "st" {
			below[c] = floats.Norm(y, 2) / math.Sqrt(float64(s.n-1))
			above[c] = below[c]
		} else {
			slices.Sort(y)
			below[c], above[c] = math.Abs(quantile.Linear(y, 0.025)), math.Abs(quantile.Linear(y, 0.975))
		}
		return nil
	})
	if err != nil {
		return ordering{}, err
	}
	measure := make([]float64, s.n)
	err = parallel.Chunks(ctx, s.n, 256, func(_, lo, hi int) error {
		for c, column := range s.columns {
			for i := lo; i < hi; i++ {
				if deviation := column[i] - s.mean[c]; deviation > 0 && above[c] > 0 {
					measure[i] = max(measure[i], deviation/above[c])
				} else if deviation < 0 && below[c] > 0 {
					measure[i] = max(measure[i], -deviation/below[c])
				}
			}
		}
		return nil
	})
	if err != nil {
		return ordering{}, err
	}
	o := ordering{p: s.share(func(i int) bool { return measure[i] >= measure[0] })}
	slices.Sort(measure)
	critical := measure[kept-1]
	err = s.bounds(ctx, &o, func(c int) (lower, upper float64) {
		lower, upper = s.mean[c]-critical*below[c], s.mean[c]+critical*above[c]
		if below[c] == 0 {
			lower = slices.Min(s.columns[c])
		}
		if above[c] == 0 {
			upper = slices.Max(s.columns[c])
		}
		return lower, upper
	})
	return o, err
}
