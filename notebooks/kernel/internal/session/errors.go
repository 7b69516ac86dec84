package session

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
)

// Error is the failure of a cell, in Jupyter's terms.
type Error struct {
	Name, Message string
	Traceback     []string
}

// compileError is a refusal of code that has not run.
type compileError struct{ error }

func refuse(format string, args ...any) error { return compileError{fmt.Errorf(format, args...)} }

// sources numbers the lines of all cells in one sequence, since yaegi knows
// imports only within one file.
type sources []sourceLine

type sourceLine struct {
	label, text string
	number      int
}

// firstLine leaves the low numbers to the session's own code.
const firstLine = 1000

// add returns the number of the cell's first line.
func (s *sources) add(label, code string) int {
	first := firstLine + len(*s)
	for i, text := range strings.Split(code, "\n") {
		*s = append(*s, sourceLine{label, strings.TrimSpace(text), i + 1})
	}
	return first
}

// quote returns the place and text of a line, if it belongs to a cell.
func (s sources) quote(line int) []string {
	if line < firstLine || line-firstLine >= len(s) {
		return nil
	}
	at := s[line-firstLine]
	return []string{fmt.Sprintf("%s, line %d: %s", at.label, at.number, at.text)}
}

var (
	position  = regexp.MustCompile(`^(?:\S*\.go:)?(\d+):\d+: `)
	traceLine = regexp.MustCompile(`^(?:\S*\.go:)?\d+:\d+: panic: (\S*)\(\.\.\.\)\n$`)
)

// explain presents the error of the item that starts on the given line.
func (s *Session) explain(err error, line int) *Error {
	e := &Error{Name: "error", Message: err.Error()}
	var inside []string
	switch err := err.(type) {
	case *cell.SyntaxError:
		e.Name, line = "syntax error", err.Line
	case compileError:
		e.Name = "compile error"
		for m := position.FindStringSubmatch(e.Message); m != nil; m = position.FindStringSubmatch(e.Message) {
			e.Message = e.Message[len(m[0]):]
			if n, _ := strconv.Atoi(m[1]); n >= firstLine {
				line = n
			}
		}
		if slices.Contains([]string{"undefined: min", "undefined: max", "undefined: clear"}, e.Message) {
			e.Message += " (the interpreter lacks this built-in function)"
		}
	case interp.Panic:
		e.Name, e.Message, inside = "panic", describe(err.Value), s.trace.take()
	}
	if errors.Is(err, errInterrupted) || errors.Is(err, errAbandoned) {
		e.Name = "interrupt"
	}
	e.Traceback = slices.Concat([]string{e.Name + ": " + e.Message}, inside, s.sources.quote(line))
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
