package ops

import (
	"encoding/json"
	"fmt"
	"reflect"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"hyperlat/core/internal/testkit"
)

// object is JSON with its arrays in place, as a front end holds it.
type object = map[string]any

// walk returns a copy of a node in which f has replaced what it knows.
func walk(node any, f func(any) any) any {
	if replaced := f(node); replaced != nil {
		return replaced
	}
	switch x := node.(type) {
	case object:
		copied := object{}
		for key, item := range x {
			copied[key] = walk(item, f)
		}
		return copied
	case []any:
		copied := make([]any, len(x))
		for i, item := range x {
			copied[i] = walk(item, f)
		}
		return copied
	}
	return node
}

// try runs an operation with the options of several objects, and returns its reply.
func try(t *testing.T, name string, parts ...object) (any, error) {
	var arrays []Array
	options := object{}
	for _, part := range parts {
		for key, item := range part {
			options[key] = walk(item, func(node any) any {
				a, ok := node.(Array)
				if !ok {
					return nil
				}
				a.Name = fmt.Sprint(len(arrays))
				arrays = append(arrays, a)
				return object{"$array": a.Name}
			})
		}
	}
	text, results, err := Run(t.Context(), name, testkit.Must(json.Marshal(options)), arrays)
	if err != nil {
		return nil, err
	}
	return walk(parsed(`{"reply": ` + string(text) + `}`)["reply"], func(node any) any {
		if o, _ := node.(object); o["$array"] != nil {
			return named(results, o["$array"].(string))
		}
		return nil
	}), nil
}

func ask(t *testing.T, name string, parts ...object) object {
	t.Helper()
	reply, err := try(t, name, parts...)
	if err != nil {
		t.Fatal(err)
	}
	return reply.(object)
}

func parsed(text string) object { return testkit.Must(parseObject([]byte(text))) }

func samples(t *testing.T, n int) (patterns []any) {
	for seed := range n {
		patterns = append(patterns, ask(t, "sample", object{"seed": seed, "model": parsed(lattice), "window": parsed(square)}))
	}
	return patterns
}

// halves returns the points of a pattern as two chunks.
func halves(p any) []any {
	points := p.(object)["points"].(Array).Data.([]float64)
	part := func(x []float64) any { return object{"points": Array{"", []int{len(x) / 2, 2}, x}} }
	return []any{part(points[:100]), part(points[100:])}
}

// shareOut follows docs/c-api.md. Its own tasks hold one item each, from number first.
func shareOut(t *testing.T, name string, options, opening object, data []any, first int, fold bool) object {
	step := ask(t, name, options, opening, object{"work": object{"workers": 2}})
	for step["$class"] == nil {
		tasks, total := step["tasks"].([]any), step["total"]
		for i := range data {
			tasks = append(tasks, object{"first": first + i, "count": 1, "data": data[i : i+1]})
		}
		for _, task := range tasks {
			if work := (object{"state": step["state"], "task": task}); fold {
				work["total"] = total
				total = ask(t, name, options, object{"work": work})
			} else {
				answers := []any{ask(t, name, options, object{"work": work})}
				total = ask(t, name, object{"work": object{"total": total, "answers": answers}})
			}
		}
		step = ask(t, name, options, object{"work": object{"state": step["state"], "total": total}})
	}
	return step
}

func sameSpectrum(t *testing.T, got, want object) {
	t.Helper()
	values := got["value"].(Array).Data.([]float64)
	for i, v := range want["value"].(Array).Data.([]float64) {
		testkit.Close(t, "S", values[i], v, 1e-6)
	}
}

