package cells

import (
	"context"
	"errors"
	"math"
	"testing"

	"hyperlat/core/internal/testkit"
	"hyperlat/core/job"
	"hyperlat/core/pattern"
)

func TestBadInput(t *testing.T) {
	p, radii, height := uniform(box(false, 2, 2), 3, 1), []float64{1, 1, 1}, 3.0
	for word, c := range map[string]struct {
		p   *pattern.Pattern
		opt Options
	}{
		"no pattern":             {nil, Options{}},
		"one dimension":          {patternOf(box(false, 2), 1), Options{}},
		"no points":              {patternOf(box(false, 2, 2)), Options{}},
		"too thin":               {patternOf(box(false, 1, 1e-12), 0, 0), Options{}},
		"2 radii for 3 points":   {p, Options{Radii: radii[:2]}},
		"point 1, counting from": {p, Options{Radii: []float64{1, -1, 1}}},
		"is NaN":                 {p, Options{Radii: []float64{1, 1, math.NaN()}}},
		"is +Inf":                {p, Options{Radii: []float64{1, 1, math.Inf(1)}}},
		`"power"`:                {p, Options{Kind: "power"}},
		"Voronoi cells have":     {p, Options{Kind: voronoi, Radii: radii}},
		"need radii":             {p, Options{Kind: laguerre}},
		"has a grid":             {p, Options{Voxel: 0.1}},
		"voxel is -1":            {p, Options{Kind: johnsonMehl, Radii: radii, Voxel: -1}},
		"a voxel of 5":           {p, Options{Kind: johnsonMehl, Radii: radii, Voxel: 5}},
		"a voxel of 1e-09":       {p, Options{Kind: johnsonMehl, Radii: radii, Voxel: 1e-9}},
		"two dimensions":         {p, Options{Section: &height}},
		"from 0 to 2":            {uniform(box(false, 2, 2, 2), 3, 1), Options{Section: &height}},
	} {
		_, err := Compute(ctx, c.p, c.opt)
		testkit.Refused(t, err, word)
	}
	_, err := BondOrder(ctx, p, BondOptions{Order: 25})
	testkit.Refused(t, err, "from 1 to 24")
	_, err = Lloyd(ctx, uniform(shapes()["disc"], 9, 1), LloydOptions{})
	testkit.Refused(t, err, "crop")
	_, err = VolumeDistribution(ctx, p, []float64{1})
	testkit.Refused(t, err, "no cell")
	_, err = VolumeDistribution(ctx, p, []float64{2, 1})
	testkit.Refused(t, err, "increasing")
	_, err = (&Result{Pattern: p}).Centers(CentersOptions{})
	testkit.Refused(t, err, "again")
}

func TestCancellationAndTheMemoryLimit(t *testing.T) {
	p := uniform(box(true, 1, 1), 20_000, 1)
	for _, opt := range []Options{{}, {Kind: johnsonMehl, Radii: make([]float64, p.Len())}} {
		stopped, stop := context.WithCancel(ctx)
		_, err := Compute(job.WithProgress(stopped, func(_ string, done, _ int) {
			if done > 0 {
				stop()
			}
		}), p, opt)
		if stop(); !errors.Is(err, context.Canceled) {
			t.Errorf("got %v after cancelling", err)
		}
	}
	t.Setenv("HYPERLAT_MAX_MEMORY", "2M")
	if _, err := Compute(ctx, p, Options{}); !errors.Is(err, job.ErrMemory) {
		t.Errorf("got %v above the memory limit", err)
	}
}
