// Package ops is the table of named operations that the front ends call. An
// operation takes JSON options and named arrays, and returns JSON and named
// arrays; docs/c-api.md describes the format. Go programs call the other
// packages directly.
package ops

import (
	"bytes"
	"context"
	"encoding/json"
	"maps"
	"slices"
	"strings"

	"hyperlat/core/internal/fault"
)

// Array is a row-major array. Data is a []float64, []int64 or []bool.
type Array struct {
	Name  string
	Shape []int
	Data  any
}

// Run calls the named operation. It reads the arrays until it returns, and the
// result's arrays may share their memory. A panic becomes an error.
func Run(ctx context.Context, name string, options []byte, arrays []Array) (result []byte, results []Array, err error) {
	defer fault.Recover(&err)
	op, ok := operations[name]
	if !ok {
		return nil, nil, fault.Input("there is no operation %q; use one of %s", name, sortedKeys(operations))
	}
	a, err := newArguments(options, arrays)
	if err != nil {
		return nil, nil, err
	}
	var common struct {
		Threads int   `json:"threads,omitzero"`
		Work    *work `json:"work"`
	}
	if err := a.take(&common); err != nil {
		return nil, nil, err
	}
	if common.Threads < 0 {
		return nil, nil, fault.Input("threads is %d; it must be 1 or more", common.Threads)
	}
	ctx, end, err := begin(ctx, common.Threads)
	if err != nil {
		return nil, nil, err
	}
	defer end()
	a.ctx, a.work = ctx, common.Work
	value, err := a.call(ctx, op)
	if err != nil {
		return nil, nil, err
	}
	e := encoder{}
	e.encode(value)
	return e.Bytes(), e.arrays, nil
}

// Marshal returns a result of this library as plain JSON, with arrays written
// out and null for numbers that are not finite.
func Marshal(result any) (text []byte, err error) {
	defer fault.Recover(&err)
	e := encoder{plain: true}
	e.encode(result)
	return e.Bytes(), nil
}

// parseObject reads a JSON object and keeps its numbers exact.
func parseObject(text []byte) (map[string]any, error) {
	var object map[string]any
	if len(bytes.TrimSpace(text)) > 0 {
		d := json.NewDecoder(bytes.NewReader(text))
		d.UseNumber()
		if err := d.Decode(&object); err != nil {
			return nil, fault.Input("the options are not a JSON object: %v", err)
		}
		if rest := bytes.TrimSpace(text[d.InputOffset():]); len(rest) > 0 {
			return nil, fault.Input("the options go on after their JSON object, with %.20q", rest)
		}
	}
	return object, nil
}

func sortedKeys[V any](m map[string]V) string {
	return strings.Join(slices.Sorted(maps.Keys(m)), ", ")
}
