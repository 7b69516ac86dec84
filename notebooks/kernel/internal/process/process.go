// Package process starts the kernel's child processes.
package process

import (
	"context"
	"os/exec"
	"time"
)

// Command is exec.CommandContext for a child that does not get the signals of
// the kernel's process group, and whose own children end with it when ctx does.
func Command(ctx context.Context, name string, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(ctx, name, args...)
	cmd.WaitDelay = time.Second // for output that a child in the background keeps open
	isolate(cmd)
	return cmd
}
