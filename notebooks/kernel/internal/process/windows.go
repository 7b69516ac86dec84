//go:build windows

package process

import (
	"context"
	"errors"
	"os"
	"os/exec"
	"strconv"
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

// WatchParent returns a function that tells whether Jupyter has ended, given its JPY_PARENT_PID.
// Here that is an inherited handle of its process, and an orphan keeps its parent's number.
func WatchParent(jupyter string) (gone func() bool) {
	handle, err := strconv.ParseUint(jupyter, 10, 64)
	return func() bool {
		if err != nil {
			return false
		}
		state, _ := syscall.WaitForSingleObject(syscall.Handle(handle), 0)
		return state == syscall.WAIT_OBJECT_0
	}
}
