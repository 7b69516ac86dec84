// Package job controls calls into the library: how many threads they use,
// where their progress goes, and what kind of error they returned.
//
// Every long call takes a context and stops soon after it is cancelled.
package job

import (
	"context"

	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/parallel"
)

// Version is the version of the library and of each of its front ends.
const Version = "0.1.0"

// The kinds of error, for errors.Is.
var (
	// ErrInput marks data or options that are not valid.
	ErrInput = fault.ErrInput
	// ErrMemory marks work refused because it would exceed HYPERLAT_MAX_MEMORY.
	ErrMemory = fault.ErrMemory
	// ErrUnsupported marks a request without an answer, such as unknown theory.
	ErrUnsupported = fault.ErrUnsupported
	// ErrInternal marks a bug in the library.
	ErrInternal = fault.ErrInternal
)

// WithThreads limits calls under the returned context to n threads, in place
// of HYPERLAT_THREADS or all cores. Results do not depend on n.
func WithThreads(ctx context.Context, n int) context.Context {
	return parallel.WithThreads(ctx, n)
}

// WithProgress makes calls under the returned context report that done of the
// total steps of a stage have finished. Report may be called often and from
// any goroutine, though for one stage never from two at once.
func WithProgress(ctx context.Context, report func(stage string, done, total int)) context.Context {
	return parallel.WithProgress(ctx, report)
}
