package ops

import (
	"context"
	"reflect"

	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/pooling"
	"hyperlat/core/pattern"
)

// poolStep is the option "pool" of an estimator, with which a front end averages
// more patterns than it can hold, or has other processes estimate from them.
type poolStep[O, R any] struct {
	// State is what an earlier step returned. This one adds Entries and then the
	// patterns, and returns the state again if More is set, and otherwise the mean.
	State   *pooling.State[O, R] `json:"state"`
	Entries []pooling.Entry      `json:"entries"`
	More    bool                 `json:"more"`
	// With the Plan of a state, the step only returns the entries of its patterns.
	// Before is the number of those that precede them, for errors.
	Plan   *pooling.Plan[O, R] `json:"plan"`
	Before int                 `json:"before"`
}

// pooled makes the operation of an estimator, whose "pattern" may be a list.
func pooled[O, R any](e pooling.Estimator[O, R]) operation {
	return pooledWith(e, func(_ *pattern.Pattern, opt O) (O, error) { return opt, nil })
}

// pooledWith is pooled for options A that the first pattern helps to convert.
func pooledWith[A, O, R any](e pooling.Estimator[O, R], convert func(*pattern.Pattern, A) (O, error)) operation {
	single := with1("pattern", func(ctx context.Context, p *pattern.Pattern, given A) (*R, error) {
		opt, err := convert(p, given)
		if err != nil {
			return nil, err
		}
		return e.One(ctx, p, opt)
	})
	op := single
	op.run = func(ctx context.Context, a *arguments) (any, error) {
		if !listsObjects(a.left["pattern"]) && a.left["pool"] == nil {
			return single.run(ctx, a)
		}
		var (
			step     poolStep[O, R]
			patterns []*pattern.Pattern
			given    A
			opt      O
		)
		err := fault.First(a.maybe("pool", &step), a.maybe("pattern", &patterns), a.take(&given))
		if err == nil {
			err = refuseRest(a.left, a.known, "")
		}
		if err == nil && len(patterns) > 0 {
			opt, err = convert(patterns[0], given)
		}
		if err != nil {
			return nil, err
		}
		return step.run(ctx, e, patterns, opt)
	}
	return op
}

// listsObjects tells a list of patterns from one of coordinates, which is a mistake.
func listsObjects(node any) bool {
	items, isList := node.([]any)
	if len(items) == 0 {
		return isList
	}
	_, isObject := items[0].(map[string]any)
	return isObject
}

// maybe moves an option, if it was given, into the variable that to points at.
func (a *arguments) maybe(name string, to any) error {
	node := a.left[name]
	if node == nil {
		return nil
	}
	delete(a.left, name)
	return a.value(reflect.ValueOf(to).Elem(), node, name)
}

func (s poolStep[O, R]) run(ctx context.Context, e pooling.Estimator[O, R], patterns []*pattern.Pattern, opt O) (any, error) {
	if s.Plan != nil {
		return e.Entries(ctx, *s.Plan, patterns, s.Before)
	}
	if len(s.Entries) > 0 {
		if s.State == nil {
			return nil, fault.Input("pool has entries but no state; give the state whose plan made them")
		}
		if err := s.State.Tally.Add(s.Entries...); err != nil {
			return nil, err
		}
	}
	state, err := e.Add(ctx, s.State, pooling.Of(patterns), opt)
	if err != nil || s.More {
		return state, err
	}
	return e.Result(ctx, state)
}
