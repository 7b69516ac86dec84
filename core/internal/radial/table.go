package radial

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sort"

	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/parallel"
)

// Curve evaluates a function at many arguments. It does not change them.
type Curve func(ctx context.Context, x []float64) ([]float64, error)

// Pointwise returns the curve of f, which is called concurrently and should take
// under a millisecond.
func Pointwise(f func(x float64) float64) Curve {
	return func(ctx context.Context, x []float64) ([]float64, error) {
		y := make([]float64, len(x))
		return y, parallel.Chunks(ctx, len(x), 64, func(_, lo, hi int) error {
			for i := lo; i < hi; i++ {
				y[i] = f(x[i])
			}
			return nil
		})
	}
}

// Each returns the curve of a slow f, which is called concurrently and may fail.
func Each(f func(ctx context.Context, x float64) (float64, error)) Curve {
	return func(ctx context.Context, x []float64) ([]float64, error) {
		y := make([]float64, len(x))
		return y, parallel.For(ctx, len(x), func(_, i int) (err error) {
			y[i], err = f(ctx, x[i])
			return err
		})
	}
}

const (
	order     = 16
	maxPieces = 1 << 17
	// maxPanels bounds the work of one oscillating integral.
	maxPanels = 1 << 22
)

var crowded = Crowded(40)

// piece is a Chebyshev series on [lo, hi].
type piece struct {
	lo, hi float64
	series [order]float64
}

// chebyshev[j][i] is the polynomial of degree j at node i.
var chebyshev = func() (t [order][order]float64) {
	for j := range order {
		for i := range order {
			t[j][i] = math.Cos(math.Pi * float64(j) * (float64(i) + 0.5) / order)
		}
	}
	return t
}()

func (p *piece) at(x float64) float64 {
	t := (2*x - p.lo - p.hi) / (p.hi - p.lo)
	var a, b float64
	for j := order - 1; j > 0; j-- {
		a, b = 2*t*a-b+p.series[j], a
	}
	return t*a - b + p.series[0]/2
}

// Table is a piecewise polynomial that stands for a function.
type Table struct{ pieces []piece }

// Tabulate approximates f between increasing edges, at which it is never
// evaluated and may jump. Pieces are halved until the error is below
// tolerance × max(floor, |f|), or matters as little to an integral.
func Tabulate(ctx context.Context, f Curve, edges []float64, tolerance, floor float64) (*Table, error) {
	type task struct{ lo, hi, whole float64 }
	var tasks []task
	for i := 1; i < len(edges); i++ {
		if edges[i] > edges[i-1] {
			tasks = append(tasks, task{edges[i-1], edges[i], edges[i] - edges[i-1]})
		}
	}
	t := &Table{}
	for len(tasks) > 0 {
		if len(tasks)+len(t.pieces) > maxPieces {
			return nil, fault.Unsupported("the model's theory varies too quickly to integrate from %g to %g; ask for a shorter range", edges[0], edges[len(edges)-1])
		}
		x := make([]float64, 0, order*len(tasks))
		for _, s := range tasks {
			for _, node := range chebyshev[1] {
				x = append(x, s.lo+(s.hi-s.lo)*(1+node)/2)
			}
		}
		y, err := f(ctx, x)
		if err != nil {
			return nil, err
		}
		var next []task
		for n, s := range tasks {
			p, size := piece{lo: s.lo, hi: s.hi}, floor
			for i, v := range y[n*order:][:order] {
				size = max(size, math.Abs(v))
				for j := range order {
					p.series[j] += v * chebyshev[j][i] * 2 / order
				}
			}
			excess := (math.Abs(p.series[order-1]) + math.Abs(p.series[order-2])) * min(1, 16*(s.hi-s.lo)/s.whole)
			if mid := (s.lo + s.hi) / 2; excess > tolerance*size && s.hi-s.lo > 1e-12*math.Abs(mid) {
				next = append(next, task{s.lo, mid, s.whole}, task{mid, s.hi, s.whole})
			} else {
				t.pieces = append(t.pieces, p)
			}
		}
		tasks = next
	}
	slices.SortFunc(t.pieces, func(a, b piece) int { return cmp.Compare(a.lo, b.lo) })
	return t, nil
}

// from returns the pieces that end at x or beyond.
func (t *Table) from(x float64) []piece {
	return t.pieces[sort.Search(len(t.pieces), func(i int) bool { return t.pieces[i].hi >= x }):]
}

// At returns the function at x, and 0 outside the table.
func (t *Table) At(x float64) float64 {
	if rest := t.from(x); len(rest) > 0 && x >= rest[0].lo {
		return rest[0].at(x)
	}
	return 0
}

// Integral returns ∫ integrand(x, f(x)) dx over the part of [lo, hi] in the
// table. The integrand oscillates at most at the given angular frequency, and
// may have a square root at either end.
func (t *Table) Integral(ctx context.Context, lo, hi, frequency float64, integrand func(x, f float64) float64) (float64, error) {
	sum, rest := 0.0, t.from(lo)
	for i := 0; i < len(rest) && rest[i].lo < hi; i++ {
		p := &rest[i]
		a, b := max(lo, p.lo), min(hi, p.hi)
		panels := math.Floor((b-a)*frequency/16) + 1
		if panels > maxPanels {
			return 0, fault.Unsupported("the wave number is too large to transform the model's theory numerically (%.3g radians over its range); ask for smaller ones", (b-a)*frequency)
		}
		for j := 0.0; j < panels; j++ {
			if err := ctx.Err(); err != nil {
				return 0, err
			}
			sum += crowded.Integral(a+(b-a)*j/panels, a+(b-a)*(j+1)/panels, func(x float64) float64 { return integrand(x, p.at(x)) })
		}
	}
	return sum, nil
}
