package kernel

import (
	"cmp"
	"encoding/json"
	"errors"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"

	"hyperlat/internal/launcher"
)

const (
	name        = "hyperlat"
	displayName = "Go (hyperlat)"
)

// temporary matches the places where go run builds and caches programs.
var temporary = regexp.MustCompile(`/go-build\d+/|/[0-9a-f]{64}-d/[^/]+$`)

// Install registers the running program as the Jupyter kernel "hyperlat", to be
// started with the given arguments and then a connection file. It returns the
// kernel's folder, which is under prefix/share/jupyter, or, without a prefix,
// in the user's Jupyter data. A program that go run built is copied there.
func Install(prefix string, args ...string) (string, error) {
	data, err := dataDir(prefix)
	if err != nil {
		return "", err
	}
	dir, err := filepath.Abs(filepath.Join(data, "kernels", name))
	if err != nil {
		return "", err
	}
	command, err := launcher.Command()
	if err != nil {
		return "", err
	}
	if err := os.MkdirAll(dir, 0o755); err != nil {
		return "", err
	}
	if temporary.MatchString(filepath.ToSlash(command[0])) {
		content, err := os.ReadFile(command[0])
		if err != nil {
			return "", err
		}
		command[0] = filepath.Join(dir, filepath.Base(command[0]))
		if err := replaceFile(command[0], content, 0o755); err != nil {
			return "", err
		}
	}
	spec, err := json.MarshalIndent(object{
		"argv":         slices.Concat(command, args, []string{"{connection_file}"}),
		"display_name": displayName, "language": "go", "interrupt_mode": "message",
	}, "", "  ")
	if err != nil {
		return "", err
	}
	return dir, replaceFile(filepath.Join(dir, "kernel.json"), append(spec, '\n'), 0o644)
}

// dataDir follows jupyter_core.paths.
func dataDir(prefix string) (string, error) {
	if prefix != "" {
		return filepath.Join(prefix, "share", "jupyter"), nil
	}
	if dir := os.Getenv("JUPYTER_DATA_DIR"); dir != "" {
		return dir, nil
	}
	home, err := os.UserHomeDir()
	if err != nil {
		return "", errors.New("there is no home folder to install the kernel in; set JUPYTER_DATA_DIR, or give a prefix")
	}
	switch runtime.GOOS {
	case "darwin":
		return filepath.Join(home, "Library", "Jupyter"), nil
	case "windows":
		return filepath.Join(cmp.Or(os.Getenv("APPDATA"), filepath.Join(home, "AppData", "Roaming")), "jupyter"), nil
	}
	return filepath.Join(cmp.Or(os.Getenv("XDG_DATA_HOME"), filepath.Join(home, ".local", "share")), "jupyter"), nil
}

// replaceFile writes by renaming, which also works on a program that is running.
func replaceFile(path string, content []byte, mode os.FileMode) error {
	draft := path + ".new"
	defer os.Remove(draft)
	if err := os.WriteFile(draft, content, mode); err != nil {
		return err
	}
	return os.Rename(draft, path)
}
