//go:build (linux || darwin) && cgo

package runner

import (
	"context"
	"fmt"
	"reflect"
	"runtime"
	"runtime/debug"
	"slices"
	"sync/atomic"
	"time"

	"hyperlat/notebooks/kernel/internal/compiler/message"
	"hyperlat/notebooks/kernel/internal/display"
	"hyperlat/notebooks/kernel/internal/engine"
)

// maxFrames is how much of a panic's stack is searched for the lines of cells.
const maxFrames = 100

// cell is a hooks.Cell. Its outcome belongs to the cell's goroutine until that ends.
type cell struct {
	*host
	epoch   *engine.Epoch
	step    atomic.Int64
	outcome message.Outcome
}

func (c *cell) Step(n int) {
	c.step.Store(int64(n))
	if c.epoch.Err() != nil {
		runtime.Goexit()
	}
}

func (c *cell) Failed(err error) bool {
	if v := reflect.ValueOf(err); err == nil || v.Kind() == reflect.Pointer && v.IsNil() {
		return false
	}
	c.outcome.Kind, c.outcome.Message = "error", err.Error()
	return true
}

func (c *cell) Show(values ...any) {
	forms := make([]display.Bundle, len(values))
	for i, value := range values {
		forms[i] = render(value)
	}
	c.outcome.Result = display.Last(forms, c.display)
}

// run runs a plugin in a goroutine, which an interrupt may end or abandon.
func (h *host) run(epoch *engine.Epoch, path string) *message.Outcome {
	c, done := &cell{host: h, epoch: epoch}, make(chan struct{})
	entry, err := load(path)
	if err != nil {
		return &message.Outcome{Kind: "error", Message: err.Error()}
	}
	go func() {
		defer close(done)
		defer func() {
			if r := recover(); r != nil {
				c.outcome = message.Outcome{Kind: "panic", Message: fmt.Sprint(r), Lines: linesOnStack()}
			}
		}()
		entry(c)
	}()
	select {
	case <-done:
	case <-epoch.Done():
	}
	var outcome message.Outcome
	switch cause := context.Cause(epoch); cause {
	case nil:
		outcome = c.outcome
	case engine.ErrTooDeep:
		// Unwinding millions of calls takes a while.
		ended(done, 10*engine.Grace)
		debug.FreeOSMemory()
		outcome = message.Outcome{Kind: "error", Message: cause.Error()}
	default:
		if !ended(done, engine.Grace) {
			cause = engine.ErrAbandoned
		}
		outcome = message.Outcome{Kind: "interrupt", Message: cause.Error()}
	}
	epoch.Settle(&h.goroutines)
	outcome.Step = int(c.step.Load())
	return &outcome
}

func ended(done <-chan struct{}, within time.Duration) bool {
	select {
	case <-done:
		return true
	case <-time.After(within):
		return false
	}
}

// linesOnStack returns the lines of cells that the goroutine is in, innermost first.
func linesOnStack() (lines []int) {
	callers := make([]uintptr, maxFrames)
	frames := runtime.CallersFrames(callers[:runtime.Callers(0, callers)])
	for more := true; more; {
		var frame runtime.Frame
		frame, more = frames.Next()
		if frame.File == message.File {
			lines = append(lines, frame.Line)
		}
	}
	return slices.Compact(lines)
}
