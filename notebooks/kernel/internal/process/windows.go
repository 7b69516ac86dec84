//go:build windows

package process

import (
	"context"
	"errors"
	"os"
	"os/exec"
	"syscall"
)

func isolate(*exec.Cmd) {}

// Shell returns the command that runs a line in the system's shell.
func Shell(ctx context.Context, line string) *exec.Cmd {
	cmd := Command(ctx, "cmd")
	cmd.SysProcAttr = &syscall.SysProcAttr{CmdLine: `cmd /S /C "` + line + `"`} // cmd does not know Go's quoting
	return cmd
}

// TryLock is needed only for compiled cells, which Windows cannot load.
func TryLock(*os.File) error { return errors.ErrUnsupported }

// ReadNow is needed only for compiled cells, which Windows cannot load.
func ReadNow(uintptr, []byte) int { return 0 }
