package ops

import (
	"context"
	"encoding/json"
	"math/rand/v2"
	"reflect"
	"strconv"

	"hyperlat/core/internal/fault"
)

// arguments are the options of one call that are yet to be used.
type arguments struct {
	decoder
	left  map[string]any
	known []string
	seed  uint64
	// work is nil unless the caller shares out the operation.
	work *work
}

func newArguments(options []byte, arrays []Array) (*arguments, error) {
	object, err := parseObject(options)
	if err != nil {
		return nil, err
	}
	d, err := newDecoder(arrays)
	a := &arguments{decoder: d, left: map[string]any{}}
	for key, node := range object {
		a.left[key] = node
	}
	return a, err
}

// take moves options into the struct that to points at. If that has a seed
// and none is given, it draws one that R's integers can hold.
func (a *arguments) take(to any) error {
	v := reflect.ValueOf(to).Elem()
	seed := v.FieldByName("Seed")
	if seed.IsValid() && a.left["seed"] == nil {
		a.left["seed"] = json.Number(strconv.Itoa(int(rand.Int32())))
	}
	known, err := a.fields(v, a.left, "")
	if a.known = append(known, a.known...); seed.IsValid() {
		a.seed = seed.Uint()
	}
	return err
}

// need moves a required option into the variable that to points at.
func (a *arguments) need(name string, to any) error {
	node := a.left[name]
	if node == nil {
		return fault.Input("the option %s is missing; this operation needs it", name)
	}
	delete(a.left, name)
	a.known = append(a.known, name)
	return a.value(reflect.ValueOf(to).Elem(), node, name)
}

// operation is one entry of the table.
type operation struct {
	// needs names the required options, and options is the struct of the others.
	needs   []string
	options reflect.Type
	result  reflect.Type
	run     func(ctx context.Context, a *arguments) (any, error)
	// Front ends need not offer their users an operation that is plumbing, nor a hidden option.
	plumbing bool
	hidden   []string
}

func (op operation) asPlumbing() operation {
	op.plumbing = true
	return op
}

func (op operation) hiding(options ...string) operation {
	op.hidden = options
	return op
}

// none is the options of an operation that has only required ones.
type none struct{}

// with1 makes an operation of a function that takes a required option and a struct of others.
func with1[A, O, R any](name string, f func(context.Context, A, O) (R, error)) operation {
	return operation{needs: []string{name}, options: reflect.TypeFor[O](), result: reflect.TypeFor[R](), run: func(ctx context.Context, a *arguments) (any, error) {
		var x A
		var options O
		if err := a.need(name, &x); err != nil {
			return nil, err
		}
		if err := a.take(&options); err != nil {
			return nil, err
		}
		if err := refuseRest(a.left, a.known, ""); err != nil {
			return nil, err
		}
		return f(ctx, x, options)
	}}
}

// with2 is with1 for two required options.
func with2[A, B, O, R any](first, second string, f func(context.Context, A, B, O) (R, error)) operation {
	return operation{needs: []string{first, second}, options: reflect.TypeFor[O](), result: reflect.TypeFor[R](), run: func(ctx context.Context, a *arguments) (any, error) {
		var x A
		if err := a.need(first, &x); err != nil {
			return nil, err
		}
		return with1(second, func(ctx context.Context, y B, options O) (R, error) { return f(ctx, x, y, options) }).run(ctx, a)
	}}
}

// only1 is with1 for a function without options.
func only1[A, R any](name string, f func(context.Context, A) (R, error)) operation {
	return with1(name, func(ctx context.Context, x A, _ none) (R, error) { return f(ctx, x) })
}

// only2 is with2 for a function without options.
func only2[A, B, R any](first, second string, f func(context.Context, A, B) (R, error)) operation {
	return with2(first, second, func(ctx context.Context, x A, y B, _ none) (R, error) { return f(ctx, x, y) })
}
