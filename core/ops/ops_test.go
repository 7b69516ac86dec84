package ops

import (
	"encoding/json"
	"fmt"
	"math"
	"reflect"
	"slices"
	"testing"

	"hyperlat/core/envelope"
	"hyperlat/core/internal/testkit"
	"hyperlat/core/model"
	"hyperlat/core/window"
)

const (
	square  = `{"type": "box", "lower": [0, 0], "upper": [12, 12]}`
	lattice = `{"type": "gaussian_lattice", "dim": 2, "sigma": 0.2}`
)

func run(t *testing.T, name, options string, arrays ...Array) (string, []Array) {
	t.Helper()
	text, results, err := Run(t.Context(), name, []byte(options), arrays)
	if err != nil {
		t.Fatal(err)
	}
	return string(text), results
}

func named(arrays []Array, name string) Array {
	return arrays[slices.IndexFunc(arrays, func(a Array) bool { return a.Name == name })]
}

func TestResultsEqualTheGoCalls(t *testing.T) {
	m := model.GaussianLattice{Dim: 2, Sigma: 0.2}
	p := testkit.Must(model.Sample(t.Context(), m, testkit.Must(window.NewBox([]float64{0, 0}, []float64{12, 12})), 7))
	want := testkit.Must(envelope.Test(t.Context(), p, m, envelope.Options{NSim: 19, Seed: 3}))

	pattern, points := run(t, "sample", `{"seed": 7, "model": `+lattice+`, "window": `+square+`}`)
	if !reflect.DeepEqual(points, []Array{{"points", []int{p.Len(), 2}, p.Coords()}}) {
		t.Error("the samples differ")
	}
	test := `{"nsim": 19, "seed": 3, "pattern": ` + pattern + `, "model": ` + lattice
	whole, arrays := run(t, "envelope_test", test+`}`, points...)
	if !reflect.DeepEqual(named(arrays, "upper").Data, want.Upper) {
		t.Error("the envelopes differ")
	}
	if text, _ := run(t, "text", `{"result": `+whole+`}`, arrays...); text != string(testkit.Must(json.Marshal(want.String()))) {
		t.Errorf("the result came back as %s", text)
	}
}

func TestWindowsAndModelsComeBackUnchanged(t *testing.T) {
	inside := Array{"m", []int{4, 3}, slices.Repeat([]bool{true, true, false}, 4)}
	for _, c := range [][2]string{
		{"window", `{"type": "box", "lower": 0, "upper": 1e-3, "periodic": true}`},
		{"window", `{"type": "polygon", "vertices": [[0, 0], [9, 0], [9, 9], [4, 5], [0, 9]], "holes": [[1, 1, 2, 1, 1, 2]]}`},
		{"window", `{"type": "mask", "inside": {"$array": "m"}, "spacing": 0.1}`},
		{"window", `{"type": "cell", "basis": [[2, 0], [1, 3]]}`},
		{"model", `{"type": "thinned", "keep": 0.5, "model": {"type": "fractional_lattice", "dim": 1, "hurst": 0.25}}`},
		{"model", `{"type": "gaussian_lattice", "dim": 2, "covariance": [[0.1, 0], [0, 0.2]]}`},
	} {
		once, arrays := run(t, c[0], fmt.Sprintf(`{%q: %s}`, c[0], c[1]), inside)
		if twice, again := run(t, c[0], fmt.Sprintf(`{%q: %s}`, c[0], once), arrays...); twice != once || !reflect.DeepEqual(arrays, again) {
			t.Errorf("%s became %s", once, twice)
		}
	}
}

func TestNumbersThatJSONLacks(t *testing.T) {
	if text, _ := run(t, "model_tau_metric", `{"size": {"$float": "inf"}, "model": `+lattice+`}`); text != `{"$float":"inf"}` {
		t.Errorf("got %s", text)
	}
	peaks := model.Peaks{Dim: 2, K: []float64{1, 2, 3, 4e300}, Weight: []float64{math.NaN(), 0.5}}
	if got, want := string(testkit.Must(Marshal(peaks))), `{"dim":2,"k":[[1.0,2.0],[3.0,4e+300]],"weight":[null,0.5]}`; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestBadCalls(t *testing.T) {
	for _, c := range [][3]string{
		{"nothing", ``, "k_function"},
		{"sample", `[]`, "not a JSON object"},
		{"sample", `{} {}`, "go on"},
		{"sample", `{"model": ` + lattice + `}`, "window is missing"},
		{"sample", `{"model": ` + lattice + `, "window": ` + square + `, "sead": 1}`, "sead is not an option"},
		{"sample", `{"model": ` + lattice + `, "window": ` + square + `, "seed": 1.5}`, "whole number"},
		{"model", `{"model": {"type": "strauss"}}`, "one of"},
		{"model", `{"model": {"type": "uniform_lattice", "dim": 2}}`, "needs a value for a"},
		{"model", `{"model": {"type": "ginibre", "intensity": 0}}`, "intensity is 0"},
		{"pattern", `{"points": [[1, 2], [3]]}`, "equally long"},
		{"pattern", `{"points": [[1, 2, 3], [3, 4, 5]], "window": ` + square + `}`, "2 columns"},
		{"pattern", `{"points": {"$array": "xy"}}`, "not passed"},
		{"text", `{"result": {}}`, "$class"},
	} {
		_, _, err := Run(t.Context(), c[0], []byte(c[1]), nil)
		testkit.Refused(t, err, c[2])
	}
	_, _, err := Run(t.Context(), "pattern", nil, []Array{{"xy", []int{2, 2}, []float64{1}}})
	testkit.Refused(t, err, "shape")
}
