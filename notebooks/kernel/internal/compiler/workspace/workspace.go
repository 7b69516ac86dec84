// Package workspace drives the Go toolchain for compiled cells.
//
// The kernel's cache has a folder for each build of hyperlat, with the library's
// source and the host program, and a folder for each running kernel, with a
// module that requires that source.
package workspace

import (
	"bytes"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"time"

	"hyperlat"
	"hyperlat/notebooks/kernel/internal/process"
)

// unusedFor is how long the folder of another build of hyperlat is kept after its last use.
const unusedFor = 30 * 24 * time.Hour

// Workspace is the module of one kernel.
type Workspace struct {
	// Dir is the module's folder.
	Dir string

	tools    *toolchain
	shared   string
	lock     *os.File
	progress func(stage string, done, total int)

	// roots holds the packages asked for, and packages those with all that they import.
	roots    []string
	packages map[string]*Package
	// listed is the go.mod that gave those packages.
	listed []byte
}

// Open makes a workspace that has no packages yet. Its error says why cells cannot be compiled.
func Open(ctx context.Context, progress func(stage string, done, total int)) (*Workspace, error) {
	tools, err := findToolchain(ctx)
	if err != nil {
		return nil, err
	}
	cache, err := cacheDir()
	if err != nil {
		return nil, err
	}
	w := &Workspace{tools: tools, progress: progress}
	if w.shared, err = unpack(cache); err != nil {
		return nil, err
	}
	sweep(cache)
	if w.Dir, err = os.MkdirTemp(cache, "session-"); err != nil {
		return nil, err
	}
	if err := w.create(); err != nil {
		w.Close()
		return nil, err
	}
	return w, nil
}

func cacheDir() (string, error) {
	dir := os.Getenv("HYPERLAT_KERNEL_CACHE")
	if dir == "" {
		user, err := os.UserCacheDir()
		if err != nil {
			return "", fmt.Errorf("%w; set HYPERLAT_KERNEL_CACHE to a folder", err)
		}
		dir = filepath.Join(user, "hyperlat", "kernel")
	}
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return "", err
	}
	return filepath.Abs(dir)
}

// unpack returns the folder of this build, and writes the source into it if it is new.
func unpack(cache string) (string, error) {
	sum := sha256.New()
	err := fs.WalkDir(hyperlat.Source, ".", func(path string, _ fs.DirEntry, err error) error {
		content, _ := hyperlat.Source.ReadFile(path) // a folder has none
		fmt.Fprintln(sum, path, len(content))
		sum.Write(content)
		return err
	})
	if err != nil {
		return "", err
	}
	dir, now := filepath.Join(cache, fmt.Sprintf("build-%x", sum.Sum(nil)[:8])), time.Now()
	if os.Chtimes(dir, now, now) == nil {
		return dir, nil
	}
	draft, err := os.MkdirTemp(cache, "session-")
	if err != nil {
		return "", err
	}
	defer os.RemoveAll(draft)
	if err := os.CopyFS(filepath.Join(draft, "source"), hyperlat.Source); err != nil {
		return "", err
	}
	if err := os.Rename(draft, dir); err != nil && !errors.Is(err, fs.ErrExist) { // another kernel may have been first
		return "", err
	}
	return dir, nil
}

// sweep removes what killed kernels have left, and builds that are out of use. It does what it can.
func sweep(cache string) {
	entries, _ := os.ReadDir(cache)
	for _, entry := range entries {
		dir := filepath.Join(cache, entry.Name())
		info, err := entry.Info()
		switch {
		case err != nil:
		case strings.HasPrefix(entry.Name(), "build-") && time.Since(info.ModTime()) > unusedFor:
			_ = os.RemoveAll(dir)
		case strings.HasPrefix(entry.Name(), "session-") && isAbandoned(dir, info):
			_ = os.RemoveAll(dir)
		}
	}
}

func isAbandoned(dir string, info fs.FileInfo) bool {
	lock, err := os.OpenFile(filepath.Join(dir, "lock"), os.O_RDWR, 0)
	if err != nil {
		return time.Since(info.ModTime()) > time.Hour // it may be in the making
	}
	defer lock.Close()
	return process.TryLock(lock) == nil
}

// create locks the folder, and writes a module with the library's own requirements.
func (w *Workspace) create() (err error) {
	draft := filepath.Join(w.Dir, "lock.new")
	if w.lock, err = os.Create(draft); err != nil {
		return err
	}
	// On a file system without locks nobody else gets one either, and so nobody sweeps the folder.
	_ = process.TryLock(w.lock)
	module, modErr := hyperlat.Source.ReadFile("go.mod")
	sums, sumErr := hyperlat.Source.ReadFile("go.sum")
	module = fmt.Appendf(bytes.Replace(module, []byte("module hyperlat"), []byte("module notebook"), 1),
		"\nrequire hyperlat v0.0.0\n\nreplace hyperlat => %q\n%s", filepath.Join(w.shared, "source"), w.replacements())
	return errors.Join(modErr, sumErr, os.Rename(draft, filepath.Join(w.Dir, "lock")), w.write("go.mod", module), w.write("go.sum", sums))
}

func (w *Workspace) write(name string, content []byte) error {
	return os.WriteFile(filepath.Join(w.Dir, name), content, 0o600)
}

// Close removes the module.
func (w *Workspace) Close() {
	_ = os.RemoveAll(w.Dir) // what is left is swept later
	w.lock.Close()
}
