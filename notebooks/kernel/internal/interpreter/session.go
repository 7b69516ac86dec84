// Package interpreter runs Go cells in one yaegi interpreter, and answers questions
// about the names that they have defined.
//
// A cell runs an item at a time, since yaegi takes either declarations or
// statements, and since it mistreats several things at its top level that it
// treats well inside a function.
package interpreter

import (
	"context"
	"errors"
	"path"
	"reflect"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/traefik/yaegi/interp"
	"github.com/traefik/yaegi/stdlib"

	"hyperlat/notebooks/kernel/internal/cell"
	"hyperlat/notebooks/kernel/internal/display"
	"hyperlat/notebooks/kernel/internal/engine"
	"hyperlat/notebooks/kernel/internal/symbols"
)

// Session is an engine.Engine.
type Session struct {
	in       *interp.Interpreter
	out      engine.Output
	packages map[string]map[string]reflect.Value // by import path
	imports  map[string]string                   // the path of each imported name
	names    map[string]*definition
	sources  cell.Lines
	trace    *trace
	serial   int // of temporary variables

	live       *engine.Live
	entries    atomic.Uint32
	goroutines atomic.Int64

	mu       sync.Mutex
	deferred []func()
	taken    any
}

// New starts a session. The values of ctx, such as its thread limit, reach the
// calls that cells make.
func New(ctx context.Context, out engine.Output) (*Session, error) {
	s := &Session{
		out: out, live: engine.NewLive(ctx, out.Progress), trace: &trace{rest: out.Stderr}, imports: map[string]string{},
		names: map[string]*definition{}, packages: map[string]map[string]reflect.Value{},
	}
	s.in = interp.New(interp.Options{Stdin: strings.NewReader(""), Stdout: out.Stdout, Stderr: s.trace, Args: []string{"hyperlat"}, Unrestricted: true})
	for _, table := range []interp.Exports{stdlib.Symbols, symbols.Values, s.replacements()} {
		if err := s.in.Use(table); err != nil {
			return nil, err
		}
		for key, members := range table {
			if dir := path.Dir(key); dir != "." && dir != hooks && !strings.HasPrefix(dir, "github.com/") && s.packages[dir] == nil {
				s.packages[dir] = members
			}
		}
	}
	s.names["Display"] = &definition{kind: function, source: engine.DisplayDoc}
	return s, errors.Join(s.eval(`import "`+hooks+`"`), s.eval("Display := "+hooks+".Display"))
}

// Run executes a cell, which tracebacks call by the given label. It returns the
// display of the last expression, if that has a value.
func (s *Session) Run(label, code string) (display.Bundle, *engine.Error) {
	e := s.live.Renew()
	items, err := cell.Split(code, s.sources.Add(label, code))
	if err != nil {
		return nil, s.explain(err, 0)
	}
	r := &run{Session: s, epoch: e, items: items}
	defer r.warnOfStale()
	result, failure := r.all()
	for f := s.popDeferred(); f != nil; f = s.popDeferred() {
		if err := await(e, func() error { f(); return nil }); failure == nil && err != nil {
			failure = s.explain(err, 0)
		}
	}
	e.Settle(&s.goroutines)
	if failure != nil {
		return nil, failure
	}
	return result, nil
}

// Close has nothing to release.
func (s *Session) Close() {}

func (s *Session) popDeferred() func() {
	s.mu.Lock()
	defer s.mu.Unlock()
	if len(s.deferred) == 0 {
		return nil
	}
	f := s.deferred[len(s.deferred)-1]
	s.deferred = s.deferred[:len(s.deferred)-1]
	return f
}

// compile turns yaegi's own panics, which wrong code can cause, into errors.
func (s *Session) compile(source string) (program *interp.Program, err error) {
	defer func() {
		if r := recover(); r != nil {
			err = compileError{errors.New("the interpreter cannot compile this: " + describe(r))}
		}
	}()
	if program, err = s.in.Compile(source); err != nil {
		return nil, compileError{err}
	}
	return program, nil
}

// eval compiles source, and runs it where an interrupt can stop it.
func (s *Session) eval(source string) error {
	program, err := s.compile(source)
	if err != nil {
		return err
	}
	s.trace.take()
	return await(s.live.Epoch(), func() error {
		_, err := s.in.Execute(program)
		return err
	})
}

// value evaluates an expression that has one value.
func (s *Session) value(expression string) (any, error) {
	return s.take(hooks + ".Take(" + expression + ")")
}

// take runs source, and returns what it hands to the hook Take.
func (s *Session) take(source string) (any, error) {
	err := s.eval(source)
	s.mu.Lock()
	defer s.mu.Unlock()
	taken := s.taken
	s.taken = nil
	return taken, err
}

// variable returns the storage of a global variable, or the zero Value.
func (s *Session) variable(name string) reflect.Value {
	if pointer, err := s.value("&" + name); err == nil && reflect.ValueOf(pointer).Kind() == reflect.Pointer {
		return reflect.ValueOf(pointer).Elem()
	}
	return reflect.Value{}
}
