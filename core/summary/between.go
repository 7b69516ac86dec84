package summary

import (
	"context"

	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/ignored"
	"hyperlat/core/internal/pairs"
	"hyperlat/core/pattern"
)

// pairing is the pairs that K and g count: all those of a pattern, or those
// between its two labels.
type pairing struct {
	*pattern.Pattern
	// first marks the points of the first label, and is nil if all pairs count.
	first []bool
	// centres and others are the numbers of points at either end of a pair.
	centres, others int
}

// pairUp returns the pairs of p between two labels, or all if none is named.
func (c *Curve) pairUp(p *pattern.Pattern, between [2]string) (pairing, error) {
	if between == [2]string{} {
		return pairing{p, nil, p.Len(), p.Len()}, nil
	}
	both, err := p.Select(between[0], between[1])
	if err != nil {
		return pairing{}, err
	}
	c.Between, c.N, c.Ignored = between, both.Len(), ignored.Of(p, ignored.Weights)
	if between[0] == between[1] {
		return pairing{both, nil, c.N, c.N}, enough(both, c.Name+" among the points labelled "+between[0])
	}
	labels, q := both.Labels(), pairing{Pattern: both, first: make([]bool, c.N)}
	for i, code := range labels.Codes {
		if q.first[i] = labels.Names[code] == between[0]; q.first[i] {
			q.centres++
		}
	}
	if q.others = c.N - q.centres; q.centres == 0 || q.others == 0 {
		return q, fault.Input("%s between two labels needs a point of each, and the pattern has %v; check the labels and the window", c.Name, labels)
	}
	return q, nil
}

// count returns the number of unordered pairs.
func (q pairing) count() float64 {
	if q.first == nil {
		return float64(q.centres) * float64(q.centres-1) / 2
	}
	return float64(q.centres) * float64(q.others)
}

// isCentre reports whether the neighbours of point i are counted.
func (q pairing) isCentre(i int) bool { return q.first == nil || q.first[i] }

// accumulate is pairs.Accumulate over these pairs.
func (q pairing) accumulate(ctx context.Context, radius float64, width int, add func(sums []float64, b *pairs.Batch)) ([]float64, error) {
	if q.first == nil {
		return pairs.Accumulate(ctx, pairSet(q.Pattern), radius, width, add)
	}
	d := q.Dim()
	return pairs.Accumulate(ctx, pairSet(q.Pattern), radius, width, func(sums []float64, b *pairs.Batch) {
		n := 0
		for k, j := range b.J {
			if q.first[j] != q.first[b.I] {
				b.J[n], b.Distance[n] = j, b.Distance[k]
				copy(b.Delta[n*d:], b.Delta[k*d:][:d])
				n++
			}
		}
		b.J, b.Distance, b.Delta = b.J[:n], b.Distance[:n], b.Delta[:n*d]
		add(sums, b)
	})
}

// withoutBetween refuses the option Between, for an estimator that has no pairs of labels.
func (opt Options) withoutBetween(name string) error {
	if opt.Between != [2]string{} {
		return fault.Input("%s is not estimated between two labels; select one label instead", name)
	}
	return nil
}
