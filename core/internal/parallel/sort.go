package parallel

import "context"

// Interruptible returns a comparison for a long sort, which looks at ctx now and
// then. Once that is cancelled all values compare equal, so the sort ends at once;
// the caller must then check ctx. It is for one goroutine.
func Interruptible[T any](ctx context.Context, compare func(a, b T) int) func(a, b T) int {
	calls, cancelled := 0, false
	return func(a, b T) int {
		if calls++; calls%(1<<16) == 0 {
			cancelled = ctx.Err() != nil
		}
		if cancelled {
			return 0
		}
		return compare(a, b)
	}
}
