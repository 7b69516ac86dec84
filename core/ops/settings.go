package ops

import (
	"context"
	"sync"

	"hyperlat/core/internal/memory"
	"hyperlat/core/internal/parallel"
	"hyperlat/core/internal/simd"
)

var running struct {
	sync.Mutex
	calls int
}

// begin applies the settings as they are now to a call, which may have its own
// number of threads. The function that it returns ends the call.
func begin(ctx context.Context, threads int) (_ context.Context, end func(), err error) {
	ctx = parallel.WithThreads(ctx, threads)
	if err := parallel.For(ctx, 0, nil); err != nil { // It reports a bad HYPERLAT_THREADS.
		return nil, nil, err
	}
	running.Lock()
	defer running.Unlock()
	if running.calls++; running.calls == 1 { // A plan must keep the kernels that it was made for.
		simd.Refresh()
	}
	endMemory := memory.Begin()
	// The number is fixed here, since scratch space is made for it.
	return parallel.WithThreads(ctx, parallel.Threads(ctx)), func() {
		endMemory()
		running.Lock()
		defer running.Unlock()
		running.calls--
	}, nil
}
