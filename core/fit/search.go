package fit

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
)

// scanned are the values of σ from whose local minima the independent fit starts.
var scanned = []float64{0.001, 0.01, 0.03, 0.06, 0.1, 0.15, 0.2, 0.27, 0.35, 0.5, 0.8, 1.5}

// starts are the ranges and exponents from which the correlated fit starts.
var starts = [][2]float64{{2, 2}, {15, 2}, {0.1, 2}, {3, 0.8}}

// minimize returns the least of the minima that it finds in f.
func (c *contrast) minimize(ctx context.Context, f space) (minimum, error) {
	costs := make([]float64, len(scanned))
	for i, sigma := range scanned {
		residuals, err := c.residuals(ctx, []float64{math.Log(sigma)})
		if err != nil {
			return minimum{}, err
		}
		costs[i] = floats.Dot(residuals, residuals)
	}
	var from [][]float64
	for i, cost := range costs {
		if cost <= costs[max(i-1, 0)] && cost <= costs[min(i+1, len(costs)-1)] {
			from = append(from, []float64{math.Log(scanned[i])})
		}
	}
	independent, err := c.descendFrom(ctx, f[:1], from)
	if err != nil || len(f) == 1 {
		return independent, err
	}
	// Each start keeps the variance between neighbours, σ²(1 − ρ(1)), which the
	// independent fit has found.
	from = nil
	for _, start := range starts {
		x := f[1].to(start[0])
		from = append(from, []float64{independent.x[0] + x/2, x, f[2].to(start[1])})
	}
	return c.descendFrom(ctx, f, from)
}

func (c *contrast) descendFrom(ctx context.Context, f space, from [][]float64) (minimum, error) {
	s := solver{residuals: c.residuals}
	s.lower, s.upper = f.bounds()
	best := minimum{cost: math.Inf(1)}
	for _, x := range from {
		found, err := s.descend(ctx, x, best)
		if err != nil {
			return minimum{}, err
		}
		if found.cost < best.cost {
			best = found
		}
	}
	return best, nil
}
