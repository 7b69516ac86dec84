package parallel

import (
	"context"
	"errors"
	"fmt"
	"testing"

	"hyperlat/core/internal/fault"
)

func TestChunksCoverEachIndexOnce(t *testing.T) {
	seen := make([]int, 1003)
	err := Chunks(WithThreads(t.Context(), 3), len(seen), 10, func(worker, lo, hi int) error {
		for i := lo; i < hi; i++ {
			seen[i]++
		}
		if worker >= 3 {
			return fmt.Errorf("worker %d of 3", worker)
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	for i, n := range seen {
		if n != 1 {
			t.Fatalf("index %d ran %d times", i, n)
		}
	}
}

func TestPanicInAWorkerIsAnError(t *testing.T) {
	err := For(WithThreads(t.Context(), 4), 100, func(_, i int) error { panic(i) })
	if !errors.Is(err, fault.ErrInternal) {
		t.Fatalf("got %v", err)
	}
}

func TestLowestFailureWins(t *testing.T) {
	err := For(WithThreads(t.Context(), 4), 100, func(_, i int) error {
		if i >= 17 {
			return fmt.Errorf("%d", i)
		}
		return nil
	})
	if err == nil || err.Error() != "17" {
		t.Fatalf("got %v", err)
	}
}

func TestReplicatesReportAndCancel(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	last := 0
	ctx = WithProgress(ctx, func(_ string, done, _ int) {
		if last = done; done == 5 {
			cancel()
		}
	})
	err := Replicates(WithThreads(ctx, 2), "test", 1000, func(ctx context.Context, _, _ int) error {
		Track(ctx, "inner", 1).Add(500)
		return nil
	})
	if !errors.Is(err, context.Canceled) || last < 5 || last > 7 {
		t.Fatalf("error %v after %d steps", err, last)
	}
}
