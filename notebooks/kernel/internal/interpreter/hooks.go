package interpreter

import (
	"context"
	"fmt"
	"io"
	"reflect"
	"runtime"
	"strings"
	"time"

	"github.com/traefik/yaegi/interp"

	"hyperlat/notebooks/kernel/internal/engine"
)

// replacements returns the hooks that rewritten code calls, and the names of
// the standard library that must know of the session.
func (s *Session) replacements() interp.Exports {
	background := reflect.ValueOf(func() context.Context { return s.live })
	var stdin io.Reader = strings.NewReader("")
	stdout, stderr := &file{s.out.Stdout}, &file{s.out.Stderr}
	return interp.Exports{
		hooks + "/" + hooks: {
			"Poll":    reflect.ValueOf(s.poll),
			"Enter":   reflect.ValueOf(s.enter),
			"Guard":   reflect.ValueOf(s.guard),
			"Display": reflect.ValueOf(s.display),
			"Go":      reflect.ValueOf(func(f func()) { go s.guard(f)() }),
			"Defer": reflect.ValueOf(func(f func()) {
				s.mu.Lock()
				defer s.mu.Unlock()
				s.deferred = append(s.deferred, f)
			}),
			"Take": reflect.ValueOf(func(v any) {
				s.mu.Lock()
				defer s.mu.Unlock()
				s.taken = v
			}),
		},
		"context/context": {
			"Background": background,
			"TODO":       background,
			"AfterFunc":  reflect.ValueOf(func(ctx context.Context, f func()) func() bool { return context.AfterFunc(ctx, s.guard(f)) }),
		},
		"time/time": {
			"Sleep":     reflect.ValueOf(s.live.Sleep),
			"AfterFunc": reflect.ValueOf(func(d time.Duration, f func()) *time.Timer { return time.AfterFunc(d, s.guard(f)) }),
		},
		"os/os": {
			"Stdin":  reflect.ValueOf(&stdin).Elem(),
			"Stdout": reflect.ValueOf(&stdout).Elem(),
			"Stderr": reflect.ValueOf(&stderr).Elem(),
		},
	}
}

// file stands for os.Stdout and os.Stderr.
type file struct{ io.Writer }

func (f *file) WriteString(text string) (int, error) { return f.Write([]byte(text)) }
func (f *file) Sync() error                          { return nil }

// guard makes f report a panic, which in a goroutine would end the process.
func (s *Session) guard(f func()) func() {
	return func() {
		s.goroutines.Add(1)
		defer s.goroutines.Add(-1)
		defer func() {
			if r := recover(); r != nil {
				fmt.Fprintf(s.out.Stderr, "panic in a goroutine: %s\n", describe(r))
			}
		}()
		f()
	}
}

// maxFrames bounds the native stack, whose overflow Go cannot recover from.
// An interpreted call takes at least two frames.
const maxFrames = 200_000

// enter stops recursion that is interrupted or too deep. It looks at few calls,
// since measuring the stack is slow, and so that deferred calls get to run.
func (s *Session) enter() {
	if s.entries.Add(1)%4096 != 0 {
		return
	}
	s.poll()
	if runtime.Callers(maxFrames, make([]uintptr, 1)) > 0 {
		// A panic would take quadratic time: yaegi repeats it in each call.
		s.live.Epoch().Cancel(engine.ErrTooDeep)
		runtime.Goexit()
	}
}
