package summary

import (
	"cmp"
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
	// weights is nil unless the estimate is inhomogeneous. It then holds the mean intensity over
	// that at each point, and norm is the divisor that renormalises their sums.
	weights []float64
	norm    float64
}

// pairUp returns the pairs of p between two labels, or all if none is named.
func (c *Curve) pairUp(p *pattern.Pattern, between [2]string) (pairing, error) {
	if between == [2]string{} {
		return pairing{Pattern: p, centres: p.Len(), others: p.Len()}, nil
	}
	both, err := p.Select(between[0], between[1])
	if err != nil {
		return pairing{}, err
	}
	labels := both.Labels()
	var codes [2]int32
	for i, name := range between {
		if codes[i], err = labels.Code(name); err != nil {
			return pairing{}, err
		}
		between[i] = labels.Names[codes[i]] // The pattern may have it in another Unicode form.
	}
	c.Between, c.N, c.Ignored = between, both.Len(), ignored.Of(p, ignored.Weights)
	if codes[0] == codes[1] {
		return pairing{Pattern: both, centres: c.N, others: c.N}, enough(both, c.Name+" among the points labelled "+between[0])
	}
	q := pairing{Pattern: both, first: make([]bool, c.N)}
	for i, code := range labels.Codes {
		if q.first[i] = code == codes[0]; q.first[i] {
			q.centres++
		}
	}
	if q.others = c.N - q.centres; q.centres == 0 || q.others == 0 {
		return q, fault.Input("%s between two labels needs a point of each, and the pattern has %v; check the labels and the window", c.Name, labels)
	}
	return q, nil
}

// count returns the number of unordered pairs, or what the intensities put in its place.
func (q pairing) count() float64 {
	switch centres, others := float64(q.centres), float64(q.others); {
	case q.first != nil:
		return centres * others * q.divisor()
	case q.weights != nil:
		return centres * centres / 2 * q.norm
	default:
		return centres * (centres - 1) / 2
	}
}

func (q pairing) divisor() float64 { return cmp.Or(q.norm, 1) }

// plain reports whether all pairs count, and alike.
func (q pairing) plain() bool { return q.first == nil && q.weights == nil }

// weight returns that of pair j of a batch.
func (q pairing) weight(b *pairs.Batch, j int) float64 {
	if q.weights == nil {
		return 1
	}
	return q.weights[b.I] * q.weights[b.J[j]]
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

// withoutBetween refuses the option Between, and the intensities, for an estimator that counts no pairs.
func (opt Options) withoutBetween(name string) error {
	if opt.Between != [2]string{} {
		return fault.Input("%s is not estimated between two labels; select one label instead", name)
	}
	if in := opt.intensities(); in.asked() || in.power != nil {
		return fault.Input("%s has no inhomogeneous form; only K, L and the pair correlation take trend or intensity", name)
	}
	return nil
}
