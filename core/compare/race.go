package compare

import (
	"cmp"
	"context"
	"math"
	"slices"

	"hyperlat/core/internal/parallel"
	"hyperlat/core/internal/rng"
	"hyperlat/core/model"
)

const (
	// glimpse is the number of simulations that every model gets: the fewest that
	// show how far their mean can be trusted.
	glimpse = 2
	// A model that is not clearly behind gets secondLook, and if it still is not, all.
	secondLook = 6
	// leastNSim is the fewest simulations that give usable variances.
	leastNSim = 8
	// Clearly behind is by this many standard errors.
	clearly = 3
	// stream sets these random numbers apart from those of a pattern simulated with the same seed.
	stream = 0x636d70
)

// entry is a candidate with its simulations so far.
type entry struct {
	Candidate
	name    string
	sampler *model.Sampler
	samples []*summaries
}

// simulate adds simulations until e has n. All entries use the same random numbers, so
// that two fits which are nearly one model get nearly one misfit.
func (c *contest) simulate(ctx context.Context, e *entry, n int) (err error) {
	if e.sampler == nil {
		if e.sampler, err = model.NewSampler(ctx, e.Model, c.pattern.Window()); err != nil {
			return err
		}
	}
	have := len(e.samples)
	more, warnings := make([]*summaries, n-have), make([][]string, n-have)
	err = parallel.Replicates(ctx, "simulating "+e.name, len(more), func(ctx context.Context, _, i int) error {
		q, err := e.sampler.Sample(ctx, rng.Derive(c.Seed, stream), have+i)
		if err != nil {
			return err
		}
		warnings[i] = q.Warnings()
		more[i], err = c.scorer.simulated(ctx, q)
		return err
	})
	if err != nil {
		return err
	}
	if have == 0 {
		e.Warnings = slices.Concat(e.Warnings, warnings[0])
	}
	e.samples = append(e.samples, more...)
	c.scorer.judge(e)
	return nil
}

// enter gives the entries their first simulations and scores.
func (c *contest) enter(ctx context.Context, entries []*entry) error {
	entries, err := c.each(ctx, "simulating the fits", entries, func(ctx context.Context, e *entry) error { return c.simulate(ctx, e, glimpse) })
	c.entries = append(c.entries, entries...)
	return err
}

func byScore(a, b *entry) int { return cmp.Compare(a.Score, b.Score) }

func (c *contest) leader() *entry { return slices.MinFunc(c.entries, byScore) }

// race takes the variances from the model that leads at a glimpse, and then gives more
// simulations to the models that might come first.
func (c *contest) race(ctx context.Context) error {
	first := c.leader()
	if err := c.simulate(ctx, first, c.NSim); err != nil {
		return err
	}
	c.scorer.calibrate(first.samples)
	for _, e := range c.entries {
		c.scorer.judge(e)
	}
	for e := c.contender(); e != nil; e = c.contender() {
		n := c.NSim
		if len(e.samples) == glimpse {
			n = secondLook
		}
		if err := c.simulate(ctx, e, n); err != nil {
			return err
		}
	}
	return nil
}

// contender returns the best entry that lacks simulations and might come first, or nil.
func (c *contest) contender() *entry {
	best := math.Inf(1)
	for _, e := range slices.SortedStableFunc(slices.Values(c.entries), byScore) {
		n := float64(len(e.samples))
		if len(e.samples) == c.NSim {
			best = min(best, e.Score)
			continue
		}
		// This is the standard error that the noise of a mean of n gives the misfit.
		if e.Score < best+clearly*math.Sqrt(4*e.Misfit/n+2*float64(c.scorer.bins())/(n*(n-1))) {
			return e
		}
	}
	return nil
}

// conclude fills in the result.
func (c *contest) conclude() {
	slices.SortStableFunc(c.entries, byScore)
	for _, e := range c.entries {
		c.Fits = append(c.Fits, e.Candidate)
	}
	c.Best, c.Bins = &c.Fits[0], c.scorer.bins()
	c.Curves = c.scorer.curves(c.entries[:min(len(c.entries), drawn)])
	c.GridStep = c.scorer.grid.Step
	c.Warnings = slices.Concat(c.Warnings, c.Best.Warnings, c.doubts())
}
