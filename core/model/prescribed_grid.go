package model

import (
	"context"
	"fmt"
	"math"
	"slices"

	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/linear"
	"hyperlat/core/internal/radial"
	"hyperlat/core/model/internal/arrange"
)

// spectrumGrid is a PrescribedSpectrum that is given for each wave vector.
type spectrumGrid struct{ PrescribedSpectrum }

func (m PrescribedSpectrum) onGrid() bool { return len(m.Grid) > 0 || len(m.Shape) > 0 || m.KMax != 0 }

// vector returns the wave vector of entry i.
func (g spectrumGrid) vector(i int) (k linear.Vector) {
	for a := g.Dim - 1; a >= 0; a, i = a-1, i/g.Shape[a] {
		k[a] = g.KMax * float64(2*(i%g.Shape[a])+1-g.Shape[a]) / float64(g.Shape[a]-1)
	}
	return k
}

func (g spectrumGrid) check() error {
	size := 1.0
	for _, n := range g.Shape {
		size *= float64(n)
	}
	switch {
	case len(g.K) > 0 || len(g.S) > 0:
		return fault.Input("both a table of k and s and a grid with its kmax are given; leave one out")
	case len(g.Shape) != g.Dim || slices.Min(g.Shape) < 3:
		return fault.Input("the grid has the shape %v; in %d dimensions it needs %d axes, each of 3 values or more", g.Shape, g.Dim, g.Dim)
	case size != float64(len(g.Grid)):
		return fault.Input("the grid has %d values, but its shape %v has %g; make them equal", len(g.Grid), g.Shape, size)
	case !slices.ContainsFunc(g.Grid, func(s float64) bool { return !math.IsNaN(s) }):
		return fault.Input("S is NaN, and so free, at every wave vector; prescribe it at some, and check that kmax is in radians per unit of length")
	}
	if err := fault.Positive("kmax", g.KMax); err != nil {
		return err
	}
	for i, s := range g.Grid {
		// The allowance is for single precision, and for the rounding of a target that is about 0.
		opposite := g.Grid[len(g.Grid)-1-i]
		switch {
		case s < 0 || s > 1e12:
			k := g.vector(i)
			return fault.Input("S is %g at k = %.4g; a structure factor is a mean square, so give numbers from 0 to 1e12, or NaN where it is free", s, k[:g.Dim])
		case math.IsNaN(s) != math.IsNaN(opposite) || math.Abs(s-opposite) > 1e-14+1e-6*math.Abs(s+opposite):
			k := g.vector(i)
			return fault.Input("S is %g at k = %.4g, but %g at −k; every pattern has S(−k) = S(k), so make the target symmetric about k = 0, which is the middle of an array", s, k[:g.Dim], opposite)
		}
	}
	return nil
}

// at interpolates linearly between the entries around k that are not NaN. It is NaN if there are none.
func (g spectrumGrid) at(k linear.Vector) float64 {
	// A wave vector this close to an entry, in steps, is on it.
	const rounding = 1e-9
	// Rounding must not tell k from −k.
	if slices.Compare(k[:], []float64{0, 0, 0}) < 0 {
		k = k.Scaled(-1)
	}
	var place linear.Vector
	for a, n := range g.Shape {
		place[a] = (k[a]/g.KMax + 1) / 2 * float64(n-1)
		if math.Abs(place[a]-math.Round(place[a])) < rounding {
			place[a] = math.Round(place[a])
		}
		if place[a] < 0 || place[a] > float64(n-1) {
			return math.NaN()
		}
	}
	var sum, total float64
	for corner := range 1 << g.Dim {
		i, weight := 0, 1.0
		for a, n := range g.Shape {
			j := int(place[a]) + corner>>a&1
			i, weight = i*n+j, weight*(1-math.Abs(place[a]-float64(j)))
		}
		if weight > 0 && !math.IsNaN(g.Grid[i]) {
			sum, total = sum+weight*g.Grid[i], total+weight
		}
	}
	return sum / total
}

// longWaves returns the least, the mean and the greatest S over the entries next to k = 0. They are NaN if any is free.
func (g spectrumGrid) longWaves() (least, mean, greatest float64) {
	least, count := math.Inf(1), math.Pow(3, float64(g.Dim))
	for code := 1; code < int(count); code++ {
		var k linear.Vector
		for a, rest := 0, code; a < g.Dim; a, rest = a+1, rest/3 {
			k[a] = [...]float64{0, 2, -2}[rest%3] * g.KMax / float64(g.Shape[a]-1)
		}
		s := g.at(k)
		least, mean, greatest = min(least, s), mean+s/(count-1), max(greatest, s)
	}
	return least, mean, greatest
}

// classify fills in the name and the class.
func (g spectrumGrid) classify(info *Info) {
	info.Name = fmt.Sprintf("prescribed spectrum on a grid %v up to k = %.4g", g.Shape, g.KMax)
	least, _, greatest := g.longWaves()
	switch origin := g.at(linear.Vector{}); {
	case greatest == 0:
		info.Class, info.Exponent = "I", math.Inf(1)
	case origin > 0 && least > 0:
	case math.IsNaN(greatest):
		info.Class, info.Exponent, info.Note = "unknown", math.NaN(), "S is free near k = 0, in some directions at least."
	default:
		info.Class, info.Exponent, info.Note = "unknown", math.NaN(), "A grid does not fix how S behaves as k tends to 0."
	}
}

// target returns the spectrum in mean spacings.
func (g spectrumGrid) target(spacing float64) arrange.Target {
	directed := &arrange.Directed{At: func(k linear.Vector) float64 { return g.at(k.Scaled(1 / spacing)) }, Least: math.Inf(1)}
	var step linear.Vector
	for a, n := range g.Shape {
		step[a] = 2 * g.KMax / float64(n-1)
	}
	radius := 0.0
	for i, s := range g.Grid {
		if math.IsNaN(s) {
			continue
		}
		// An entry has a say up to the next.
		k := g.vector(i)
		for a := range g.Dim {
			k[a] = min(math.Abs(k[a])+step[a], g.KMax) * spacing
			directed.Extent[a] = max(directed.Extent[a], k[a])
		}
		directed.Least, radius = min(directed.Least, s), max(radius, k.Norm())
	}
	// The number of points in an open window varies as S at the longest waves, which is 1 where it is free.
	_, origin, _ := g.longWaves()
	if math.IsNaN(origin) {
		origin = 1
	}
	return arrange.Target{Dim: g.Dim, S: func(float64) float64 { return origin }, KMax: radius, Directed: directed}
}

func (g spectrumGrid) theory() theory {
	sAt := atVectors(g.Dim, func(_ context.Context, k linear.Vector) (float64, error) {
		s := g.at(k)
		if math.IsNaN(s) {
			return 0, fault.Unsupported("S is not prescribed at k = %.4g; estimate it from samples of the model instead", k[:g.Dim])
		}
		return s, nil
	})
	// The target has kinks at the grid's lines, so its mean converges slowly.
	band := float64(slices.Max(g.Shape)) / g.KMax
	return theory{sAt: sAt, s: radial.Each(func(ctx context.Context, k float64) (float64, error) {
		return radial.RotationMean(ctx, g.Dim, k, band, 1e-3, sAt)
	})}
}
