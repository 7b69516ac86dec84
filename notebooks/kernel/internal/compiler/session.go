// Package compiler runs cells as compiled code. Package program translates a
// cell, package workspace builds it into a plugin, and a child process, the
// host, loads and runs it.
package compiler

import (
	"context"
	"errors"
	"fmt"
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"os"
	"regexp"
	"slices"
	"strconv"
	"sync"

	"hyperlat/notebooks/kernel/internal/cell"
	"hyperlat/notebooks/kernel/internal/compiler/message"
	"hyperlat/notebooks/kernel/internal/compiler/program"
	"hyperlat/notebooks/kernel/internal/compiler/workspace"
	"hyperlat/notebooks/kernel/internal/display"
	"hyperlat/notebooks/kernel/internal/engine"
)

// common is what notebooks import beside the core.
var common = []string{
	"encoding/csv", "maps", "math/cmplx", "math/rand/v2", "slices", "text/tabwriter",
	"gonum.org/v1/gonum/floats", "gonum.org/v1/gonum/mat", "gonum.org/v1/gonum/stat", "gonum.org/v1/gonum/stat/distuv",
	"gonum.org/v1/plot", "gonum.org/v1/plot/plotter", "gonum.org/v1/plot/plotutil",
}

// trial gives 2 if plugins share variables, types, and the itabs that the runtime makes.
var trial = []string{
	`type t struct{ n int }; func (t) Error() string { return "" }; var v any = t{1}; e := v.(error)`,
	`e.(t).n + 1`,
}

// Session is an engine.Engine.
type Session struct {
	out       engine.Output
	live      *engine.Live
	end       context.CancelFunc
	workspace *workspace.Workspace
	importer  types.Importer
	program   *program.Program
	lines     cell.Lines
	help      help

	// busy is held while the workspace is in use.
	busy sync.Mutex
	// mu guards host against Interrupt.
	mu   sync.Mutex
	host *host
}

// New starts a session, and builds what every cell needs, if that is not in the
// caches. Its error says why cells cannot be compiled.
func New(ctx context.Context, out engine.Output) (*Session, error) {
	ctx, end := context.WithCancel(ctx)
	w, err := workspace.Open(ctx, out.Progress)
	if err != nil {
		end()
		return nil, err
	}
	s := &Session{out: out, live: engine.NewLive(ctx, out.Progress), end: end, workspace: w}
	s.program = program.New(s)
	if err := s.prove(ctx); err != nil {
		s.Close()
		return nil, err
	}
	return s, nil
}

// prove builds the host, and once for each host, tries whether plugins work here.
func (s *Session) prove(ctx context.Context) error {
	if err := s.require(ctx, workspace.Host); err != nil {
		return err
	}
	path, err := s.workspace.BuildHost(ctx)
	if err != nil {
		return err
	}
	if _, err := os.Stat(path + ".proven"); err == nil {
		return nil
	}
	var result display.Bundle
	for _, code := range trial {
		var failure *engine.Error
		if result, failure = s.Run("trial", code); failure != nil {
			return fmt.Errorf("a trial cell failed: %s", failure.Message)
		}
	}
	if result[display.Plain] != "2" {
		return errors.New("plugins do not share their variables on this system")
	}
	s.reset()
	return os.WriteFile(path+".proven", nil, 0o600)
}

// Warm fetches and compiles the core and the packages that are commonly used with it.
func (s *Session) Warm(ctx context.Context) error {
	core, err := s.workspace.Public(ctx, "hyperlat/core/...")
	if err != nil {
		return err
	}
	return s.require(ctx, slices.Concat(core, common)...)
}

// Module returns the folder of the module in which cells are built.
func (s *Session) Module() string { return s.workspace.Dir }

func (s *Session) require(ctx context.Context, paths ...string) error {
	var inUse map[string]bool
	if s.host != nil {
		inUse = s.host.initialised
	}
	before := s.workspace.Package(workspace.Host)
	err := s.workspace.Require(ctx, paths, inUse)
	if s.workspace.Package(workspace.Host) != before {
		s.importer = importer.ForCompiler(token.NewFileSet(), "gc", func(path string) (io.ReadCloser, error) {
			if p := s.workspace.Package(path); p != nil {
				return os.Open(p.Export)
			}
			return nil, fmt.Errorf("the package %s has not been compiled", path)
		})
	}
	return err
}

// Import makes the session a types.Importer of the packages that it has compiled.
func (s *Session) Import(path string) (*types.Package, error) { return s.importer.Import(path) }

