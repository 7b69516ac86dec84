package fit

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/replicate"
	"hyperlat/core/model"
	"hyperlat/core/pattern"
	"hyperlat/core/summary"
	"hyperlat/internal/option"
)

const (
	// radii is the number of nodes of the contrast's trapezoid rule.
	radii = 301
	// The least and the greatest rmax, in mean spacings.
	leastReach, greatestReach = 0.5, 30
	// Fewer points than leastPoints are refused, and fewer than fewPoints doubted.
	leastPoints, fewPoints = 10, 100
)

// Options are the options of Fit.
type Options struct {
	// RMin and RMax bound the contrast's integral, in the data's units. The
	// defaults are 0 and 3 mean spacings, and 0.2 and 2 in the weighted step, but
	// at most half of the window's MaxRadius. Given values hold for both steps.
	RMin *float64 `json:"rmin" help:"the least distance (default: 0, or 0.2 spacings in the weighted step)"`
	RMax float64  `json:"rmax,omitzero" help:"the greatest distance (default: 3 spacings, or 2 in the weighted step)"`
	// Weighted adds a second step, with w = 1/sd(L̂(r)) under the first fit.
	Weighted bool `json:"weighted" help:"add the weighted second step"`
	// NSim is the number of simulations that estimate w; the default is 199.
	NSim int    `json:"nsim,omitzero" default:"199" help:"simulations for the weights"`
	Seed uint64 `json:"seed"`
}

// Fit returns the model of a family, at p's intensity, that minimises
//
//	∫ w(r) (K(r)^¼ − K̂(r)^¼)² dr
//
// from RMin to RMax, with lengths in mean spacings, K̂ translation-corrected and
// w = 1 unless the fit is weighted. The families are cubic model.GaussianLattices:
//
//	"gaussian"             sigma in [0.001, 3]
//	"gaussian-correlated"  also range in [0.1, 100] and gamma in [0.25, 2]
//
// The contrast has local minima, so the search has several starts. Fit finds the
// family's nearest member however far that is: envelope.Test says if it fits.
func Fit(ctx context.Context, p *pattern.Pattern, family string, opt Options) (*Result, error) {
	f, err := familyNamed(family)
	if err != nil {
		return nil, err
	}
	if p == nil {
		return nil, fault.Input("no pattern was given")
	}
	if p.Len() < leastPoints {
		return nil, fault.Input("a fit needs at least %d points, and the pattern has %d; check the window and the data", leastPoints, p.Len())
	}
	nsim := option.Filled(opt).NSim
	if err := replicate.CheckCount(nsim, 19); err != nil {
		return nil, err
	}
	res := &Result{Family: family, Weighted: opt.Weighted, Window: p.Window(), N: p.Len(), Seed: opt.Seed}
	first, err := opt.distances(p, 0, 3)
	if err != nil {
		return nil, err
	}
	var second []float64
	if opt.Weighted {
		if second, err = opt.distances(p, 0.2, 2); err != nil {
			return nil, err
		}
	}
	if err := res.step(ctx, p, f, first, slices.Repeat([]float64{1}, radii)); err != nil {
		return nil, err
	}
	var doubts []string
	if opt.Weighted {
		var w []float64
		if w, doubts, err = weights(ctx, p, res.Model, second, nsim, opt.Seed); err != nil {
			return nil, err
		}
		if err := res.step(ctx, p, f, second, w); err != nil {
			return nil, err
		}
		res.NSim = nsim
	}
	if limit := p.Window().MaxRadius() / 2; opt.RMax == 0 && res.R[radii-1] == limit {
		doubts = append(doubts, fmt.Sprintf("The window is narrow, so the fit uses distances only up to %.4g (%.2g mean spacings).", limit, limit/p.Spacing()))
	}
	if p.Len() < fewPoints {
		doubts = append(doubts, fmt.Sprintf("With only %d points the fitted parameters are biased and very uncertain.", p.Len()))
	}
	res.Warnings = slices.Concat(p.Warnings(), doubts, res.Warnings)
	return res, nil
}

