// Package parallel runs loops on the threads that a context allows, stops
// them when it is cancelled, and reports their progress.
//
// Which worker runs an index is not fixed. A result is independent of the
// thread count if each index writes its own output and the outputs are
// combined in index order.
package parallel

import (
	"context"
	"runtime"
	"strconv"
	"sync"
	"sync/atomic"

	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/memory"
	"hyperlat/internal/setting"
)

type threadsKey struct{}

// WithThreads limits the work under ctx to n threads; n < 1 sets no limit.
func WithThreads(ctx context.Context, n int) context.Context {
	if n < 1 {
		return ctx
	}
	return context.WithValue(ctx, threadsKey{}, n)
}

func environmentThreads() (int, error) {
	text := setting.Current().Threads
	if text == "" {
		return runtime.GOMAXPROCS(0), nil
	}
	n, err := strconv.Atoi(text)
	if err != nil || n < 1 {
		return 1, fault.Input("HYPERLAT_THREADS is %q; set it to a whole number, 1 or more, or unset it", text)
	}
	return n, nil
}

// maxThreads keeps an absurd request from allocating scratch space for each.
const maxThreads = 1024

// Threads returns the number of workers that For uses at most.
func Threads(ctx context.Context) int {
	n, _ := threadsOf(ctx) // For reports the error.
	return n
}

func threadsOf(ctx context.Context) (n int, err error) {
	n, ok := ctx.Value(threadsKey{}).(int)
	if !ok {
		n, err = environmentThreads()
	}
	return min(n, maxThreads), err
}

// For calls body for each i in [0, n), with worker in [0, Threads(ctx)). It
// returns the error of the lowest index that failed, a panic included, or
// ctx's. Cancellation is seen between indices, so each should take from ten
// microseconds to a tenth of a second.
func For(ctx context.Context, n int, body func(worker, i int) error) error {
	threads, err := threadsOf(ctx)
	if err != nil {
		return err
	}
	var (
		next     atomic.Int64
		mu       sync.Mutex
		failure  error
		failedAt = n
	)
	step := func(worker, i int) (err error) {
		defer fault.Recover(&err)
		if err := ctx.Err(); err != nil {
			return err
		}
		return body(worker, i)
	}
	work := func(worker int) {
		for i := int(next.Add(1)) - 1; i < n; i = int(next.Add(1)) - 1 {
			if err := step(worker, i); err != nil {
				next.Store(int64(n))
				mu.Lock()
				if i < failedAt {
					failure, failedAt = err, i
				}
				mu.Unlock()
			}
		}
	}
	var group sync.WaitGroup
	for worker := 1; worker < min(threads, n); worker++ {
		group.Go(func() { work(worker) })
	}
	work(0)
	group.Wait()
	return failure
}

// Chunks calls body on consecutive ranges [lo, hi) of [0, n), each of the
// given size but the last. Range number lo/size is the same on any number of
// threads.
func Chunks(ctx context.Context, n, size int, body func(worker, lo, hi int) error) error {
	return For(ctx, (n+size-1)/size, func(worker, i int) error {
		return body(worker, i*size, min(n, (i+1)*size))
	})
}

// Replicates is For over independent simulations: it reports them as the
// progress of stage, and gives body a context with one thread and no progress.
func Replicates(ctx context.Context, stage string, n int, body func(ctx context.Context, worker, i int) error) error {
	defer memory.Repeat(min(Threads(ctx), n))()
	progress := Track(ctx, stage, n)
	inner := WithProgress(ctx, nil)
	if n > 1 {
		inner = WithThreads(inner, 1)
	}
	return For(ctx, n, func(worker, i int) error {
		if err := body(inner, worker, i); err != nil {
			return err
		}
		progress.Add(1)
		return nil
	})
}
