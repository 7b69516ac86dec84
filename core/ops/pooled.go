package ops

import (
	"cmp"
	"context"
	"reflect"

	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/parallel"
	"hyperlat/core/internal/pooling"
	"hyperlat/core/pattern"
)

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
		if !listsObjects(a.left["pattern"]) && a.work == nil {
			return single.run(ctx, a)
		}
		var (
			patterns []*pattern.Pattern
			given    A
			opt      O
		)
		if w := a.work; w != nil && w.Task != nil && w.Task.Data != nil {
			a.left["pattern"] = w.Task.Data
		}
		err := fault.First(a.maybe("pattern", &patterns), a.take(&given))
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
func meanStep[O, R any](ctx context.Context, a *arguments, e pooling.Estimator[O, R], patterns []*pattern.Pattern, opt O) (any, error) {
	w, s := a.work, &pooling.State[O, R]{}
	if w.Task == nil && w.Total == nil {
		s, err := e.Add(ctx, nil, pooling.Of(patterns), opt)
		if err != nil {
			return nil, err
		}
		w.State.Plan = s.Plan
		// An estimate is small, so many can be under way where the workers may be many.
		return round{State: w.State, Total: answer{Tally: &s.Tally}, Ahead: cmp.Or(2*w.Workers, 8*unknownWorkers), Stage: "patterns"}, nil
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
