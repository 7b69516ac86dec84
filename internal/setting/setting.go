// Package setting reads the library's environment variables.
//
// Go copies the environment when the process starts, so it misses what a host
// interpreter sets later. The C API therefore reads the variables at each call,
// and hands them over with Adopt.
package setting

import (
	"os"
	"sync/atomic"
)

// Values holds the variables' texts, each empty if it is not set.
type Values struct{ Threads, MaxMemory, SIMD string }

var adopted atomic.Pointer[Values]

// Adopt puts v in place of Go's own environment, from now on.
func Adopt(v Values) { adopted.Store(&v) }

// Current returns the settings.
func Current() Values {
	if v := adopted.Load(); v != nil {
		return *v
	}
	return Values{os.Getenv("HYPERLAT_THREADS"), os.Getenv("HYPERLAT_MAX_MEMORY"), os.Getenv("HYPERLAT_SIMD")}
}
