// Package lrt is the likelihood of Klatt, Last and Henze, apart from any point
// pattern: independent intensities xⱼ, each gamma distributed with shape wⱼ
// (1 for a complex mode, ½ for a real one) and mean s + t κⱼ, where s ≥ 0.
//
// Let u = κ/max κ and r = (1 − u)/u, and write the mean as c·u·(1 + θr), so
// that c is its value at the largest κ and s = cθ. The parameter cone becomes
// θ ≥ 0, with the null hypothesis at θ = 0, and c has a closed form. With
// y = wx/u and W = Σw, the log-likelihood exceeds the null's by
//
//	ℓ(θ) = −W log(Σ y/(1 + θr) / Σ y) − Σ w log(1 + θr),
//
// and the statistic is T = 2 max ℓ.
package lrt

import (
	"context"
	"math"
	"slices"

	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/parallel"
)

// Tie is the relative difference below which two wave numbers are the same.
const Tie = 1e-10

// MinShells is the least number of different wave numbers that can be tested:
// two parameters would fit two of them exactly.
const MinShells = 3

// Shells returns the index after each run of equal values in the ascending k.
func Shells(k []float64) (ends []int) {
	for j := range k {
		if j+1 == len(k) || k[j+1] > k[j]*(1+Tie) {
			ends = append(ends, j+1)
		}
	}
	return ends
}

// Design is what the likelihood knows before it sees the intensities. It is
// safe for concurrent use.
type Design struct {
	*grid
	weight []float64 // of each mode
	ends   []int     // of each shell, among the modes
	u      []float64 // of each shell
	top    float64   // the largest κ
}

// NewDesign prepares for modes of ascending wave numbers k and the given
// shapes, with κ = k^exponent.
func NewDesign(ctx context.Context, k, weight []float64, exponent float64) (*Design, error) {
	d := &Design{weight: weight, ends: Shells(k)}
	if len(d.ends) < MinShells {
		return nil, fault.Input("the %d modes have only %d different wave numbers, and the test needs %d; raise kmax, or use a larger window",
			len(k), len(d.ends), MinShells)
	}
	last := k[len(k)-1]
	d.top, d.u = math.Pow(last, exponent), make([]float64, len(d.ends))
	r, w := make([]float64, len(d.ends)), make([]float64, len(d.ends))
	j := 0
	for g, end := range d.ends {
		r[g] = math.Expm1(exponent * math.Log(last/k[end-1]))
		d.u[g] = 1 / (1 + r[g])
		for ; j < end; j++ {
			w[g] += weight[j]
		}
	}
	if !(d.top > 1e-250 && d.top < 1e250 && r[0] < 1e100) {
		return nil, fault.Input("wave numbers from %g to %g, raised to the exponent %g, are beyond float64; change the unit, or lower the exponent", k[0], last, exponent)
	}
	var err error
	d.grid, err = newGrid(ctx, r, w, nil)
	return d, err
}

// grid holds the values of θ at which ℓ is scanned for its local maxima.
type grid struct {
	r, w    []float64 // of each shell; r descends to 0
	total   float64   // W
	nodes   []float64 // θ, ascending from 0
	penalty []float64 // Σ w log(1 + θr) at each node
	kernel  []float64 // 1/(1 + θr), a row for each node; nil if it would be large
}

// nodeRatio is the ratio of neighbouring nodes. Each term of ℓ is a logistic
// function of log θ that takes about nine such steps to turn.
const nodeRatio = 1.65

// newGrid spans the θ for which some θr is near 1, and adds the extra nodes.
// Below that span ℓ is a parabola, and above it ℓ has at most one maximum.
func newGrid(ctx context.Context, r, w, extra []float64) (*grid, error) {
	g := &grid{r: r, w: w, nodes: append([]float64{0}, extra...)}
	for _, v := range w {
		g.total += v
	}
	for theta := 0.02 / r[0]; theta*r[len(r)-2] < 50; theta *= nodeRatio {
		g.nodes = append(g.nodes, theta)
	}
	slices.Sort(g.nodes)
	g.nodes = slices.Compact(g.nodes)
	g.penalty = make([]float64, len(g.nodes))
	if len(g.nodes)*len(r) <= 1<<18 {
		for _, theta := range g.nodes {
			for _, v := range r {
				g.kernel = append(g.kernel, 1/(1+theta*v))
			}
		}
	}
	return g, parallel.For(ctx, len(g.nodes), func(_, i int) error {
		g.penalty[i] = g.penaltyAt(g.nodes[i])
		return nil
	})
}

func (g *grid) penaltyAt(theta float64) (sum float64) {
	for j, r := range g.r {
		sum += g.w[j] * math.Log1p(theta*r)
	}
	return sum
}
