package spectrum

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/ignored"
	"hyperlat/core/internal/nufft"
	"hyperlat/core/pattern"
)

// A spectrum is the product of two Fourier sums, one conjugated: of the same
// points twice, or of those of two labels.

// species is the points of one sum.
type species struct {
	coords []float64
	// weights is nil for unit weights. Otherwise the largest has the size 1, so
	// that their unit cannot overflow a sum.
	weights []float64
	// squares is Σw².
	squares float64
}

// speciesOf returns all of p's points, or those of one label or of each of two.
func (s *Spectrum) speciesOf(p *pattern.Pattern, between [2]string) ([]species, error) {
	s.Between, s.Weighted = between, p.Weights() != nil
	if between == [2]string{} {
		s.Ignored = ignored.Of(p, ignored.Labels)
		all, err := newSpecies(p, "the points")
		return []species{all}, err
	}
	var each []species
	s.N = 0
	for _, label := range slices.Compact(between[:]) {
		selected, err := p.Select(label)
		if err != nil {
			return nil, err
		}
		if selected.Len() < 2 {
			return nil, fault.Input("a spectrum needs at least 2 points labelled %s, and the pattern has %v; check the labels and the window", label, p.Labels())
		}
		one, err := newSpecies(selected, "the points labelled "+label)
		if err != nil {
			return nil, err
		}
		each, s.N = append(each, one), s.N+selected.Len()
	}
	return each, nil
}

func newSpecies(p *pattern.Pattern, name string) (species, error) {
	if p.Weights() == nil {
		return species{p.Coords(), nil, float64(p.Len())}, nil
	}
	weights, largest := slices.Clone(p.Weights()), floats.Norm(p.Weights(), math.Inf(1))
	if largest == 0 {
		return species{}, allZero(name)
	}
	for i := range weights {
		weights[i] /= largest
	}
	return species{p.Coords(), weights, floats.Dot(weights, weights)}, nil
}

func allZero(name string) error {
	return fault.Input("the weights of %s are all 0, so they have no spectrum; check the weights", name)
}

// total returns Σw, for points in d dimensions.
func (x species) total(d int) float64 {
	if x.weights == nil {
		return float64(len(x.coords) / d)
	}
	return floats.Sum(x.weights)
}

// divisor returns what the product of the sums is divided by: Σw², or for two
// labels the geometric mean of theirs.
func divisor(each []species) float64 {
	if len(each) == 1 {
		return each[0].squares
	}
	return math.Sqrt(each[0].squares * each[1].squares)
}

// transforms returns the two sums, which are the same for one species.
func transforms(ctx context.Context, plan *nufft.Plan, each []species) (first, second *nufft.Spectrum, err error) {
	first, err = plan.Type1(ctx, each[0].coords, each[0].weights)
	if err != nil || len(each) == 1 {
		return first, first, err
	}
	second, err = plan.Type1(ctx, each[1].coords, each[1].weights)
	return first, second, err
}

// crossPower returns the real part of a times the conjugate of b.
func crossPower(a, b complex128) float64 { return real(a)*real(b) + imag(a)*imag(b) }

// isCross reports whether a spectrum is between two different labels.
func isCross(between [2]string) bool { return between[0] != between[1] }
