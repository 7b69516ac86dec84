package ops

import (
	"cmp"
	"context"
	"reflect"

	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/parallel"
	"hyperlat/core/internal/pooling"
)

// pooled makes the operation of an estimator, whose "pattern" or "field" may be a list.
func pooled[D pooling.Data, O, R any](e pooling.Over[D, O, R]) operation {
	return pooledWith(e, func(_ D, opt O) (O, error) { return opt, nil })
}

// pooledWith is pooled for options A that the first pattern helps to convert.
func pooledWith[D pooling.Data, A, O, R any](e pooling.Over[D, O, R], convert func(D, A) (O, error)) operation {
	kind := pooling.Kind[D]()
	single := with1(kind, func(ctx context.Context, p D, given A) (*R, error) {
		opt, err := convert(p, given)
		if err != nil {
			return nil, err
		}
		return e.One(ctx, p, opt)
	})
	op := single
	op.run = func(ctx context.Context, a *arguments) (any, error) {
		if !listsObjects(a.left[kind]) && a.work == nil {
			return single.run(ctx, a)
		}
		var (
			patterns []D
			given    A
			opt      O
		)
		if w := a.work; w != nil && w.Task != nil && w.Task.Data != nil {
			a.left[kind] = w.Task.Data
		}
		err := fault.First(a.maybe(kind, &patterns), a.take(&given))
		if err == nil {
			err = refuseRest(a.left, a.known, "")
		}
		if err == nil && len(patterns) > 0 {
			opt, err = convert(patterns[0], given)
		}
		if err != nil {
			return nil, err
		}
		if a.work == nil {
			return e.Mean(ctx, pooling.Of(patterns), opt)
		}
		return meanStep(parallel.WithShare(ctx, nil), a, e, patterns, opt)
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

// meanStep is the work of a mean. Its first patterns fix the plan, and the caller's others make one round.
func meanStep[D pooling.Data, O, R any](ctx context.Context, a *arguments, e pooling.Over[D, O, R], patterns []D, opt O) (any, error) {
	w, s := a.work, &pooling.State[O, R]{}
	if w.Task == nil && w.Total == nil {
		s, err := e.Add(ctx, nil, pooling.Of(patterns), opt)
		if err != nil {
			return nil, err
		}
		w.State.Plan = s.Plan
		// An estimate is small, so many can be under way where the workers may be many.
		return round{State: w.State, Total: answer{Tally: &s.Tally}, Ahead: cmp.Or(2*w.Workers, 8*unknownWorkers), Stage: pooling.Kind[D]() + "s"}, nil
	}
	if err := a.value(reflect.ValueOf(&s.Plan).Elem(), w.State.Plan, "the state's plan"); err != nil {
		return nil, err
	}
	if w.Total == nil {
		entries, err := e.Entries(ctx, s.Plan, patterns, w.Task.First)
		if err != nil {
			return nil, err
		}
		return w.answered(answer{Entries: entries})
	}
	if w.Total.Tally == nil {
		return nil, fault.Input("the total is not that of a mean; pass it back as it was returned")
	}
	w.State.Plan, s.Tally = s.Plan, *w.Total.Tally
	if _, err := e.Add(ctx, s, pooling.Of(patterns), opt); err != nil {
		return nil, err
	}
	if w.Task == nil {
		return e.Result(ctx, s)
	}
	w.Total.Tally = &s.Tally
	return w.answered(answer{})
}
