package workspace

import (
	"bytes"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"
)

// Host is the import path of the program that loads the plugins.
const Host = "hyperlat/notebooks/kernel/internal/compiler/host"

// hooks is the package of the type that a plugin's function takes.
const hooks = "hyperlat/notebooks/kernel/internal/compiler/hooks"

// BuildHost returns the path of the host, which must have been required.
//
// It cannot be made of the archives that plugins are: Go 1.26 gets the runtime's
// own start wrong in that mode. As a position-independent program it shares Go's
// build cache with the C library instead.
func (w *Workspace) BuildHost(ctx context.Context) (string, error) {
	host := w.packages[Host]
	sum := sha256.Sum256([]byte(host.BuildID))
	program := filepath.Join(w.shared, fmt.Sprintf("host-%x", sum[:8]))
	if _, err := os.Stat(program); err == nil {
		return program, nil
	}
	draft := filepath.Join(w.Dir, "host")
	const stage = "compiling the kernel's host"
	total := len(host.Deps) + 1
	defer w.progress(stage, total, total)
	counter := &lineCounter{report: func(done int) { w.progress(stage, done, total) }}
	_, err := w.tools.goCommand(ctx, w.Dir, counter, "build", "-v", "-buildmode=pie", "-trimpath", "-buildvcs=false", "-ldflags=-w", "-o", draft, Host)
	if err != nil {
		return "", err
	}
	return program, os.Rename(draft, program)
}

func (w *Workspace) link(ctx context.Context, output, name string) error {
	flags := []string{"-buildmode=plugin", "-pluginpath", name, "-o", output, "-importcfg", "importcfg", "-w", "-extld", w.tools.CC}
	if runtime.GOOS == "linux" {
		flags = append(flags, "-s")
		// Gold saves a quarter of the time of a cell.
		if _, err := exec.LookPath("ld.gold"); err == nil {
			flags = append(flags, "-extldflags=-fuse-ld=gold")
		}
	}
	return w.tools.tool(ctx, w.Dir, "link", append(flags, "cell.a")...)
}

// Plugin builds a plugin of a name that is new to the host, and returns its path.
// Its function Run calls the entry of the source, a package main. Loading it
// initialises the packages in first, but not the variables of that source.
func (w *Workspace) Plugin(ctx context.Context, name, source, entry string, first []string) (string, error) {
	// The linker wants the plugin's own package to have the plugin's name. So the
	// source rides in the archive of a stub, which reaches it by its symbol.
	stub := fmt.Sprintf("package main\nimport _ \"unsafe\"\nimport %q\n", hooks)
	for _, path := range first {
		stub += fmt.Sprintf("import _ %q\n", path)
	}
	stub += fmt.Sprintf("//go:linkname run main.%s\nfunc run(hooks.Cell)\nfunc Run(c hooks.Cell) { run(c) }\n", entry)
	defer func() {
		for _, name := range []string{"cell.go", "cell.a"} {
			_ = os.Remove(filepath.Join(w.Dir, name)) // it may not have come to be
		}
	}()
	code, err := w.compile(ctx, "main", source)
	if err != nil {
		return "", err
	}
	archive, err := w.compile(ctx, name, stub)
	if err != nil {
		return "", err
	}
	object, err := objectOf(code)
	if err != nil {
		return "", err
	}
	if err := w.write("cell.a", slices.Concat(archive, object)); err != nil {
		return "", err
	}
	path := filepath.Join(w.Dir, name+".so")
	if err := w.link(ctx, path, name); err != nil {
		_ = os.Remove(path) // it may not have come to be
		return "", err
	}
	return path, nil
}

// compile returns the archive of a package.
func (w *Workspace) compile(ctx context.Context, path, source string) ([]byte, error) {
	if err := w.write("cell.go", []byte(source)); err != nil {
		return nil, err
	}
	err := w.tools.tool(ctx, w.Dir, "compile", "-p", path, "-dynlink", "-dwarf=false", "-importcfg", "importcfg", "-pack", "-o", "cell.a", "cell.go")
	if err != nil {
		return nil, err
	}
	return os.ReadFile(filepath.Join(w.Dir, "cell.a"))
}

// The layout of an archive, and of the start of a Go object.
const (
	archiveHeader            = len("!<arch>\n")
	memberHeader             = 60
	sizeStart, sizeEnd       = 48, 58 // in a member's header
	objectMark               = "\n!\n\x00go"
	toFingerprint, printSize = len(objectMark + "120ld"), 8
)

// objectOf returns the member of an archive that follows its export data. It clears the object's
// fingerprint, as that of an assembled one is, since an archive may have only one.
func objectOf(archive []byte) ([]byte, error) {
	header := archive[archiveHeader:]
	size, err := strconv.Atoi(strings.TrimSpace(string(header[sizeStart:sizeEnd])))
	if err != nil {
		return nil, err
	}
	member := header[memberHeader+size+size%2:]
	at := bytes.Index(member, []byte(objectMark))
	if at < 0 {
		return nil, errors.New("the compiler wrote an object of an unknown format")
	}
	clear(member[at+toFingerprint:][:printSize])
	return member, nil
}
