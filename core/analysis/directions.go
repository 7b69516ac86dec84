package analysis

import (
	"context"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"hyperlat/core/internal/caption"
	"hyperlat/core/internal/central"
	"hyperlat/core/internal/modes"
	"hyperlat/core/internal/pairs"
	"hyperlat/core/internal/region"
	"hyperlat/core/pattern"
)

// Directions says whether the vectors between neighbours prefer some directions.
type Directions struct {
	// Preferred says that PValue is below 0.01, and Excess large enough to matter.
	Preferred bool    `json:"preferred"`
	PValue    float64 `json:"pvalue"`
	// Order is that of the most significant angular harmonic: 2 for one axis, 4 for
	// square or cubic symmetry, and 6 for hexagonal symmetry.
	Order int `json:"order"`
	// Direction is a unit vector along which that harmonic is largest. By that
	// harmonic, neighbours lie there 1 + Excess times as often as on average.
	Direction []float64 `json:"direction"`
	Excess    float64   `json:"excess"`
}

const (
	// neighborReach, in mean spacings, takes in a cubic lattice's nearest neighbours and not
	// its diagonal ones, whose harmonics would cancel theirs.
	neighborReach = 1.2
	// directionPoints are enough to find an excess of leastExcess.
	directionPoints = 40_000
	leastExcess     = 0.05
	// blockSide, in mean spacings, makes the sums of neighbouring blocks nearly independent.
	blockSide = 4.0
)

var harmonicOrders = []int{2, 4, 6}

// preferredDirections sums each harmonic over the vectors between neighbours, block by
// block. Without a preferred direction the blocks' sums point every way, and the square
// of their total is χ² in units of their own squares. It is nil for too few neighbours.
func preferredDirections(ctx context.Context, p *pattern.Pattern) (result *Directions, err error) {
	if p.Len() > 2*directionPoints {
		if p, err = central.Part(ctx, p, directionPoints); err != nil {
			return nil, err
		}
	}
	units, blocks, err := neighborVectors(ctx, p)
	if err != nil || len(blocks) < 50 {
		return nil, err
	}
	for _, order := range harmonicOrders {
		total, sums := make([]float64, len(harmonics(units[0], order))), map[int][]float64{}
		for i, u := range units {
			values := harmonics(u, order)
			floats.Add(total, values)
			if sum, ok := sums[blocks[i]]; ok {
				floats.Add(values, sum)
			}
			sums[blocks[i]] = values
		}
		squares := 0.0
		for _, block := range slices.Compact(slices.Sorted(slices.Values(blocks))) {
			squares += floats.Dot(sums[block], sums[block])
		}
		terms := float64(len(total))
		pvalue := min(float64(len(harmonicOrders))*distuv.ChiSquared{K: terms}.Survival(terms*floats.Dot(total, total)/squares), 1)
		if result != nil && !(pvalue < result.PValue) {
			continue
		}
		result = &Directions{PValue: pvalue, Order: order}
		for _, u := range units {
			if excess := floats.Dot(harmonics(u, order), total) / float64(len(units)); excess > result.Excess {
				result.Excess, result.Direction = excess, u
			}
		}
		result.Preferred = pvalue < 0.01 && result.Excess > leastExcess
	}
	return result, ctx.Err()
}

// neighborVectors returns the directions between neighbours, and the block of each. It takes
// the pairs whose middle is so far inside that the window favours no direction.
func neighborVectors(ctx context.Context, p *pattern.Pattern) (units [][]float64, blocks []int, err error) {
	w, d, frame := p.Window(), p.Dim(), region.FrameOf(p.Window())
	reach, middle := min(neighborReach*p.Spacing(), w.MaxRadius()), make([]float64, d)
	// Tight clusters have far more pairs than the test needs.
	const mostPairs = 20 * directionPoints
	err = pairs.Each(ctx, pairs.Set{Coords: p.Coords(), Dim: d, Periods: w.Periods()}, reach, func(b *pairs.Batch) {
		for j, distance := range b.Distance {
			delta := b.Delta[j*d:][:d]
			w.Wrap(floats.AddScaledTo(middle, p.Coords()[b.I*d:][:d], 0.5, delta))
			if len(units) == mostPairs || distance == 0 || !w.Contains(middle) || region.Clearance(w, middle, reach) < reach/2 {
				continue
			}
			block := 0
			for a := range d {
				slabs := max(math.Floor(frame.Length(a)/p.Spacing()/blockSide), 1)
				block = block*int(slabs) + frame.Slab(a, slabs, middle)
			}
			units, blocks = append(units, floats.ScaleTo(make([]float64, d), 1/distance, delta)), append(blocks, block)
		}
	})
	return units, blocks, err
}

// harmonics returns the real circular or spherical harmonics of an order at a unit vector, each of mean square 1.
func harmonics(u []float64, order int) (values []float64) {
	azimuth := math.Atan2(u[1], u[0])
	add := func(size float64, m int) {
		z := cmplx.Rect(math.Sqrt2*size, float64(m)*azimuth)
		values = append(values, real(z), imag(z))
	}
	if len(u) == 2 {
		add(1, order)
		return values
	}
	polar := math.Acos(min(max(u[2], -1), 1))
	values = []float64{modes.Legendre(order, 0, polar)}
	for m := 1; m <= order; m++ {
		add(modes.Legendre(order, m, polar), m)
	}
	return values
}

func (d *Directions) say() string {
	if d == nil {
		return ""
	}
	if !d.Preferred {
		return "No preferred direction was found among neighbours."
	}
	shape := map[int]string{2: "one axis", 4: "four lobes, as in a square lattice", 6: "six lobes, as in a hexagonal lattice"}[d.Order]
	along := fmt.Sprintf("at %.0f° to the x axis", math.Abs(math.Mod(math.Round(math.Atan2(d.Direction[1], d.Direction[0])*180/math.Pi)+360, 360/float64(d.Order))))
	if len(d.Direction) == 3 {
		shape = map[int]string{2: "one axis or plane", 4: "lobes like those of a cubic lattice", 6: "lobes like those of a close packing"}[d.Order]
		along = fmt.Sprintf("along (%.1f, %.1f, %.1f)", d.Direction[0], d.Direction[1], d.Direction[2])
	}
	return fmt.Sprintf("The pattern has preferred directions (%s): the vectors between neighbours show %s, and are %.0f%% commoner than on average %s; see the Fry plots. The verdict averages over directions.",
		caption.P(d.PValue, false), shape, 100*d.Excess, along)
}
