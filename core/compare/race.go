package compare

import (
	"cmp"
	"context"
	"slices"

	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/parallel"
	"hyperlat/core/internal/pixel"
	"hyperlat/core/internal/rng"
	"hyperlat/core/model"
	"hyperlat/core/pattern"
)

const (
	// glimpse is the fewest simulations of a model: enough to reject one that is far off.
	glimpse = 3
	// A model that is not gets secondLook, and if it still stands, all. A
	// reconstruction, which is slow, gets no more.
	secondLook = 6
	// leastNSim is the fewest simulations that give usable variances.
	leastNSim = 8
	// Simulations with cheapPoints in all take little time. For small patterns, whose models
	// differ least, they raise the glimpse up to longGlimpse, and the default NSim up to mostTested.
	cheapPoints, longGlimpse = 12000, 12
	// A simulation with under 1/sparse of the data's points, as where few clusters fall into
	// the window, is too noisy to compare. It is drawn again, at most attempts times.
	sparse, attempts = 4, 50
	// stream sets these random numbers apart from those of a pattern simulated with the same seed.
	stream = 0x636d70
)

// entry is a candidate with its simulations so far.
type entry struct {
	Candidate
	name    string
	sampler *model.Sampler
	samples []*summaries
	misfits [kinds]float64
}

// draw returns simulation i of a model. All entries use the same random numbers, so that two
// fits which are nearly one model get nearly one misfit.
func (c *contest) draw(ctx context.Context, sampler *model.Sampler, i int) (*pattern.Pattern, error) {
	for attempt := range uint64(attempts) {
		q, err := sampler.Sample(ctx, rng.Derive(c.Seed, stream, attempt), i)
		if err != nil || sparse*q.Len() >= c.N {
			return q, err
		}
	}
	return nil, fault.Unsupported("%d simulations of the fit in a row had far fewer points than the data", attempts)
}

// simulate adds simulations until e has n, and scores and tests it.
func (c *contest) simulate(ctx context.Context, e *entry, n int) (err error) {
	if e.sampler == nil {
		if e.sampler, err = model.NewSampler(ctx, e.Model, c.pattern.Window()); err != nil {
			return err
		}
	}
	have := len(e.samples)
	more, warnings := make([]*summaries, n-have), make([][]string, n-have)
	err = parallel.Replicates(ctx, "simulating "+e.name, len(more), func(ctx context.Context, _, i int) error {
		q, err := c.draw(ctx, e.sampler, have+i)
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
	c.scorer.test(e, e.samples)
	return nil
}

// farOff reports whether more simulations would be wasted on e. A true model's misfit is
// about the number of bins, and near that a rejection by a few simulations may be chance.
func (e *entry) farOff(bins int) bool { return e.Verdict == rejected && e.Misfit > 3*float64(bins) }

// looks returns the numbers of simulations at which a family is tested, until it is far off.
func (c *contest) looks(family string) []int {
	if family == reconstruction {
		return []int{glimpse, secondLook}
	}
	cheap := min(cheapPoints/c.N, longGlimpse, c.NSim)
	return slices.Compact([]int{max(glimpse, cheap), max(secondLook, cheap), c.NSim})
}

// enter fits, simulates and tests the families, and adds those for which all that can be done.
// The first to enter decide the bins and their variances.
func (c *contest) enter(ctx context.Context, names ...string) error {
	entries, err := c.fitAll(ctx, names)
	if err != nil || len(entries) == 0 {
		return err
	}
	first := c.scorer == nil
	if first {
		if c.scorer, err = newScorer(ctx, c.even, likeliest(entries).R); err != nil {
			return err
		}
		if c.level != nil { // The warp has taken the data off their grid.
			c.scorer.grid, c.scorer.level = pixel.Find(c.pattern), c.level
		}
	}
	entries, err = c.each(ctx, "simulating the fits", entries, func(ctx context.Context, e *entry) error {
		for _, n := range c.looks(e.Family) {
			if err := c.simulate(ctx, e, n); err != nil || e.farOff(c.scorer.bins()) {
				return err
			}
		}
		return nil
	})
	if err == nil && first {
		entries, err = c.calibrate(ctx, entries)
	}
	if err != nil {
		return err
	}
	c.entries = append(c.entries, entries...)
	return c.retest(ctx, entries)
}

func byScore(a, b *entry) int { return cmp.Compare(a.Score, b.Score) }

// calibrate takes the variances from the model that leads while all are 1, and scores
// the entries by them. It returns those that remain.
func (c *contest) calibrate(ctx context.Context, entries []*entry) ([]*entry, error) {
	for _, e := range slices.SortedStableFunc(slices.Values(entries), byScore) {
		err := c.simulate(ctx, e, c.NSim)
		if err == nil {
			c.scorer.calibrate(e.samples)
			break
		}
		c.leaveOut(e.name, err.Error())
		entries = slices.DeleteFunc(entries, func(other *entry) bool { return other == e })
	}
	for _, e := range entries {
		c.scorer.judge(e)
	}
	return entries, ctx.Err()
}

// conclude fills in the result.
func (c *contest) conclude() {
	rank(c.entries)
	for _, e := range c.entries {
		c.Fits = append(c.Fits, e.Candidate)
	}
	c.Best, c.Bins = &c.Fits[0], c.scorer.bins()
	c.Outcome, c.Tied = outcome(c.entries, c.Bins)
	c.Curves = c.scorer.curves(c.entries[:min(len(c.entries), drawn)])
	c.GridStep = c.scorer.grid.Step
	c.Warnings = slices.Concat(c.Warnings, c.Best.Warnings, c.doubts())
}
