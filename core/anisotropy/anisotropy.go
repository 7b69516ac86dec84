package anisotropy

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"hyperlat/core/internal/anchor"
	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/ignored"
	"hyperlat/core/internal/pixel"
	"hyperlat/core/internal/replicate"
	"hyperlat/core/pattern"
	"hyperlat/core/summary"
	"hyperlat/internal/option"
)

// Options are the options of Test.
type Options struct {
	// NSim is the number of random choices of signs; the default is 999. The least p-value is 1/(NSim+1).
	NSim int `json:"nsim,omitzero" default:"999" help:"the number of resamplings"`
	// Level is the significance level; the default is 0.05.
	Level float64 `json:"level,omitzero" default:"0.05" help:"the significance level"`
	Seed  uint64  `json:"seed"`
}

// With fewer points, no block holds more than a few pairs.
const leastPoints = 50

// Test tests whether p is isotropic. It sums the angular harmonics of orders 2, 4 and 6
// over the pairs at each distance up to 4 mean spacings (3 in space), and over the waves
// of each wave number, down to the longest that the window holds in several places.
//
// Each sum is taken in blocks of the window, from pairs and balls that could be turned
// without leaving it. If p is isotropic a block's sum has mean 0, whatever the window and
// the process. The highest score of any sum is compared with its values when each block
// is given a random sign, which gives one p-value for all orders and scales.
//
// The blocks must be nearly independent, so clusters should be small beside the
// window. Rounded coordinates are first spread over their pixels. Labels and weights are not used.
func Test(ctx context.Context, p *pattern.Pattern, opt Options) (*Result, error) {
	opt = option.Filled(opt)
	if err := opt.check(p); err != nil {
		return nil, err
	}
	grid := pixel.Find(p)
	res := &Result{N: p.Len(), Dim: p.Dim(), Level: opt.Level, NSim: opt.NSim, Seed: opt.Seed, GridStep: grid.Step, Ignored: ignored.Marks(p), Warnings: p.Warnings()}
	p, err := unround(ignored.Positions(p.WithoutWarnings()), grid)
	if err != nil {
		return nil, err
	}
	if p, err = anchor.Positions(ctx, p); err != nil {
		return nil, err
	}
	sums, err := sumPairs(ctx, p)
	if err != nil {
		return nil, err
	}
	count, blocks := sums.used()
	if blocks < leastWaveBlocks {
		return nil, fault.Input("only %d parts of the window (%v) hold a pair of points that could be turned inside it, and the test of isotropy needs %d; "+
			"crop the window to the points, or leave out the coordinate across a thin slab", blocks, p.Window(), leastWaveBlocks)
	}
	res.Pairs = int(math.Round(count))
	families, err := longWaves(ctx, p)
	if err != nil {
		return nil, err
	}
	families = append(families, sums.probes())
	flipped, err := flippedScores(ctx, families, opt.NSim, opt.Seed)
	if err != nil {
		return nil, err
	}
	probes := slices.Concat(families...)
	res.decide(strongest(probes).score, flipped)
	res.describe(probes, p.Spacing())
	return res, res.doubt(ctx, p, grid)
}

func (o Options) check(p *pattern.Pattern) error {
	switch {
	case p == nil:
		return fault.Input("no pattern was given")
	case p.Dim() == 1:
		return fault.Input("the pattern has 1 dimension; a test of isotropy needs 2 or 3")
	case p.Len() < leastPoints:
		return fault.Input("a test of isotropy needs at least %d points, and the pattern has %d; check the window and the data", leastPoints, p.Len())
	case !(o.Level > 0 && o.Level < 1):
		return fault.Input("level is %g; it must be between 0 and 1", o.Level)
	case o.NSim > 0 && o.Level*float64(o.NSim+1) < 1-1e-9:
		return fault.Input("with nsim = %d no p-value is as low as the level %g; raise nsim to %.0f or more", o.NSim, o.Level, math.Ceil(1/o.Level-1))
	}
	return replicate.CheckCount(o.NSim, 19)
}

// unround spreads rounded points over their pixels, since the grid has directions of its
// own. Oblong pixels blur one axis more, so the others are then blurred as much.
func unround(p *pattern.Pattern, grid pixel.Grid) (*pattern.Pattern, error) {
	p, err := grid.Spread(p)
	if err != nil || !grid.Found() {
		return p, err
	}
	rest, widest := pixel.Grid{Origin: grid.Origin}, slices.Max(grid.Step)
	for _, step := range grid.Step {
		rest.Step = append(rest.Step, math.Sqrt(2*(widest*widest-step*step)))
	}
	if slices.Max(rest.Step) < widest/10 {
		return p, nil
	}
	return rest.Spread(p)
}

// decide sets the p-value, and the score above which it is at most the level.
func (r *Result) decide(score float64, flipped []float64) {
	// A draw whose signs are all alike repeats the data's score, but for rounding.
	floats.Scale(1+1e-9, flipped)
	r.PValue = float64(1+floats.Count(func(v float64) bool { return v >= score }, flipped)) / float64(len(flipped)+1)
	slices.Sort(flipped)
	r.Critical = flipped[max(len(flipped)-int(r.Level*float64(len(flipped)+1)+1e-9), 0)]
	r.Rejected = score > r.Critical
}

// doubt warns of what may pass for anisotropy, or hide it.
func (r *Result) doubt(ctx context.Context, p *pattern.Pattern, grid pixel.Grid) error {
	if grid.Found() && slices.Max(grid.Step) > nodeStep/2*p.Spacing() {
		r.Warnings = append(r.Warnings, fmt.Sprintf("the coordinates lie on %v, whose own directions were taken out by spreading each point over its pixel; "+
			"finer detail is lost, and points that were merged or kept apart pixel by pixel may still show the grid", grid))
	}
	counts, err := summary.AxisCounts(ctx, p, summary.AxisCountsOptions{})
	if err != nil {
		return err
	}
	if r.Trend = counts.Trend; r.Trend {
		r.Warnings = append(r.Warnings, "the density is not the same everywhere (see axis_counts); a gentle trend does not pass for anisotropy, "+
			"but a steep one, a gap or a sharp edge inside the window can")
	}
	return nil
}