// distances returns the nodes of the integral, whose ends default to so many spacings.
func (o Options) distances(p *pattern.Pattern, from, to float64) ([]float64, error) {
	spacing, limit := p.Spacing(), p.Window().MaxRadius()
	rmin, rmax := from*spacing, cmp.Or(o.RMax, min(to*spacing, limit/2))
	if o.RMin != nil {
		rmin = *o.RMin
	}
	if err := fault.First(fault.NonNegative("rmin", rmin), fault.Positive("rmax", rmax)); err != nil {
		return nil, err
	}
	switch reach := rmax / spacing; {
	case rmax > limit*(1+1e-12):
		return nil, fault.Input("rmax is %g, but the window (%v) supports distances only up to %.6g; ask for less", rmax, p.Window(), limit)
	case reach < leastReach && o.RMax == 0:
		return nil, fault.Input("the window (%v) is too narrow for a fit at the mean spacing %.6g; if it is a thin slab, leave out the coordinate across it", p.Window(), spacing)
	case reach < leastReach || reach > greatestReach:
		return nil, fault.Input("rmax is %g, which is %.3g mean spacings; give it in the data's units, from %.6g to %.6g", rmax, reach, leastReach*spacing, min(greatestReach*spacing, limit))
	case rmax-rmin < 0.1*spacing:
		return nil, fault.Input("rmin is %g and rmax %g; rmax must be larger by a tenth of the mean spacing (%.6g) or more", rmin, rmax, spacing)
	}
	r := floats.Span(make([]float64, radii), rmin, rmax)
	r[radii-1] = rmax
	return r, nil
}

// step fits p at the distances r with the weights w, and records the outcome.
func (res *Result) step(ctx context.Context, p *pattern.Pattern, f family, r, w []float64) error {
	c, err := newContrast(ctx, p, r, w)
	if err != nil {
		return err
	}
	best, err := c.minimize(ctx, f)
	if err != nil {
		return err
	}
	m := latticeAt(p.Dim(), best.x)
	m.Intensity = p.Intensity()
	res.Model, res.Contrast, res.R, res.Weights, res.Observed = m, best.cost, r, w, c.observed
	res.Params, res.OnBound, res.Warnings = f.report(best.x)
	if !best.converged {
		res.Warnings = append(res.Warnings, "The search stopped before it converged: the contrast is nearly flat, so the data hardly determine the parameters.")
	}
	res.Fitted, err = model.KFunction(ctx, m, r)
	return err
}

// contrast is the distance from one pattern's K to the models', in its own spacings.
type contrast struct {
	dim int
	// observed is K̂ in the data's units, and target K̂^¼ in spacings.
	observed, target []float64
	// root is the square root of the weight of each distance r in the integral.
	r, root []float64
}

func newContrast(ctx context.Context, p *pattern.Pattern, r, w []float64) (*contrast, error) {
	k, err := summary.K(ctx, p, summary.Options{R: r})
	if err != nil {
		return nil, err
	}
	n := len(r)
	c := &contrast{dim: p.Dim(), observed: k.Value, target: make([]float64, n), r: make([]float64, n), root: make([]float64, n)}
	floats.ScaleTo(c.r, 1/p.Spacing(), r)
	for i := range r {
		c.target[i] = math.Sqrt(math.Sqrt(k.Value[i] * p.Intensity()))
		c.root[i] = math.Sqrt(w[i] * (c.r[min(i+1, n-1)] - c.r[max(i-1, 0)]) / 2)
	}
	return c, nil
}

// residuals returns the terms whose squares add up to the contrast at x.
func (c *contrast) residuals(ctx context.Context, x []float64) ([]float64, error) {
	k, err := model.KFunction(ctx, latticeAt(c.dim, x), c.r)
	for i := range k {
		k[i] = c.root[i] * (math.Sqrt(math.Sqrt(max(k[i], 0))) - c.target[i])
	}
	return k, err
}