func TestSharedWorkGivesTheResultOfOneCall(t *testing.T) {
	patterns := samples(t, 4)
	for _, fold := range []bool{false, true} {
		test := object{"nsim": 19, "pattern": patterns[0], "model": parsed(lattice)}
		shared := shareOut(t, "envelope_test", test, nil, nil, 0, fold)
		if !reflect.DeepEqual(shared, ask(t, "envelope_test", test, object{"seed": shared["seed"]})) {
			t.Error("the replicates differ from those of the seed that was drawn")
		}
		mean := shareOut(t, "k_function", nil, object{"pattern": patterns[:1]}, patterns[1:], 1, fold)
		if !reflect.DeepEqual(mean, ask(t, "k_function", object{"pattern": patterns})) {
			t.Error("the means differ")
		}
		whole := ask(t, "scattering_intensity", object{"pattern": patterns[0], "kmax": 2})
		parts := object{"kmax": 2, "chunks": object{"window": parsed(square)}}
		sameSpectrum(t, shareOut(t, "chunked_scattering", parts, nil, halves(patterns[0]), 0, fold), whole)
		tiles := object{"kmax": 2, "chunks": object{"window": parsed(square), "model": parsed(lattice)}}
		sameSpectrum(t, shareOut(t, "chunked_scattering", tiles, nil, nil, 0, fold), whole)
	}
}

func TestWrongWorkIsRefused(t *testing.T) {
	for work, words := range map[string]string{
		`{"answers": [{"rows": [1]}]}`: "does not fit",
		`{"total": {"sums": [{"added": [1]}]}, "answers": [{"sums": [{"added": [1, 2]}]}]}`: "does not fit",
		`{"total": {}, "answers": [{"entries": [{"values": [1]}]}]}`:                        "does not fit",
		`{"task": {"first": 1}}`: "plan is missing",
		`{"workers": -1}`:        "workers is -1",
	} {
		if _, err := try(t, "k_function", object{"work": parsed(work)}); err == nil || !strings.Contains(err.Error(), words) {
			t.Errorf("%s gave %v", work, err)
		}
	}
}

func TestReleasedShareStillWorks(t *testing.T) {
	test := object{"nsim": 19, "pattern": samples(t, 1)[0], "model": parsed(lattice)}
	plan := ask(t, "envelope_test", test, parsed(`{"share": {"first": 0, "count": 0}}`))
	if plan["total"] != json.Number("19") {
		t.Fatalf("the plan is %v", plan)
	}
	test["seed"] = plan["seed"]
	var rows []float64
	for first := 0; first < 19; first += 10 {
		part := ask(t, "envelope_test", test, object{"share": object{"first": first, "count": 10}})
		rows = append(rows, part["rows"].(Array).Data.([]float64)...)
	}
	joined := ask(t, "envelope_test", test, object{"share": object{"rows": Array{"", []int{len(rows)}, rows}}})
	if !reflect.DeepEqual(joined, ask(t, "envelope_test", test)) {
		t.Error("the shares do not add up to the whole")
	}
}

func TestReleasedPoolStillWorks(t *testing.T) {
	patterns := samples(t, 5)
	step := func(patterns any, pool object) any {
		return testkit.Must(try(t, "k_function", object{"pattern": patterns, "pool": pool}))
	}
	state := step(patterns[:2], object{"more": true})
	state = step(patterns[2:3], object{"state": state, "more": true})
	entries := step(patterns[3:4], object{"plan": state.(object)["plan"], "before": 3})
	state = step(nil, object{"state": state, "entries": entries, "more": true})
	for n, last := range map[int]any{4: nil, 5: patterns[4:]} {
		if !reflect.DeepEqual(step(last, object{"state": state}), ask(t, "k_function", object{"pattern": patterns[:n]})) {
			t.Errorf("the mean of %d differs", n)
		}
	}
}

func TestReleasedRelayStillWorks(t *testing.T) {
	p, totals := samples(t, 1)[0], []any{}
	step := func(parts []any) object {
		return ask(t, "chunked_scattering", object{"kmax": 2, "chunks": object{"window": parsed(square), "parts": parts, "relay": object{"totals": totals}}})
	}
	for step(nil)["sums"] != nil {
		total := step(halves(p)[:1])["sums"].([]any)
		for i, theirs := range step(halves(p)[1:])["sums"].([]any) {
			floats.Add(total[i].(object)["added"].(Array).Data.([]float64), theirs.(object)["added"].(Array).Data.([]float64))
		}
		totals = append(totals, total)
	}
	sameSpectrum(t, step(nil), ask(t, "scattering_intensity", object{"pattern": p, "kmax": 2}))
}
