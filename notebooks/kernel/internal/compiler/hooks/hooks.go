// Package hooks is what compiled cells call. Package runner fills it in. It has
// almost no code, since all that it reaches is linked into every cell's plugin.
package hooks

import (
	"context"
	"sync/atomic"
	"time"
)

// Cell follows the run of one cell.
type Cell interface {
	// Step tells that the cell has come to the step of this number.
	Step(n int)
	// Failed reports whether err is not nil, and makes it the cell's error.
	Failed(err error) bool
	// Show takes the values of the last expression.
	Show(values ...any)
}

var (
	// Stop makes each loop call Halt, which ends the goroutine.
	Stop atomic.Bool
	Halt func()
	// Alert makes each function that may be recursive call Enter.
	Alert atomic.Bool
	Enter func()

	// Guard wraps a function that is to run in a new goroutine.
	Guard   func(f any) any
	Display func(values ...any)
)

// These stand for the functions of the same names in context, time, os and log.
var (
	Background, TODO func() context.Context
	Sleep            func(time.Duration)
	Exit             func(code int)
	Fatal, Fatalln   func(v ...any)
	Fatalf           func(format string, v ...any)
)

// Guarded is Guard, with the function's own type.
func Guarded[F any](f F) F { return Guard(f).(F) }

// Clear sets a variable to zero.
func Clear[T any](p *T) {
	var zero T
	*p = zero
}
