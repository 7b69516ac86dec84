package spectrum

import (
	"context"

	"hyperlat/core/internal/memory"
	"hyperlat/core/internal/nufft"
	"hyperlat/core/internal/parallel"
)

// sineAverage is the default multitaper estimate in three dimensions, whose eight
// tapers share most of their transforms.
type sineAverage struct {
	*waves
	sums *nufft.Sines
	// across lists the runs that have each second index, from the least.
	across [][]run
	// means[a][p−1] is the transform of the profile of the order p along axis a.
	means [3][nufft.SineOrders][]complex128
}

// newSineAverage returns nil where the tapers are better taken one at a time.
func newSineAverage(ctx context.Context, w *waves, plan *nufft.Plan, points int) (*sineAverage, error) {
	a := &sineAverage{waves: w, across: make([][]run, 2*w.modes[1]+1)}
	columns := make([]int, len(a.across))
	for _, r := range w.runs {
		i := r.leading[1] + w.modes[1]
		a.across[i], columns[i] = append(a.across[i], r), max(columns[i], r.hi)
	}
	for axis := range a.means {
		for i, profile := range sines(nufft.SineOrders) {
			a.means[axis][i] = profile.transforms(w.modes[axis])
		}
	}
	var err error
	if a.sums, err = plan.NewSines(ctx, points, func(m int) int { return columns[m+w.modes[1]] }); a.sums == nil {
		return nil, err
	}
	return a, nil
}

func (a *sineAverage) mean(axis, order, m int) complex128 {
	return a.means[axis][order-1][a.modes[axis]+m]
}

// fill sets s.Value to the sum of the periodograms, over its mean for Poisson points.
func (a *sineAverage) fill(ctx context.Context, s *Spectrum, x species) error {
	if err := memory.Check(32*float64(a.count)+8*float64(s.N), "a tapered spectrum"); err != nil {
		return err
	}
	if err := a.list(ctx, s); err != nil {
		return err
	}
	weights := make([]float64, len(x.coords)/3)
	progress := parallel.Track(ctx, "tapers", nufft.SineOrders)
	var in covered
	for i, last := range sines(nufft.SineOrders) {
		var err error
		if in, err = a.weigh(ctx, weights, x, &product{profiles: []profile{nil, nil, last}}); err != nil {
			return err
		}
		if err := in.check(len(weights)); err != nil {
			return err
		}
		err = a.sums.Each(ctx, x.coords, weights, func(q, m1 int, row nufft.SineRow) {
			for _, r := range a.across[m1+a.modes[1]] {
				values, means := s.Value[r.at:][:r.hi-r.lo], a.means[2][i][a.modes[2]+r.lo:]
				for p := 1; p <= nufft.SineOrders; p++ {
					factor := complex(in.total, 0) * a.mean(0, p, r.leading[0]) * a.mean(1, q, m1)
					for j, sum := range row(p, r.leading[0], r.lo, r.hi) {
						values[j] += power(sum - factor*means[j])
					}
				}
			}
		})
		if err != nil {
			return err
		}
		progress.Add(1)
	}
	s.N = in.count
	powers := func(axis, m int) float64 { return power(a.mean(axis, 1, m)) + power(a.mean(axis, 2, m)) }
	return a.each(ctx, func(r run) {
		leading := powers(0, r.leading[0]) * powers(1, r.leading[1])
		for m := r.lo; m < r.hi; m++ {
			s.Value[r.at+m-r.lo] /= in.squares * (float64(s.Tapers) - leading*powers(2, m))
		}
	})
}
