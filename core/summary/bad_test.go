package summary_test

import (
	"context"
	"errors"
	"math"
	"testing"

	"hyperlat/core/internal/testkit"
	"hyperlat/core/job"
	"hyperlat/core/pattern"
	"hyperlat/core/summary"
	"hyperlat/core/window"
)

func failure[T any](_ T, err error) error { return err }

func TestBadInput(t *testing.T) {
	type (
		o = summary.Options
		g = summary.PairCorrelationOptions
	)
	ctx, p, nan := t.Context(), uniform(cube(2, 10, false), 50, 1), math.NaN()
	disc := uniform(testkit.Must(window.NewBall(vec{0, 0}, 5)), 50, 1)
	ends := testkit.Must(pattern.New(vec{0, 10}, cube(1, 10, false)))
	for words, err := range map[string]error{
		"no pattern":                 failure(summary.K(ctx, nil, o{})),
		"the pattern has 1":          failure(summary.L(ctx, uniform(p.Window(), 1, 1), o{})),
		"r is NaN":                   failure(summary.K(ctx, p, o{R: vec{1, nan}})),
		"r is -1":                    failure(summary.G(ctx, p, o{R: vec{-1}})),
		"2 is followed by 1":         failure(summary.K(ctx, p, o{R: vec{2, 1}})),
		"only up to 10":              failure(summary.K(ctx, p, o{R: vec{11}})),
		"only up to 5":               failure(summary.K(ctx, uniform(cube(2, 10, true), 9, 1), o{R: vec{6}})),
		"only up to 7.07":            failure(summary.K(ctx, p, o{R: vec{8}, Correction: "isotropic"})),
		"weight is infinite":         failure(summary.K(ctx, ends, o{R: vec{10}})),
		`"km" "border" "none"`:       failure(summary.G(ctx, p, o{Correction: "translation"})),
		"is for boxes":               failure(summary.K(ctx, disc, o{Correction: "isotropic"})),
		"no point is further":        failure(summary.K(ctx, p, o{R: vec{1, 6}, Correction: "border"})),
		"1 of the 2 distances":       failure(summary.NumberVariance(ctx, p, o{R: vec{1, 6}})),
		`use "kernel" or "fft"`:      failure(summary.PairCorrelation(ctx, p, g{Method: "guess"})),
		"bandwidth is NaN":           failure(summary.PairCorrelation(ctx, p, g{Bandwidth: nan})),
		"twice the bandwidth":        failure(summary.PairCorrelation(ctx, p, g{Bandwidth: 1e9})),
		"leave the voxel out":        failure(summary.PairCorrelation(ctx, p, g{Voxel: 1})),
		"voxel is -1":                failure(summary.PairCorrelation(ctx, p, g{Method: "fft", Voxel: -1})),
		"too coarse":                 failure(summary.PairCorrelation(ctx, p, g{Method: "fft", Voxel: 9})),
		"slabs; make it larger":      failure(summary.PairCorrelation(ctx, p, g{Method: "fft", Voxel: 1e-200})),
		"less than the voxel":        failure(summary.PairCorrelation(ctx, p, g{Method: "fft", Voxel: 1, Bandwidth: 0.1})),
		"rmax is 99":                 failure(summary.Fry(ctx, p, summary.FryOptions{RMax: 99})),
		"max_vectors is -1":          failure(summary.Fry(ctx, p, summary.FryOptions{MaxVectors: -1})),
		"angles need 2 or 3":         failure(summary.NeighborAngles(ctx, ends, summary.NeighborAnglesOptions{})),
		"bins is -2":                 failure(summary.AxisCounts(ctx, p, summary.AxisCountsOptions{Bins: -2})),
		"gap is NaN":                 failure(summary.BoxCounts(ctx, p, summary.BoxCountsOptions{Gap: nan})),
		"fewer than 2 boxes of side": failure(summary.BoxCounts(ctx, p, summary.BoxCountsOptions{Side: 11})),
	} {
		testkit.Refused(t, err, words)
	}
	for _, err := range []error{
		failure(summary.PairCorrelation(ctx, p, g{Method: "fft", Voxel: 1e-5})),
		failure(summary.BoxCounts(ctx, p, summary.BoxCountsOptions{Side: 1e-300})),
	} {
		if !errors.Is(err, job.ErrMemory) {
			t.Errorf("got %v, want a refusal for memory", err)
		}
	}
	stopped, stop := context.WithCancel(ctx)
	stop()
	for _, err := range []error{
		failure(summary.K(stopped, disc, o{})),
		failure(summary.G(stopped, p, o{})),
		failure(summary.NumberVariance(stopped, p, o{})),
		failure(summary.PairCorrelation(stopped, p, g{Method: "fft"})),
		failure(summary.AxisCounts(stopped, p, summary.AxisCountsOptions{})),
	} {
		if !errors.Is(err, context.Canceled) {
			t.Errorf("got %v, want the cancellation", err)
		}
	}
}
