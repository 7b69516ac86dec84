//go:build unix

package process

import (
	"context"
	"os"
	"os/exec"
	"syscall"
)

func isolate(cmd *exec.Cmd) {
	cmd.SysProcAttr = &syscall.SysProcAttr{Setsid: true}
	cmd.Cancel = func() error { return syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL) }
}

// Shell returns the command that runs a line in the system's shell.
func Shell(ctx context.Context, line string) *exec.Cmd { return Command(ctx, "/bin/sh", "-c", line) }

// TryLock takes a lock that lasts until the file is closed or the process ends.
func TryLock(f *os.File) error { return syscall.Flock(int(f.Fd()), syscall.LOCK_EX|syscall.LOCK_NB) }

// ReadNow reads what a pipe holds, without waiting. The count is 0 at its end, and negative if it is empty.
func ReadNow(pipe uintptr, into []byte) int {
	for {
		n, err := syscall.Read(int(pipe), into)
		if err != syscall.EINTR {
			return n
		}
	}
}

// WatchParent returns a function that tells whether Jupyter has ended, given its JPY_PARENT_PID.
func WatchParent(jupyter string) (gone func() bool) {
	parent := os.Getppid()
	return func() bool { return jupyter != "" && os.Getppid() != parent }
}
