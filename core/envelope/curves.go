package envelope

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/memory"
	"hyperlat/core/internal/parallel"
)

// largest keeps the squares of differences finite.
const largest = 1e140

// curveSet holds n curves by argument. Curve 0 is the observed one.
type curveSet struct {
	n int
	// columns holds the curves' values at each argument where they differ and
	// none is NaN, mean their means, and at those arguments' positions.
	columns [][]float64
	mean    []float64
	at      []int
	// common has, for every argument, the value on which all curves agree, or NaN.
	common []float64
	// missing lists the arguments at which some curve is NaN.
	missing []int
}

// ordering is what a measure makes of a curveSet. The bounds are by column.
type ordering struct {
	p                       float64
	pInterval, lower, upper []float64
}

func newCurveSet(ctx context.Context, observed []float64, simulated [][]float64) (*curveSet, error) {
	n, m := len(simulated)+1, len(observed)
	if m == 0 {
		return nil, fault.Input("the observed curve is empty; give at least one value")
	}
	if err := memory.Check((24*float64(m)+128)*float64(n)+128*float64(m), "ranking the curves"); err != nil {
		return nil, err
	}
	curves := append([][]float64{observed}, simulated...)
	for i, curve := range curves {
		if len(curve) != m {
			return nil, fault.Input("%s has %d values and the observed curve %d; give one simulated curve to a row, at the same arguments", curveName(i), len(curve), m)
		}
	}
	values := make([]float64, n*m)
	err := parallel.Chunks(ctx, n, 64, func(_, lo, hi int) error {
		for i := lo; i < hi; i++ {
			known := false
			for k, v := range curves[i] {
				if math.Abs(v) > largest {
					return fault.Input("value %d of %s is %g; each must be under %g in size, or NaN where it is unknown", k+1, curveName(i), v, largest)
				}
				values[k*n+i], known = v, known || !math.IsNaN(v)
			}
			if !known {
				return fault.Input("all %d values of %s are NaN, which leaves nothing to compare", m, curveName(i))
			}
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	s := &curveSet{n: n, common: slices.Repeat([]float64{math.NaN()}, m)}
	for k := range m {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		column := values[k*n:][:n]
		switch mean := stat.Mean(column, nil); {
		case math.IsNaN(mean):
			s.missing = append(s.missing, k)
		case !slices.ContainsFunc(column, func(v float64) bool { return v != column[0] }):
			s.common[k] = column[0]
		default:
			s.columns, s.mean, s.at = append(s.columns, column), append(s.mean, mean), append(s.at, k)
		}
	}
	if len(s.missing) == m {
		return nil, fault.Input("at each of the %d arguments some curve is NaN, which leaves nothing to compare", m)
	}
	return s, nil
}

func curveName(i int) string {
	if i == 0 {
		return "the observed curve"
	}
	return fmt.Sprintf("simulated curve %d", i)
}

// spread takes a value for each column to one for each argument.
func (s *curveSet) spread(values []float64) []float64 {
	all := slices.Clone(s.common)
	for c, k := range s.at {
		all[k] = values[c]
	}
	return all
}

func (s *curveSet) warnings(r []float64) (warnings []string) {
	if n := len(s.missing); n > 0 {
		warnings = append(warnings, fmt.Sprintf("Some curve is NaN at %d of the %d arguments (the first is %.4g, the last %.4g); the test leaves these out.", n, len(r), r[s.missing[0]], r[s.missing[n-1]]))
	}
	if len(s.columns) == 0 {
		warnings = append(warnings, fmt.Sprintf("All %d curves are the same, so the test says nothing.", s.n))
	}
	return warnings
}

// share returns the share of the curves for which holds is true.
func (s *curveSet) share(holds func(i int) bool) float64 {
	count := 0
	for i := range s.n {
		if holds(i) {
			count++
		}
	}
	return float64(count) / float64(s.n)
}

// bounds sets o's envelope, column by column.
func (s *curveSet) bounds(ctx context.Context, o *ordering, of func(c int) (lower, upper float64)) error {
	o.lower, o.upper = make([]float64, len(s.columns)), make([]float64, len(s.columns))
	return parallel.For(ctx, len(s.columns), func(_, c int) error {
		o.lower[c], o.upper[c] = of(c)
		return nil
	})
}
