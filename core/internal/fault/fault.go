// Package fault builds the errors that the library returns. Each has a kind,
// which errors.Is finds and the C API turns into a code, and a message that
// names the cause and the fix.
package fault

import (
	"errors"
	"fmt"
	"math"
	"runtime/debug"
)

// The kinds of error. Package job exports them.
var (
	ErrInput       = errors.New("invalid input")
	ErrMemory      = errors.New("memory limit exceeded")
	ErrUnsupported = errors.New("not available")
	ErrInternal    = errors.New("internal error")
)

type kinded struct{ kind, cause error }

func (e kinded) Error() string   { return e.cause.Error() }
func (e kinded) Unwrap() []error { return []error{e.kind, e.cause} }

// Input reports something that the caller got wrong.
func Input(format string, args ...any) error {
	return kinded{ErrInput, fmt.Errorf(format, args...)}
}

// Memory reports work that would exceed the memory limit.
func Memory(format string, args ...any) error {
	return kinded{ErrMemory, fmt.Errorf(format, args...)}
}

// Unsupported reports a valid request that has no answer, such as theory
// that is not known for a model.
func Unsupported(format string, args ...any) error {
	return kinded{ErrUnsupported, fmt.Errorf(format, args...)}
}

// Recover, when deferred, turns a panic into an internal error in *err.
// Every goroutine that the library starts defers it.
func Recover(err *error) {
	if v := recover(); v != nil {
		*err = kinded{ErrInternal, fmt.Errorf("internal error in hyperlat, please report it: %v\n%s", v, debug.Stack())}
	}
}

// Finite reports whether v is neither NaN nor infinite.
func Finite(v float64) bool { return math.Abs(v) <= math.MaxFloat64 }

// Positive returns an error unless v is finite and above zero.
func Positive(name string, v float64) error {
	if !Finite(v) || v <= 0 {
		return Input("%s is %g; it must be a finite number above 0", name, v)
	}
	return nil
}

// NonNegative returns an error unless v is finite and at least zero.
func NonNegative(name string, v float64) error {
	if !Finite(v) || v < 0 {
		return Input("%s is %g; it must be a finite number, 0 or more", name, v)
	}
	return nil
}

// Dim returns an error unless d is 1, 2 or 3.
func Dim(d int) error {
	if d < 1 || d > 3 {
		return Input("the dimension is %d; it must be 1, 2 or 3", d)
	}
	return nil
}

// First returns the first error that is not nil.
func First(errs ...error) error {
	for _, err := range errs {
		if err != nil {
			return err
		}
	}
	return nil
}
