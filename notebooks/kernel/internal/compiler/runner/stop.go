//go:build (linux || darwin) && cgo

package runner

import (
	"fmt"
	"os"
	"reflect"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"time"

	"hyperlat/notebooks/kernel/internal/compiler/hooks"
	"hyperlat/notebooks/kernel/internal/engine"
)

// Go cannot recover from a stack overflow, so recursion is stopped before one.
const (
	// Stacks double. deepStack is the largest that a Go program may have, and the
	// host allows one more doubling, as time to notice.
	deepStack = 512 << 20
	// Filling the rest takes some tenths of a second.
	stackPeriod = 20 * time.Millisecond
	// deepFrames tells the goroutine with the large stack from many with small ones.
	deepFrames = 10_000
	// Only one call in entryPeriod is checked, since measuring a stack is slow,
	// and so that deferred calls get to run.
	entryPeriod = 4096
)

// stop ends the epoch, and with it the loops and recursions of all cells.
func (h *host) stop(cause error) {
	h.live.Epoch().Cancel(cause)
	h.setFlags()
}

func (h *host) setFlags() {
	h.flags.Lock()
	defer h.flags.Unlock()
	stopped := h.live.Err() != nil
	hooks.Stop.Store(stopped)
	hooks.Alert.Store(stopped || h.deep.Load())
}

func (h *host) watchStacks() {
	debug.SetMaxStack(2 * deepStack)
	sample := []metrics.Sample{{Name: "/memory/classes/heap/stacks:bytes"}}
	for range time.Tick(stackPeriod) {
		metrics.Read(sample)
		if deep := sample[0].Value.Uint64() >= deepStack; h.deep.Swap(deep) != deep {
			h.setFlags()
		}
	}
}

func (h *host) enter() {
	if h.entries.Add(1)%entryPeriod != 0 {
		return
	}
	if h.deep.Load() && runtime.Callers(deepFrames, make([]uintptr, 1)) > 0 {
		h.stop(engine.ErrTooDeep)
	}
	if hooks.Stop.Load() {
		runtime.Goexit()
	}
}

// guard makes a function report a panic, which in a goroutine would end the process.
func (h *host) guard(f any) any {
	if f, ok := f.(func()); ok {
		return func() { h.guarded(f) }
	}
	v := reflect.ValueOf(f)
	call := v.Call
	if v.Type().IsVariadic() {
		call = v.CallSlice
	}
	return reflect.MakeFunc(v.Type(), func(args []reflect.Value) (results []reflect.Value) {
		for t := range v.Type().Outs() {
			results = append(results, reflect.Zero(t))
		}
		h.guarded(func() { results = call(args) })
		return results
	}).Interface()
}

func (h *host) guarded(f func()) {
	h.goroutines.Add(1)
	defer h.goroutines.Add(-1)
	defer func() {
		if r := recover(); r != nil {
			fmt.Fprintf(os.Stderr, "panic in a goroutine: %v\n", r)
		}
	}()
	f()
}
