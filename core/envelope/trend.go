package envelope

import (
	"context"
	"fmt"

	"hyperlat/core/fit"
	"hyperlat/core/internal/density"
	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/grading"
	"hyperlat/core/internal/region"
	"hyperlat/core/model"
	"hyperlat/core/pattern"
)

// graded returns m with p's trend, if one was asked for and m has none of its own.
func (o Options) graded(ctx context.Context, p *pattern.Pattern, m model.Model) (model.Model, error) {
	if _, has := m.(model.Graded); has || o.Trend == 0 || p == nil {
		return m, density.CheckDegree(o.Trend)
	}
	info, err := model.Describe(m)
	if err != nil || info.Dim != p.Dim() {
		return m, err // The sampler names a wrong dimension.
	}
	return grading.Like(ctx, m, p, o.Trend, p.Window())
}

// gradedFit makes the test's trend and the fit's agree. A fit to p without one is repeated with it.
func (o *Options) gradedFit(ctx context.Context, p *pattern.Pattern, fitted *fit.Result, same bool) (*fit.Result, error) {
	switch {
	case o.Trend == 0 || o.Trend == fitted.Trend:
		o.Trend = fitted.Trend
		return fitted, nil
	case fitted.Trend != 0:
		return nil, fault.Input("trend is %d, and the fit has one of degree %d; leave it out, or fit again", o.Trend, fitted.Trend)
	case !same:
		return fitted, nil
	}
	return fit.Fit(ctx, p, fitted.Family, fit.Options{Trend: o.Trend, Method: fitted.Method, Lattice: fitted.Lattice, Thinned: fitted.Thinned, Seed: fitted.Seed})
}

// measure sets the statistic. With a trend, each pattern is summarised about its own fitted
// one, so that the simulations lose to that fit what the data lose.
func (t *trial) measure(ctx context.Context, m model.Model) (err error) {
	t.level = func(_ context.Context, q *pattern.Pattern) (*pattern.Pattern, error) { return q, nil }
	opt := t.opt
	if graded, ok := m.(model.Graded); ok && opt.Trend != 0 && !graded.Thins() {
		box, err := region.InscribedBox(ctx, t.data.Window())
		if err != nil {
			return err
		}
		t.level = func(ctx context.Context, q *pattern.Pattern) (*pattern.Pattern, error) {
			return density.Level(ctx, q, box, t.opt.Trend)
		}
		opt.Trend, t.aboutTrend = 0, "The data and each simulation were warped to an even density by their own fitted trend"
		if region.Kind(t.data.Window()) != "box" {
			t.aboutTrend += fmt.Sprintf(", in the %v", box)
		}
	}
	data, err := t.level(ctx, t.data)
	if err != nil {
		return err
	}
	if t.statistic, err = opt.statistic(ctx, data); err != nil {
		return err
	}
	switch of := t.of; {
	case t.aboutTrend != "":
		t.warnings = append(t.data.Warnings(), t.warnings...)
		t.of = func(ctx context.Context, q *pattern.Pattern) ([]float64, error) {
			q, err := t.level(ctx, q)
			if err != nil {
				return nil, err
			}
			return of(ctx, q)
		}
	case opt.Trend != 0 && isOfPairs(t.name):
		t.aboutTrend = fmt.Sprintf("This is the inhomogeneous %s, by each pattern's own fitted trend", t.name)
	case opt.Trend != 0:
		t.aboutTrend = fmt.Sprintf("%s has no inhomogeneous form, so it includes the trend; the simulations were given the data's, and the test does not allow for its fitting", t.name)
	}
	return nil
}

// isOfPairs reports whether a statistic has an inhomogeneous form.
func isOfPairs(name string) bool { return name == "L" || name == "K" || name == "g" }
