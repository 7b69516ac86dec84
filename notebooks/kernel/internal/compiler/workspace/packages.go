package workspace

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// Package is a compiled package, in the terms of go list.
type Package struct {
	ImportPath, Dir, Export, BuildID string
	GoFiles, Deps                    []string
	Module                           *module
	Error                            *struct{ Err string }
	DepsErrors                       []struct{ Err string }
}

type module struct {
	Path, Version, Dir string
	Replace            *module
}

// Package returns a package that has been required, or that one of those imports, or else nil.
func (w *Workspace) Package(path string) *Package { return w.packages[path] }

// ImportError is the failure of one of the paths given to Require.
type ImportError struct{ Path, Message string }

func (e *ImportError) Error() string { return e.Message }

// list asks the go command about packages and all that they import, as they are built for plugins.
func (w *Workspace) list(ctx context.Context, log io.Writer, paths []string, flags ...string) (map[string]*Package, error) {
	args := slices.Concat([]string{"list", "-deps", "-trimpath", "-buildvcs=false", "-gcflags=all=-dynlink", "-asmflags=all=-dynlink"}, flags, []string{"--"}, paths)
	text, err := w.tools.goCommand(ctx, w.Dir, log, args...)
	if err != nil {
		return nil, err
	}
	packages := map[string]*Package{}
	for decoder := json.NewDecoder(bytes.NewReader(text)); decoder.More(); {
		p := new(Package)
		if err := decoder.Decode(p); err != nil {
			return nil, err
		}
		packages[p.ImportPath] = p
	}
	return packages, nil
}

// Require fetches and compiles packages, as far as Go's caches lack them. A new
// module may raise the versions of others, but not change the packages in inUse.
func (w *Workspace) Require(ctx context.Context, paths []string, inUse map[string]bool) (err error) {
	paths = slices.DeleteFunc(slices.Clone(paths), func(path string) bool { return w.packages[path] != nil })
	module, err := os.ReadFile(filepath.Join(w.Dir, "go.mod"))
	if err != nil {
		return err
	}
	if len(paths) == 0 && bytes.Equal(module, w.listed) && w.intact() {
		return nil
	}
	defer func() {
		if err != nil {
			err = errors.Join(err, w.write("go.mod", module))
		}
	}()
	roots := slices.Concat(w.roots, paths)
	total, err := w.fetch(ctx, roots, paths)
	if err != nil {
		return err
	}
	packages, err := w.build(ctx, roots, total)
	if err != nil {
		return err
	}
	if err := w.checkUnchanged(packages, inUse); err != nil {
		module = w.listed // the user's own edit may be the cause
		return err
	}
	if w.listed, err = os.ReadFile(filepath.Join(w.Dir, "go.mod")); err != nil {
		return err
	}
	var config bytes.Buffer
	for path, p := range packages {
		if p.Export != "" {
			fmt.Fprintf(&config, "packagefile %s=%s\n", path, p.Export)
		}
	}
	w.roots, w.packages = roots, packages
	return w.write("importcfg", config.Bytes())
}

// build compiles packages, of which about total are new.
func (w *Workspace) build(ctx context.Context, roots []string, total int) (map[string]*Package, error) {
	defer w.progress("compiling packages", total, total)
	counter := &lineCounter{report: func(done int) { w.progress("compiling packages", done, total) }}
	for {
		packages, err := w.list(ctx, counter, roots, "-export", "-v", "-json=ImportPath,Dir,Export,BuildID,GoFiles,Deps,Module")
		if err == nil {
			return packages, nil
		}
		if err := w.avoidAssembly(ctx, err); err != nil {
			return nil, err
		}
	}
}

// checkUnchanged refuses a new build of a package that is running, and names a changed module if there is one.
func (w *Workspace) checkUnchanged(packages map[string]*Package, inUse map[string]bool) (err error) {
	const advice = "restart the kernel, and put the import in the first cell"
	for _, path := range slices.Sorted(maps.Keys(inUse)) {
		switch old, p := w.packages[path], packages[path]; {
		case old == nil || p == nil || old.BuildID == p.BuildID:
		case old.Module != nil && p.Module != nil && old.Module.Version != p.Module.Version:
			return fmt.Errorf("this needs %s %s, and %s is running; %s", p.Module.Path, p.Module.Version, old.Module.Version, advice)
		default:
			err = fmt.Errorf("the package %s has changed while it is running; %s", path, advice)
		}
	}
	return err
}

// intact reports whether Go's build cache still has all the packages.
func (w *Workspace) intact() bool {
	for _, p := range w.packages {
		if _, err := os.Stat(p.Export); p.Export != "" && err != nil {
			return false
		}
	}
	return true
}

// fetch adds the modules of the new paths. It returns how many packages may have to be compiled.
func (w *Workspace) fetch(ctx context.Context, roots, added []string) (int, error) {
	for _, path := range added {
		if strings.ContainsAny(path, "@ ") || strings.Contains(path, "...") || strings.IndexAny(path, "./") == 0 ||
			slices.Contains([]string{"", "C", "all", "std", "cmd", "main", "tool", "work"}, path) {
			return 0, &ImportError{path, fmt.Sprintf("a cell cannot import %q; give the full path of one Go package", path)}
		}
	}
	// The number of modules is not known in advance.
	downloads := &lineCounter{report: func(done int) { w.progress("downloading modules", done, done+1) }}
	for tried := map[string]bool{}; ; {
		packages, err := w.list(ctx, downloads, roots, "-e", "-json=ImportPath,Error,DepsErrors")
		if err != nil {
			return 0, err
		}
		at := slices.IndexFunc(added, func(path string) bool { return packages[path].problem() != "" })
		if at < 0 {
			maps.DeleteFunc(packages, func(path string, _ *Package) bool { return w.packages[path] != nil })
			return len(packages), nil
		}
		path := added[at]
		if host, _, _ := strings.Cut(path, "/"); tried[path] || !strings.Contains(host, ".") {
			return 0, &ImportError{path, packages[path].problem()}
		}
		tried[path] = true
		// A module that is required already keeps its version.
		if _, err := w.list(ctx, downloads, []string{path}, "-mod=mod", "-json=ImportPath"); err != nil {
			return 0, &ImportError{path, err.Error()}
		}
	}
}

func (p *Package) problem() string {
	switch {
	case p == nil:
		return "there is no such package"
	case p.Error != nil:
		return p.Error.Err
	case len(p.DepsErrors) > 0:
		return p.DepsErrors[0].Err
	}
	return ""
}

// lineCounter reports how many lines have been written to it.
type lineCounter struct {
	report func(lines int)
	lines  int
}

func (c *lineCounter) Write(text []byte) (int, error) {
	c.lines += bytes.Count(text, []byte("\n"))
	c.report(c.lines)
	return len(text), nil
}

// Public returns the paths of the packages that match patterns, but for internal ones and commands.
func (w *Workspace) Public(ctx context.Context, patterns ...string) ([]string, error) {
	args := append([]string{"list", "-e", "-find", "-f", `{{if ne .Name "main"}}{{.ImportPath}}{{end}}`}, patterns...)
	text, err := w.tools.goCommand(ctx, w.Dir, io.Discard, args...)
	return slices.DeleteFunc(strings.Fields(string(text)), func(path string) bool {
		return slices.Contains(strings.Split(path, "/"), "internal") || strings.HasPrefix(path, "vendor/")
	}), err
}
