package interpreter

import (
	"errors"
	"fmt"
	"io"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/traefik/yaegi/interp"

	"hyperlat/notebooks/kernel/internal/cell"
	"hyperlat/notebooks/kernel/internal/engine"
)

// compileError is a refusal of code that has not run.
type compileError struct{ error }

func refuse(format string, args ...any) error { return compileError{fmt.Errorf(format, args...)} }

var (
	position  = regexp.MustCompile(`^(?:\S*\.go:)?(\d+):\d+: `)
	traceLine = regexp.MustCompile(`^(?:\S*\.go:)?\d+:\d+: panic: (\S*)\(\.\.\.\)\n$`)
)

// explain presents the error of the item that starts on the given line.
func (s *Session) explain(err error, line int) *engine.Error {
	e := &engine.Error{Name: "error", Message: err.Error()}
	var inside []string
	switch err := err.(type) {
	case *cell.SyntaxError:
		e.Name, line = "syntax error", err.Line
	case compileError:
		e.Name = "compile error"
		for m := position.FindStringSubmatch(e.Message); m != nil; m = position.FindStringSubmatch(e.Message) {
			e.Message = e.Message[len(m[0]):]
			if n, _ := strconv.Atoi(m[1]); n >= cell.FirstLine {
				line = n
			}
		}
		if slices.Contains([]string{"undefined: min", "undefined: max", "undefined: clear"}, e.Message) {
			e.Message += " (the interpreter lacks this built-in function)"
		}
	case interp.Panic:
		e.Name, e.Message, inside = "panic", describe(err.Value), s.trace.take()
	}
	if errors.Is(err, engine.ErrInterrupted) || errors.Is(err, engine.ErrAbandoned) {
		e.Name = "interrupt"
	}
	e.Traceback = slices.Concat([]string{e.Name + ": " + e.Message}, inside, s.sources.Quote(line))
	return e
}

// describe prints the value of a panic, which yaegi may have left wrapped.
func describe(v any) string {
	if wrapped, ok := v.(reflect.Value); ok && wrapped.IsValid() && wrapped.CanInterface() {
		v = wrapped.Interface()
	}
	return fmt.Sprint(v)
}

// trace takes from yaegi's standard error the line that it prints for each call
// that a panic leaves, also when the panic is recovered later.
type trace struct {
	rest  io.Writer
	mu    sync.Mutex
	calls []string
}

func (t *trace) Write(text []byte) (int, error) {
	m := traceLine.FindSubmatch(text)
	if m == nil {
		return t.rest.Write(text)
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	if name, ok := strings.CutPrefix(string(m[1]), "main."); ok && !strings.HasPrefix(name, "func") && len(t.calls) < 20 {
		t.calls = append(t.calls, "in "+name)
	}
	return len(text), nil
}

func (t *trace) take() []string {
	t.mu.Lock()
	defer t.mu.Unlock()
	calls := t.calls
	t.calls = nil
	return calls
}