// Run executes a cell.
func (s *Session) Run(label, code string) (display.Bundle, *engine.Error) {
	s.busy.Lock()
	defer s.busy.Unlock()
	epoch := s.live.Renew()
	if s.host != nil && s.host.ended() {
		return nil, s.lost()
	}
	c, err := s.translate(epoch, code, s.lines.Add(label, code))
	if err != nil {
		return nil, s.explain(epoch, err)
	}
	outcome := &message.Outcome{Step: c.LastStep()}
	if c.Source != "" {
		if outcome, err = s.execute(epoch, c); err != nil {
			return nil, s.explain(epoch, err)
		}
	}
	if outcome == nil {
		return nil, s.lost()
	}
	for _, note := range s.program.Commit(c, outcome.Step) {
		fmt.Fprint(s.out.Stderr, note)
	}
	if outcome.Kind == "" {
		return outcome.Result, nil
	}
	if outcome.Lines == nil {
		outcome.Lines = []int{c.Line(outcome.Step)}
	}
	return nil, engine.NewError(outcome.Kind, program.Demangle(outcome.Message), s.lines.Quote(outcome.Lines...)...)
}

func (s *Session) translate(ctx context.Context, code string, firstLine int) (*program.Cell, error) {
	items, err := cell.Split(code, firstLine)
	if err != nil {
		return nil, err
	}
	var paths []string
	lines := map[string]int{}
	for _, item := range items {
		for _, i := range program.Imports(item) {
			paths, lines[i.Path] = append(paths, i.Path), i.Line
		}
	}
	if err := s.require(ctx, paths...); err != nil {
		if failure, ok := errors.AsType[*workspace.ImportError](err); ok {
			return nil, &program.Error{Line: lines[failure.Path], Message: failure.Message}
		}
		return nil, err
	}
	return s.program.Translate(items)
}

// execute builds and runs a cell. There is no outcome if the host ends.
func (s *Session) execute(ctx context.Context, c *program.Cell) (*message.Outcome, error) {
	h := s.host
	if h == nil {
		path, err := s.workspace.BuildHost(ctx)
		if err != nil {
			return nil, err
		}
		if h, err = startHost(path, s.out); err != nil {
			return nil, err
		}
		s.initialised(h, workspace.Host)
		s.setHost(h)
	}
	// A package's initialisation is most of its size, so only the first plugin has it.
	first := slices.DeleteFunc(slices.Clone(c.Imports), func(path string) bool { return h.initialised[path] })
	h.plugins++
	path, err := s.workspace.Plugin(ctx, fmt.Sprint("cell", h.plugins), c.Source, c.Entry, first)
	if err != nil {
		return nil, err
	}
	s.initialised(h, first...)
	return h.run(ctx, path), nil
}

func (s *Session) initialised(h *host, paths ...string) {
	for _, path := range paths {
		h.initialised[path] = true
		for _, dependency := range s.workspace.Package(path).Deps {
			h.initialised[dependency] = true
		}
	}
}

var position = regexp.MustCompile(`(?m)^` + message.File + `:(\d+)(?::\d+)?: `)

// explain presents the error of a cell that has not run.
func (s *Session) explain(ctx context.Context, err error) *engine.Error {
	if ctx.Err() != nil {
		return engine.NewError("interrupt", engine.ErrInterrupted.Error())
	}
	switch err := err.(type) {
	case *cell.SyntaxError:
		return engine.NewError("syntax error", err.Message, s.lines.Quote(err.Line)...)
	case *program.Error:
		return engine.NewError("compile error", err.Message, s.lines.Quote(err.Line)...)
	}
	var lines []int
	for _, m := range position.FindAllStringSubmatch(err.Error(), -1) {
		line, _ := strconv.Atoi(m[1]) // it matched digits
		lines = append(lines, line)
	}
	return engine.NewError("compile error", program.Demangle(position.ReplaceAllString(err.Error(), "")), s.lines.Quote(lines...)...)
}

// lost starts afresh after the end of the host.
func (s *Session) lost() *engine.Error {
	how := s.host.cmd.ProcessState
	s.reset()
	return engine.NewError("fatal error", fmt.Sprintf("the process that ran the cells has ended (%v), and all definitions are lost; run the cells again", how))
}

func (s *Session) reset() {
	if s.host != nil {
		s.host.close()
	}
	s.setHost(nil)
	s.program = program.New(s)
}

func (s *Session) setHost(h *host) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.host = h
}

// Interrupt stops the running cell or its build, and the goroutines that cells have started.
func (s *Session) Interrupt() {
	s.live.Epoch().Cancel(engine.ErrInterrupted)
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.host != nil {
		s.host.send(message.Request{Interrupt: true})
	}
}

// Close ends the host, and removes the session's files.
func (s *Session) Close() {
	s.end()
	s.mu.Lock()
	if s.host != nil {
		s.host.kill()
	}
	s.mu.Unlock()
	s.busy.Lock()
	defer s.busy.Unlock()
	s.reset()
	s.workspace.Close()
}
