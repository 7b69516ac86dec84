package workspace

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"strings"
)

// Some assembly, such as that of the LZ4 decoder under Parquet, uses a register
// that plugins reserve. Its modules have plain Go too, behind a build tag. Setting
// that tag would take gonum's assembly as well, and change its rounding. So such a
// module alone is replaced, by a copy in which the tag always holds.

var (
	clobbered = regexp.MustCompile(`(?m)^# (\S+)\n.*when dynamic linking, R15 is clobbered`)
	buildLine = regexp.MustCompile(`(?m)^//go:build .*$`)
	plainTag  = regexp.MustCompile(`\b(noasm|purego)\b`)
)

func (w *Workspace) copies() string { return filepath.Join(w.shared, "portable") }

// replacements returns the lines of go.mod for the copies that kernels have made so far.
func (w *Workspace) replacements() (lines string) {
	entries, _ := os.ReadDir(w.copies()) // there may be none
	for _, entry := range entries {
		if module, err := url.PathUnescape(entry.Name()); err == nil {
			lines += fmt.Sprintf("replace %s => %q\n", strings.Replace(module, "=", " ", 1), filepath.Join(w.copies(), entry.Name()))
		}
	}
	return lines
}

// avoidAssembly replaces the module whose assembly is the cause of a failure. It
// returns the failure if that is not the cause, or if a copy did not help.
func (w *Workspace) avoidAssembly(ctx context.Context, failure error) error {
	m := clobbered.FindStringSubmatch(failure.Error())
	if m == nil {
		return failure
	}
	packages, err := w.list(ctx, io.Discard, m[1:], "-json=ImportPath,Module")
	if err != nil {
		return err
	}
	module := packages[m[1]].Module
	if module == nil || module.Replace != nil {
		return failure
	}
	draft := filepath.Join(w.Dir, "draft")
	defer os.RemoveAll(draft)
	if err := copyPlain(draft, module.Dir); err != nil {
		return err
	}
	dir := filepath.Join(w.copies(), url.PathEscape(module.Path+"="+module.Version))
	if err := os.MkdirAll(w.copies(), 0o700); err != nil {
		return err
	}
	if err := os.Rename(draft, dir); err != nil && !errors.Is(err, fs.ErrExist) { // another kernel may have been first
		return err
	}
	text, err := os.ReadFile(filepath.Join(w.Dir, "go.mod"))
	if err != nil {
		return err
	}
	return w.write("go.mod", fmt.Appendf(text, "replace %s %s => %q\n", module.Path, module.Version, dir))
}

func copyPlain(to, from string) error {
	return fs.WalkDir(os.DirFS(from), ".", func(path string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && entry.Name() == "testdata":
			return fs.SkipDir
		case entry.IsDir():
			return os.Mkdir(filepath.Join(to, path), 0o700)
		}
		text, err := os.ReadFile(filepath.Join(from, path))
		if err != nil {
			return err
		}
		if strings.HasSuffix(path, ".go") || strings.HasSuffix(path, ".s") {
			text = buildLine.ReplaceAllFunc(text, func(line []byte) []byte { return plainTag.ReplaceAll(line, []byte("gc")) })
		}
		return os.WriteFile(filepath.Join(to, path), text, 0o600)
	})
}
