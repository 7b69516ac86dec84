package envelope

import (
	"cmp"
	"context"
	"math"
	"slices"

	"hyperlat/core/internal/parallel"
)

// byRank orders the curves by one of the measures built on pointwise ranks, all
// of which are small for an extreme curve.
func (s *curveSet) byRank(ctx context.Context, kind string, kept int) (ordering, error) {
	m := len(s.columns)
	if m == 0 {
		return ordering{p: 1}, nil
	}
	ranks := make([]float64, s.n*m)
	row := func(i int) []float64 { return ranks[i*m:][:m] }
	continuous := kind == "cont" || kind == "area"
	err := parallel.For(ctx, m, func(_, c int) error {
		pointwiseRanks(ranks[c:], m, s.columns[c], continuous)
		return nil
	})
	if err != nil {
		return ordering{}, err
	}
	measure := make([]float64, s.n)
	err = parallel.Chunks(ctx, s.n, 64, func(_, lo, hi int) error {
		for i := lo; i < hi; i++ {
			if measure[i] = slices.Min(row(i)); kind == "area" {
				measure[i] = area(row(i), math.Ceil(measure[i]))
			} else if !continuous {
				slices.Sort(row(i))
			}
		}
		return nil
	})
	if err != nil {
		return ordering{}, err
	}
	compare := func(i, j int) int {
		if order := cmp.Compare(measure[i], measure[j]); order != 0 || continuous {
			return order
		}
		return slices.Compare(row(i), row(j))
	}
	order := make([]int, s.n)
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, parallel.Interruptible(ctx, compare))
	if err := ctx.Err(); err != nil {
		return ordering{}, err
	}
	critical := order[s.n-kept]
	o := ordering{p: s.share(func(i int) bool { return compare(i, 0) <= 0 })}

	if kind == "rank" {
		o.pInterval = []float64{
			s.share(func(i int) bool { return measure[i] < measure[0] }),
			s.share(func(i int) bool { return measure[i] <= measure[0] }),
		}
		depth := int(measure[critical])
		err = s.bounds(ctx, &o, func(c int) (float64, float64) {
			y := slices.Clone(s.columns[c])
			slices.Sort(y)
			return y[depth-1], y[s.n-depth]
		})
		return o, err
	}
	inside := order[slices.IndexFunc(order, func(i int) bool { return compare(i, critical) == 0 }):]
	err = s.bounds(ctx, &o, func(c int) (lower, upper float64) {
		lower, upper = math.Inf(1), math.Inf(-1)
		for _, i := range inside {
			lower, upper = min(lower, s.columns[c][i]), max(upper, s.columns[c][i])
		}
		return lower, upper
	})
	return o, err
}

// area returns the extreme rank less the mean depth of the continuous ranks below it.
func area(ranks []float64, extreme float64) float64 {
	sum := 0.0
	for _, c := range ranks {
		sum += max(extreme-c, 0)
	}
	return extreme - sum/float64(len(ranks))
}

// pointwiseRanks writes the rank of values[i], counted from the nearer end, to
// dst[i*stride]. Ties share their mean rank, less ½ if the ranks are continuous.
func pointwiseRanks(dst []float64, stride int, values []float64, continuous bool) {
	type entry struct {
		value float64
		curve int
	}
	n := len(values)
	y := make([]entry, n)
	for i, v := range values {
		y[i] = entry{v, i}
	}
	slices.SortFunc(y, func(a, b entry) int {
		if a.value < b.value {
			return -1
		}
		if a.value > b.value {
			return 1
		}
		return 0
	})
	for lo, hi := 0, 0; lo < n; lo = hi {
		for hi < n && y[hi].value == y[lo].value {
			hi++
		}
		rank := float64(min(lo+hi+1, 2*n-lo-hi+1)) / 2
		switch v := y[lo].value; {
		case !continuous:
		case hi-lo > 1:
			rank -= 0.5
		case lo == 0:
			rank = math.Exp(-(y[1].value - v) / math.Abs(y[n-1].value-y[1].value))
		case hi == n:
			rank = math.Exp(-(v - y[n-2].value) / math.Abs(y[n-2].value-y[0].value))
		default:
			below, above := y[lo-1].value, y[hi].value
			rank = min(float64(lo)+(v-below)/(above-below), float64(n-hi)+(above-v)/(above-below))
		}
		for _, e := range y[lo:hi] {
			dst[e.curve*stride] = rank
		}
	}
}
