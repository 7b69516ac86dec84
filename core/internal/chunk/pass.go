package chunk

import (
	"context"
	"errors"
	"math"
	"math/bits"
	"slices"
	"sync/atomic"

	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/parallel"
	"hyperlat/core/pattern"
)

// stream is a pattern in chunks, with the sums that wait for its next pass.
type stream struct {
	chunks  pattern.Chunks
	waiting []*request
	// first is the seal of the first pass, and warnings are what its chunks carried.
	first    *seal
	warnings []string
}

type request struct {
	plan func(ctx context.Context) (adder, error)
	sums *Sums // nil until its pass is over
}

type adder struct {
	size int
	add  func(ctx context.Context, p Points, sums *Sums) error
}

// Pass is the sums that one reading of the chunks takes. It is safe for concurrent use.
type Pass struct{ adders []adder }

// mostWarnings bounds those that are kept of the chunks, which may each have their own.
const mostWarnings = 20

// Over returns the sums over some chunks.
func (pass *Pass) Over(ctx context.Context, chunks pattern.Chunks) (totals []Sums, err error) {
	totals = make([]Sums, len(pass.adders))
	for i, a := range pass.adders {
		if totals[i], err = newSums(a.size); err != nil {
			return nil, err
		}
	}
	quiet := parallel.WithProgress(ctx, nil)
	warnings, err := inBatches(ctx, chunks, func(p Points) error {
		for i, a := range pass.adders {
			if err := fault.First(a.add(quiet, p, &totals[i]), ctx.Err()); err != nil {
				return err
			}
		}
		return nil
	})
	totals[0].Warnings = warnings
	return totals, err
}

// answer takes a pass for the requests that wait.
func (s *stream) answer(ctx context.Context) error {
	pass := &Pass{[]adder{{3, addSeal}}}
	for _, r := range s.waiting {
		a, err := r.plan(ctx)
		if err != nil {
			return err
		}
		pass.adders = append(pass.adders, a)
	}
	totals, err := s.take(ctx, pass)
	if err != nil {
		return err
	}
	now := sealOf(totals[0].Added)
	if s.first == nil {
		s.first, s.warnings = &now, distinct(nil, totals[0].Warnings)
	}
	const advice = "the chunks are read more than once, and must be the same each time: leave the file alone meanwhile, and give random points a seed"
	if now.points != s.first.points {
		return fault.Input("the pattern changed while it was read, from %d points to %d; %s", s.first.points, now.points, advice)
	} else if now != *s.first {
		return fault.Input("the pattern changed while it was read: its %d points are not those that came before; %s", now.points, advice)
	}
	for i, r := range s.waiting {
		r.sums = &totals[i+1]
	}
	s.waiting = nil
	return nil
}

// distinct appends the warnings that are new, up to mostWarnings in all.
func distinct(list, warnings []string) []string {
	for _, warning := range warnings {
		switch {
		case len(list) > mostWarnings || slices.Contains(list, warning):
		case len(list) == mostWarnings:
			list = append(list, "the chunks carry further warnings, which are not listed")
		default:
			list = append(list, warning)
		}
	}
	return list
}

// Relay lets others go through the chunks, in any process. A calculation under it takes
// its passes from Totals. At the first that is missing it sets Next, and returns
// ErrRelayed; the caller adds the totals of that pass, and starts it again.
type Relay struct {
	Totals [][]Sums
	Next   *Pass
}

// ErrRelayed ends a calculation whose Relay lacks a pass.
var ErrRelayed = errors.New("the calculation needs another pass over the chunks")

type relayKey struct{}

// WithRelay applies r to the one pattern in chunks that a call under ctx takes.
func WithRelay(ctx context.Context, r *Relay) context.Context {
	return context.WithValue(ctx, relayKey{}, r)
}

// take returns the totals of a pass.
func (s *stream) take(ctx context.Context, pass *Pass) ([]Sums, error) {
	relay, _ := ctx.Value(relayKey{}).(*Relay)
	if relay == nil {
		return pass.Over(ctx, s.chunks)
	}
	if len(relay.Totals) == 0 {
		relay.Next = pass
		return nil, ErrRelayed
	}
	totals := relay.Totals[0]
	relay.Totals = relay.Totals[1:]
	if !slices.EqualFunc(totals, pass.adders, func(sums Sums, a adder) bool { return len(sums.Added) == a.size }) {
		return nil, fault.Input("the totals of a pass are not those that the calculation asks for; run the same version of hyperlat, with the same options, on all workers")
	}
	return totals, nil
}

// seal identifies some points and their weights, whatever their order and their chunks.
type seal struct {
	points int
	hash   uint64
}

func sealOf(added []float64) seal {
	return seal{int(added[0]), uint64(added[1]) + uint64(added[2])<<32}
}

// addSeal adds the count, and the sum of the points' hashes in two halves. Those stay
// exact in a float64 for two million batches.
func addSeal(ctx context.Context, p Points, sums *Sums) error {
	mix := func(h uint64, v float64) uint64 {
		hi, lo := bits.Mul64(h^math.Float64bits(v), 0x9e3779b97f4a7c15)
		return hi ^ lo
	}
	var total atomic.Uint64
	err := parallel.Chunks(ctx, p.Len(), 1<<16, func(_, lo, hi int) error {
		var sum uint64
		for i := lo; i < hi; i++ {
			h := uint64(1)
			for _, v := range p.At(i) {
				h = mix(h, v)
			}
			if p.Weights != nil {
				h = mix(h, p.Weights[i])
			}
			sum += h
		}
		total.Add(sum)
		return nil
	})
	sums.Added[0] += float64(p.Len())
	sums.Added[1] += float64(uint32(total.Load()))
	sums.Added[2] += float64(total.Load() >> 32)
	return err
}
