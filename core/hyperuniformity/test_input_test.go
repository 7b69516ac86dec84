package hyperuniformity_test

import (
	"context"
	"errors"
	"math"
	"strings"
	"testing"

	"hyperlat/core/hyperuniformity"
	"hyperlat/core/internal/testkit"
	"hyperlat/core/job"
	"hyperlat/core/model"
	"hyperlat/core/pattern"
	"hyperlat/core/window"
)

func TestBadTestOptions(t *testing.T) {
	p := jittered(cubeOf(2, 30), 1)
	for words, bad := range map[string][]options{
		"kmax is":                {{KMax: -1}, {KMax: math.NaN()}, {KMax: math.Inf(1)}, {KMax: 1e300}, {KMax: 100}},
		"exponent is":            {{Exponent: -2}, {Exponent: math.NaN()}, {Exponent: 1e3}},
		"level is":               {{Level: 0.95}, {Level: -1}, {Level: math.NaN()}},
		"modes is":               {{Modes: "cosine"}},
		"null is":                {{Null: "chi"}},
		"different wave numbers": {{KMax: 1e-300}, {KMax: 0.3}},
	} {
		for _, opt := range bad {
			_, err := hyperuniformity.Test(context.Background(), p, opt)
			testkit.Refused(t, err, words)
		}
	}
}

func TestPatternsThatCannotBeTested(t *testing.T) {
	p := jittered(cubeOf(2, 30), 1)
	slab, coin := testkit.Must(window.NewBox([]float64{0, 0, 0}, []float64{60, 60, 2})), testkit.Must(window.NewCylinder([]float64{0, 0, 0}, 30, 2))
	for words, bad := range map[string][][]*pattern.Pattern{
		"no patterns":       {nil},
		"is missing":        {{nil}, {p, new(pattern.Pattern)}},
		"dimensions":        {{p, jittered(cubeOf(1, 300), 1)}},
		"same points":       {{p, p}},
		"too small to test": {{testkit.Must(pattern.New(nil, cubeOf(2, 30)))}, {jittered(cubeOf(2, 8), 1)}, {uniform(slab, 1)}, {uniform(coin, 1)}},
	} {
		for _, patterns := range bad {
			_, err := hyperuniformity.TestPooled(context.Background(), patterns, options{})
			testkit.Refused(t, err, words)
		}
	}
}

func TestExtremesGiveNumbers(t *testing.T) {
	testkit.Slow(t)
	heap := testkit.Must(pattern.New(make([]float64, 4000), cubeOf(2, 40, true)))
	for _, r := range []*hyperuniformity.TestResult{
		tested(heap, options{}),
		tested(testkit.Must(pattern.New(heap.Coords(), cubeOf(2, 40))), options{}),
		tested(jittered(cubeOf(1, 2000), 1), options{Exponent: 10, Level: 1e-12}),
		tested(jittered(cubeOf(2, 30), 1), options{Exponent: 0.01, Level: 0.3}),
		tested(jittered(cubeOf(1, 100), 1), options{KMax: 0.2, Level: 1e-12}),
	} {
		if !(r.Statistic >= 0 && r.PValue > 0 && r.PValue <= 1 && r.SInterval[0] <= r.S && r.S < r.SInterval[1]) ||
			r.Reject != (r.Statistic > r.Critical) || strings.Contains(r.HTML(), "NaN") {
			t.Error(r)
		}
	}
}

func TestBadPowerOptions(t *testing.T) {
	ctx, m, w := context.Background(), model.Poisson{Dim: 2, Intensity: 1}, cubeOf(2, 30)
	for words, bad := range map[string][]powerOptions{
		"nsim is":           {{NSim: -1}},
		"keep has":          {{Keep: []float64{1, 0}}, {Keep: []float64{1.1}}, {Keep: []float64{math.NaN()}}, {Keep: make([]float64, 2000)}},
		"level is":          {{Level: 2}},
		"too small to test": {{Keep: []float64{1, 0.01}}},
	} {
		for _, opt := range bad {
			_, err := hyperuniformity.PowerStudy(ctx, m, w, opt)
			testkit.Refused(t, err, words)
		}
	}
	_, err := hyperuniformity.PowerStudy(ctx, nil, w, powerOptions{})
	testkit.Refused(t, err, "no model")
	_, err = hyperuniformity.PowerStudy(ctx, m, nil, powerOptions{})
	testkit.Refused(t, err, "no window")
	if _, err = hyperuniformity.PowerStudy(ctx, m, w, powerOptions{NSim: math.MaxInt}); !errors.Is(err, job.ErrMemory) {
		t.Error(err)
	}
	if r := studied(m, w, powerOptions{NSim: 5, KMax: 0.75, Keep: []float64{1e-9}}); r.Rate[0] != 0 || !strings.Contains(r.String(), "fewer than 2 points") {
		t.Error(r)
	}
}

func TestTestRespectsLimits(t *testing.T) {
	cancelled, cancel := context.WithCancel(context.Background())
	cancel()
	for name, w := range everyShape() {
		if _, err := hyperuniformity.Test(cancelled, uniform(w, 1), options{}); !errors.Is(err, context.Canceled) {
			t.Errorf("%s: %v", name, err)
		}
	}
	p := uniform(cubeOf(3, 20), 1)
	t.Setenv("HYPERLAT_MAX_MEMORY", "10M")
	if _, err := hyperuniformity.Test(context.Background(), p, options{KMax: 15}); !errors.Is(err, job.ErrMemory) {
		t.Error(err)
	}
}
