package fit

import (
	"context"
	"errors"
	"math"
	"slices"

	"hyperlat/core/internal/fault"
	"hyperlat/core/model"
	"hyperlat/core/pattern"
	"hyperlat/core/summary"
)

// Refit is one pattern's member of a family.
type Refit struct {
	Model  model.Model
	Params map[string]float64
	// Signature places the model among the family's members: models that are alike
	// have like signatures, even where their parameters differ.
	Signature []float64
}

// Refitter repeats a fit on patterns simulated from it, as a test that allows for
// the fitting must. It is safe for concurrent use.
type Refitter struct {
	// Data is the fit to the data, which is the model to simulate.
	Data Refit
	// Freedom is the number of parameters that are estimated.
	Freedom int
	// QuickK says that model.KFunction costs no more than a refit for these models.
	QuickK bool

	refit func(ctx context.Context, q *pattern.Pattern) (Refit, error)
}

// Refit fits a pattern that was simulated from r.Data.Model in the data's window.
func (r *Refitter) Refit(ctx context.Context, q *pattern.Pattern) (Refit, error) {
	return r.refit(ctx, q)
}

// NewRefitter prepares to refit the family of fitted, a fit to p. It returns nil for
// a family that cannot be refitted.
//
// A fit by minimum contrast is first repeated by likelihood. The contrast takes the
// spacing from the number of points, so its model puts a whole number of rows
// across a box, and simulations of it lack the error that the data's spacing has.
func NewRefitter(ctx context.Context, p *pattern.Pattern, fitted *Result) (*Refitter, error) {
	if err := fitted.check(); err != nil {
		return nil, err
	}
	if p == nil {
		return nil, fault.Input("no pattern was given")
	}
	if even, err := fitted.even(); err != nil {
		return nil, err
	} else if even != nil {
		return even.refitter(ctx, p)
	}
	if fitted.method() == byContrast {
		opt := Options{Method: byLikelihood, Lattice: fitted.Lattice}
		if _, err := opt.distances(p, 0, 3); err != nil {
			opt.RMax = fitted.R[len(fitted.R)-1]
		}
		var err error
		if fitted, err = Fit(ctx, p, fitted.Family, opt); err != nil {
			return nil, err
		}
	}
	if custom, ok := customFamilies[fitted.Family]; ok {
		return custom.refitter(fitted), nil
	}
	l, err := newPalm(ctx, fitted.design())
	if err != nil {
		return nil, err
	}
	t, err := l.count(ctx, p)
	if err != nil {
		return nil, err
	}
	data, err := l.estimateAt(ctx, t, minimum{x: l.sought.coordinates(fitted.Params)})
	if err != nil {
		return nil, err
	}
	r := &Refitter{Data: data.refit(), Freedom: len(l.all), QuickK: l.family.theory == exactTheory}
	if _, sought := fitted.Params["spacing"]; !sought {
		r.Freedom++ // the intensity
	}
	r.Data.Model, r.Data.Params = fitted.Model, fitted.Params
	r.refit = func(ctx context.Context, q *pattern.Pattern) (Refit, error) {
		found, err := l.refine(ctx, q, data.x)
		if err != nil {
			return Refit{}, err
		}
		return found.refit(), nil
	}
	return r, nil
}

// refit has the roots of the expected neighbours, which all vary alike, as its signature.
func (e *estimate) refit() Refit {
	r := Refit{Model: e.model, Params: e.params}
	for _, m := range e.expected {
		r.Signature = append(r.Signature, math.Sqrt(m))
	}
	return r
}

// refitter has the parameters as signatures, each relative to the data's.
func (c customFamily) refitter(fitted *Result) *Refitter {
	if c.refit == nil {
		return nil
	}
	names := inOrder(fitted.Params)
	asRefit := func(res *Result) Refit {
		r := Refit{Model: res.Model, Params: res.Params}
		for _, name := range names {
			v := res.Params[name]
			if data := math.Abs(fitted.Params[name]); data > 0 {
				v /= data
			}
			r.Signature = append(r.Signature, v)
		}
		return r
	}
	return &Refitter{Data: asRefit(fitted), Freedom: len(names), refit: func(ctx context.Context, q *pattern.Pattern) (Refit, error) {
		res, err := c.refit(ctx, fitted, q)
		if err != nil {
			return Refit{}, err
		}
		return asRefit(res), nil
	}}
}

// MadeFrom reports whether p is the pattern that was fitted, as far as its number of
// points, its window's volume and its K function tell.
func (r *Result) MadeFrom(ctx context.Context, p *pattern.Pattern) (bool, error) {
	if err := r.check(); err != nil {
		return false, err
	}
	if p == nil {
		return false, fault.Input("no pattern was given")
	}
	// The tolerance lets a pattern that was saved with fewer digits pass.
	alike := func(a, b float64) bool {
		return math.Abs(a-b) <= 1e-4*(a+b)+4*p.Window().Volume()/float64(r.N)/float64(r.N)
	}
	if p.Len() != r.N || p.Dim() != r.Window.Dim() || math.Abs(p.Window().Volume()/r.Window.Volume()-1) > 1e-6 || r.R[len(r.R)-1] > p.Window().MaxRadius()*(1+1e-12) {
		return false, nil
	}
	if even, _ := r.even(); even != nil { // It has been checked.
		level, err := even.level(ctx, p)
		if errors.Is(err, fault.ErrInput) {
			return false, nil
		} else if err != nil {
			return false, err
		}
		return even.MadeFrom(ctx, level)
	}
	k, err := summary.K(ctx, p, summary.Options{R: r.R, Trend: r.Trend})
	if err != nil {
		return false, err
	}
	return slices.EqualFunc(k.Value, r.Observed, alike), nil
}
