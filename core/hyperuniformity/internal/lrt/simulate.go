package lrt

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"hyperlat/core/hyperuniformity/internal/recent"
	"hyperlat/core/internal/parallel"
	"hyperlat/core/internal/rng"
)

// The numbers of draws behind a simulated law.
const (
	// Fine gives p-values near 0.05 to about 1% of their size.
	Fine = 48000
	// Rough gives them to about 4%, which is enough for a plot.
	Rough = 3000
)

// nullSeed is fixed, so that the test is a function of the data alone.
const nullSeed = 0x4b4c48

// Null returns the law of T under s = 0, simulated from a multiple of 100 draws.
func (d *Design) Null(ctx context.Context, draws int) (Law, error) {
	r, w, _ := group(d.r, d.w)
	return laws.Get(slices.Concat([]float64{float64(draws)}, r, w), func() (*tabulated, error) { return simulate(ctx, r, w, draws) })
}

var laws recent.Cache[tabulated]

// groupRatio bounds the ratio of two r in one group.
const groupRatio = 1.2214027581601699 // exp(0.2), which no ratio of two modes hits

// group merges shells of nearly equal r, and returns the index after each
// group. The y of a group sum to one gamma variable, so a draw costs the
// logarithm of the number of modes.
func group(r, w []float64) (meanR, sumW []float64, ends []int) {
	for j := 0; j < len(r); {
		var moment, weight float64
		for first := r[j]; j < len(r) && r[j]*groupRatio >= first; j++ {
			moment, weight = moment+w[j]*r[j], weight+w[j]
		}
		meanR, sumW, ends = append(meanR, recent.Rounded(moment/weight)), append(sumW, weight), append(ends, j)
	}
	return meanR, sumW, ends
}

// proposals lists the alternatives from which T is drawn, by their typical √T,
// and how many draws in a hundred each gets.
var proposals = []struct {
	root    float64
	percent int
}{{0, 30}, {1, 15}, {2, 15}, {3, 10}, {4.2, 6}, {5.6, 5}, {7, 5}, {8.6, 5}, {10.2, 4}, {12, 5}}

// simulate estimates the null law by importance sampling. T depends on y only
// through y/Σy, whose density at θ over that at 0 is exactly exp ℓ(θ). So a
// draw from a mixture of alternatives θᵢ with shares πᵢ has the weight
// 1/Σ πᵢ exp ℓ(θᵢ), and the far tail is sampled as well as the bulk.
func simulate(ctx context.Context, r, w []float64, draws int) (*tabulated, error) {
	thetas := make([]float64, len(proposals))
	var sources []int // the proposal of each draw in a hundred
	for i, proposal := range proposals {
		thetas[i] = alternative(r, w, proposal.root*proposal.root)
		sources = append(sources, slices.Repeat([]int{i}, proposal.percent)...)
	}
	g, err := newGrid(ctx, r, w, thetas)
	if err != nil {
		return nil, err
	}
	nodes := make([]int, len(thetas))
	for i, theta := range thetas {
		nodes[i] = slices.Index(g.nodes, theta)
	}
	all := make([]draw, draws)
	err = parallel.Chunks(ctx, draws, 500, func(_, lo, hi int) error {
		s, p := rng.New(nullSeed, uint64(lo)), g.newProfile(ctx)
		for n := lo; n < hi; n++ {
			theta := thetas[sources[n%100]]
			for j := range p.y {
				p.y[j] = (1 + theta*r[j]) * gamma(s, w[j])
			}
			floats.Scale(1/floats.Sum(p.y), p.y)
			statistic, density := 2*p.maximize(0).value, 0.0
			for i, node := range nodes {
				density += float64(proposals[i].percent) / 100 * math.Exp(p.values[node])
			}
			all[n] = draw{statistic, 1 / (density * float64(draws))}
		}
		return ctx.Err()
	})
	if err != nil {
		return nil, err
	}
	return tabulate(all), nil
}

// alternative returns the θ whose mean intensities give T = statistic.
func alternative(r, w []float64, statistic float64) float64 {
	if statistic == 0 {
		return 0
	}
	g := grid{r: r, w: w, total: floats.Sum(w)}
	meanR := floats.Dot(r, w) / g.total
	lo, hi := -20-math.Log(r[0]), 200.0
	for range 40 {
		theta := math.Exp((lo + hi) / 2)
		if 2*(g.total*math.Log1p(theta*meanR)-g.penaltyAt(theta)) > statistic {
			hi = (lo + hi) / 2
		} else {
			lo = (lo + hi) / 2
		}
	}
	return math.Exp(hi)
}

type draw struct{ statistic, weight float64 }

// tabulate sums the weights from the top. The law ends where 2% of the draws
// remain above it, and keeps about two thousand steps.
func tabulate(all []draw) *tabulated {
	slices.SortFunc(all, func(a, b draw) int { return cmp.Compare(b.statistic, a.statistic) })
	law, tail, stride := &tabulated{}, 0.0, max(len(all)/2000, 8)
	for n, d := range all {
		if d.statistic <= 0 {
			break
		}
		if n >= len(all)/50 && n%stride == 0 && tail > 0 {
			law.t, law.logTail = append(law.t, d.statistic), append(law.logTail, math.Log(min(tail+d.weight/2, 1)))
		}
		tail += d.weight
	}
	law.t, law.logTail = append(law.t, 0), append(law.logTail, math.Log(min(tail, 1)))
	slices.Reverse(law.t)
	slices.Reverse(law.logTail)
	return law
}

// gamma draws a positive gamma variable whose shape is ½, or 1 and more, the
// latter by the method of Marsaglia and Tsang.
func gamma(s *rng.Source, shape float64) float64 {
	switch shape {
	case 0.5:
		z := s.Normal()
		return z*z/2 + 1e-100
	case 1:
		return s.Exp() + 1e-100
	}
	d := shape - 1.0/3
	c := 1 / math.Sqrt(9*d)
	for {
		z := s.Normal()
		if v := 1 + c*z; v > 0 {
			v *= v * v
			if u := s.Open(); u < 1-0.0331*z*z*z*z || math.Log(u) < z*z/2+d*(1-v+math.Log(v)) {
				return d * v
			}
		}
	}
}
