package hyperuniformity

import (
	"context"
	"fmt"
	"math"
	"reflect"
	"slices"
	"testing"

	"hyperlat/core/internal/chunk"
	"hyperlat/core/internal/rng"
	"hyperlat/core/internal/testkit"
	"hyperlat/core/model"
	"hyperlat/core/pattern"
	"hyperlat/core/spectrum"
	"hyperlat/core/window"
)

// inChunks cuts p into chunks of many sizes, some empty, and sums them in small batches. It counts the passes.
func inChunks(t *testing.T, p *pattern.Pattern, passes *int) pattern.Chunks {
	before := chunk.BatchPoints
	chunk.BatchPoints = p.Len()/3 + 1
	t.Cleanup(func() { chunk.BatchPoints = before })
	return pattern.Chunks{Window: p.Window(), Each: func(_ context.Context, visit func(*pattern.Pattern) error) error {
		*passes++
		n, d := p.Len(), p.Dim()
		cuts := []int{0, 0, 1, n / 20, n / 10, n / 9, 3 * n / 4, n - 3, n}
		for i, hi := range cuts[1:] {
			lo, marks := cuts[i], p.Marks()
			if marks.Weights != nil {
				marks.Weights = marks.Weights[lo:hi]
			}
			if marks.Labels.Codes != nil {
				marks.Labels.Codes = marks.Labels.Codes[lo:hi]
			}
			part := testkit.Must(testkit.Must(pattern.New(p.Coords()[lo*d:hi*d], p.Window())).WithMarks(marks))
			if err := visit(part.WithWarnings(p.Warnings()...)); err != nil {
				return err
			}
		}
		return nil
	}}
}

// sameFields compares all of two results, the numbers to a share of their size or of floor.
func sameFields(t *testing.T, path string, got, want reflect.Value, floor float64) {
	t.Helper()
	switch want.Kind() {
	case reflect.Pointer:
		if !want.IsNil() {
			sameFields(t, path, got.Elem(), want.Elem(), floor)
		}
	case reflect.Struct:
		for i := range want.NumField() {
			sameFields(t, path+"."+want.Type().Field(i).Name, got.Field(i), want.Field(i), floor)
		}
	case reflect.Slice:
		if got.Len() != want.Len() {
			t.Fatalf("%s: got %v, want %v", path, got, want)
		}
		for i := range want.Len() {
			sameFields(t, fmt.Sprint(path, i), got.Index(i), want.Index(i), floor)
		}
	case reflect.Float64:
		if g, w := got.Float(), want.Float(); g != w && !(math.IsNaN(g) && math.IsNaN(w)) {
			testkit.Close(t, path, g, w, 1e-5*max(math.Abs(w), floor))
		}
	default:
		if !got.Equal(want) {
			t.Errorf("%s: got %v, want %v", path, got, want)
		}
	}
}

func marked(p *pattern.Pattern, unit float64) *pattern.Pattern {
	random, marks := rng.New(2), pattern.Marks{Labels: pattern.Labels{Names: []string{"a", "b"}}}
	for range p.Len() {
		marks.Weights, marks.Labels.Codes = append(marks.Weights, unit*(1+0.1*random.Normal())), append(marks.Labels.Codes, int32(random.IntN(2)))
	}
	return testkit.Must(p.WithMarks(marks))
}

