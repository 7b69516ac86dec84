package workspace

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"go/version"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"

	"hyperlat/internal/launcher"
	"hyperlat/notebooks/kernel/internal/process"
)

// toolchain is the user's Go. Its exported fields are those of go env.
type toolchain struct {
	GOVERSION, GOTOOLCHAIN, GOTOOLDIR, CC string

	program string
	env     []string
}

// findGo also looks where a Jupyter that was started from a desktop would not.
func findGo() (string, error) {
	self, _ := launcher.Command() // without it, the second place is the first again
	for _, place := range []string{"go", filepath.Join(filepath.Dir(self[0]), "go"), "/usr/local/go/bin/go", "/opt/homebrew/bin/go"} {
		if program, err := exec.LookPath(place); err == nil {
			return program, nil
		}
	}
	return "", errors.New("there is no Go toolchain on the PATH")
}

func findToolchain(ctx context.Context) (*toolchain, error) {
	if runtime.GOOS != "linux" && runtime.GOOS != "darwin" {
		return nil, fmt.Errorf("compiled cells are plugins, which the kernel cannot load on %s", runtime.GOOS)
	}
	program, err := findGo()
	if err != nil {
		return nil, err
	}
	t := &toolchain{program: program, env: append(os.Environ(),
		"GOFLAGS=-mod=readonly", "GOWORK=off", "GO111MODULE=on", "CGO_ENABLED=1", "GOOS="+runtime.GOOS, "GOARCH="+runtime.GOARCH)}
	if err := t.readSettings(ctx); err != nil {
		return nil, err
	}
	// This program reads what the compiler writes, so both must be of one release.
	own, _, _ := strings.Cut(runtime.Version(), " ")
	if version.Lang(t.GOVERSION) != version.Lang(own) && t.GOTOOLCHAIN != "local" {
		t.env = append(t.env, "GOTOOLCHAIN="+own)
		if err := t.readSettings(ctx); err != nil {
			return nil, fmt.Errorf("the toolchain is %s, and it could not fetch %s, which cells need: %w", t.GOVERSION, own, err)
		}
	}
	if release := version.Lang(own); version.Lang(t.GOVERSION) != release {
		return nil, fmt.Errorf("the toolchain is %s, and cells need %s, which built this program; put that on the PATH, or let Go fetch it with GOTOOLCHAIN=auto", t.GOVERSION, release)
	}
	compiler, _, _ := strings.Cut(t.CC, " ")
	if _, err := exec.LookPath(compiler); err != nil {
		return nil, fmt.Errorf("there is no C compiler (%s), which Go needs to link plugins", compiler)
	}
	return t, nil
}

func (t *toolchain) readSettings(ctx context.Context) error {
	text, err := t.goCommand(ctx, "/", io.Discard, "env", "-json", "GOVERSION", "GOTOOLCHAIN", "GOTOOLDIR", "CC")
	if err != nil {
		return err
	}
	return json.Unmarshal(text, t)
}

// goCommand returns the command's output. What it says on the way goes to log, and is the error if it fails.
func (t *toolchain) goCommand(ctx context.Context, dir string, log io.Writer, args ...string) ([]byte, error) {
	var said bytes.Buffer
	cmd := process.Command(ctx, t.program, args...)
	cmd.Dir, cmd.Env, cmd.Stderr = dir, t.env, io.MultiWriter(&said, log)
	text, err := cmd.Output()
	return text, failure(ctx, err, said.String())
}

// tool runs the compiler or the linker. Going round the go command saves its
// start, and keeps cells out of Go's build cache.
func (t *toolchain) tool(ctx context.Context, dir, name string, args ...string) error {
	cmd := process.Command(ctx, filepath.Join(t.GOTOOLDIR, name), args...)
	// Neither runs for long enough to need its garbage collected.
	cmd.Dir, cmd.Env = dir, append(t.env[:len(t.env):len(t.env)], "GOGC=off", "TMPDIR="+dir)
	said, err := cmd.CombinedOutput()
	return failure(ctx, err, string(said))
}

func failure(ctx context.Context, err error, said string) error {
	var lines []string
	for line := range strings.Lines(said) {
		// The names of the packages that went well are a word to a line.
		if strings.Contains(line, " ") && !strings.HasPrefix(line, "go: downloading ") {
			lines = append(lines, line)
		}
	}
	switch {
	case err == nil:
		return nil
	case ctx.Err() != nil:
		return context.Cause(ctx)
	case lines == nil:
		return err
	}
	return errors.New(strings.TrimSpace(strings.Join(lines, "")))
}