func TestChunksGiveTheVerdictOfTheWhole(t *testing.T) {
	testkit.Slow(t)
	ell := testkit.Must(window.NewPolygon([]float64{0, 0, 60, 0, 60, 30, 30, 30, 30, 70, 0, 70}))
	sliver := testkit.Must(window.NewPolygon([]float64{0, 0, 3000, 0, 3000, 1, 0, 1.5}))
	torus := testkit.Must(window.NewBox([]float64{0, 0}, []float64{50, 50}, true))
	square, layered := cuboid(60, 60), model.GaussianLattice{Dim: 3, Sigma: 0.18}
	crowded := func(x []float64) []float64 { return []float64{200 + (x[0]-200)/3, 200 + (x[1]-200)/3} }
	for name, c := range map[string]struct {
		p      *pattern.Pattern
		passes int
		uneven bool
	}{
		"a line":        {drawn(t, model.GaussianLattice{Dim: 1, Sigma: 0.3}, cuboid(3000), 1), 2, false},
		"a large box":   {drawn(t, planarLattice, cuboid(190, 180), 1).WithWarnings("a doubt"), 2, false},
		"layers":        {drawn(t, layered, cuboid(20, 21, 22), 1), 2, false},
		"a torus":       {drawn(t, model.Thinned{Model: planarLattice, Keep: 0.9}, torus, 1), 2, false},
		"a ball":        {drawn(t, layered, testkit.Must(window.NewBall([]float64{0, 0, 0}, 9)), 1), 2, false},
		"a polygon":     {marked(drawn(t, planarLattice, ell, 1), 1), 4, false},
		"a thin box":    {drawn(t, layered, cuboid(50, 50, 2), 1), 3, false},
		"a thin sliver": {marked(drawn(t, planarLattice, sliver, 1), 1), 3, false},
		"huge weights":  {marked(drawn(t, planarLattice, square, 1), 1e200), 2, false},
		"a trend":       {moved(drawn(t, planarLattice, square, 1), square, func(x []float64) []float64 { return []float64{x[0] * (0.8 + x[0]/300), x[1]} }), 4, true},
		"a crowd":       {moved(drawn(t, planarLattice, cuboid(400, 400), 1), cuboid(400, 400), crowded), 3, true},
	} {
		t.Run(name, func(t *testing.T) {
			passes, want := 0, judged(t, c.p)
			got := testkit.Must(VerdictOfChunks(t.Context(), inChunks(t, c.p, &passes), VerdictOptions{}))
			sameFields(t, "verdict", reflect.ValueOf(got), reflect.ValueOf(want), 1e-6)
			if passes != c.passes || (got.Verdict == NotStationary) != c.uneven {
				t.Errorf("%s after %d passes", got.Verdict, passes)
			}
		})
	}
}

func TestChunksGiveTheScatteringOfTheWhole(t *testing.T) {
	cell := testkit.Must(window.NewCell([][]float64{{30, 0}, {7, 30}}, nil))
	disc := testkit.Must(window.NewBall([]float64{0, 0}, 15))
	for _, p := range []*pattern.Pattern{drawn(t, planarLattice, cell, 1), marked(drawn(t, planarLattice, disc, 1), 1e200)} {
		options := []spectrum.ScatteringOptions{{}, {K: []float64{0.1, 0.2, 3, -1}}}
		if p.Weights() != nil {
			options = append(options, spectrum.ScatteringOptions{KMax: 2, Between: [2]string{"b", "a"}}, spectrum.ScatteringOptions{KMax: 2, Between: [2]string{"b", "b"}})
		}
		for _, opt := range options {
			got := testkit.Must(spectrum.ScatteringOfChunks(t.Context(), inChunks(t, p, new(int)), opt))
			sameFields(t, "spectrum", reflect.ValueOf(got), reflect.ValueOf(testkit.Must(spectrum.ScatteringIntensity(t.Context(), p, opt))), 1e-2)
		}
	}
}

func TestBadChunks(t *testing.T) {
	w := cuboid(20, 20)
	p := drawn(t, planarLattice, w, 1)
	nudged := slices.Clone(p.Coords())
	nudged[7] = math.Nextafter(nudged[7], 10)
	of := func(first, later []*pattern.Pattern) pattern.Chunks {
		return pattern.Chunks{Window: w, Each: func(_ context.Context, visit func(*pattern.Pattern) error) (err error) {
			for i := 0; i < len(first) && err == nil; i++ {
				err = visit(first[i])
			}
			first = later
			return err
		}}
	}
	type list = []*pattern.Pattern
	for words, chunks := range map[string]pattern.Chunks{
		"lack a window":            {},
		"has 0 points":             of(nil, nil),
		"points to 0":              of(list{p}, nil),
		"not those that came":      of(list{p}, list{testkit.Must(pattern.New(nudged, w))}),
		"chunk 2, counting from 1": of(list{p, drawn(t, planarLattice, cuboid(30, 30), 1)}, nil),
		"it is missing":            of(list{nil}, nil),
		"have weights":             of(list{p, marked(p, 1)}, nil),
		"all weights":              of(list{marked(p, 0)}, nil),
	} {
		_, err := VerdictOfChunks(t.Context(), chunks, VerdictOptions{})
		testkit.Refused(t, err, words)
	}
}
