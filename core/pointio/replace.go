package pointio

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"

	"hyperlat/core/internal/fault"
	"hyperlat/internal/blocking"
)

// WriteFile makes the file at path from what write writes. The file appears
// whole or not at all: if write fails, any earlier file stays as it was. A
// read-only file is not replaced.
func WriteFile(path string, write func(io.Writer) error) error {
	return WriteFileContext(context.Background(), path, write)
}

// WriteFileContext is WriteFile, and gives up on a pipe that nobody reads once ctx is cancelled.
func WriteFileContext(ctx context.Context, path string, write func(io.Writer) error) error {
	target := path
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		target = resolved
	}
	old, _ := os.Stat(target)
	if old != nil && !old.Mode().IsRegular() { // Renaming would replace a device or a pipe.
		file, err := blocking.OpenFile(ctx, target, os.O_WRONLY)
		if err != nil {
			return fileError("write", path, err)
		}
		defer file.Close()
		return writeBuffered(path, blocking.Writer(ctx, file), write)
	}
	if old != nil && !writable(target, old) {
		return fault.Input("%w; it is read-only, so make it writable or give the output another name", &fs.PathError{Op: "write", Path: path, Err: fs.ErrPermission})
	}
	draft := filepath.Join(filepath.Dir(target), fmt.Sprintf(".hyperlat-%x.tmp", rand.Uint64()))
	file, err := os.OpenFile(draft, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return fileError("write", path, err)
	}
	defer os.Remove(draft)
	defer file.Close() // First, since Windows removes no open file.
	if err := writeBuffered(path, file, write); err != nil {
		return err
	}
	if old != nil {
		_ = file.Chmod(old.Mode().Perm()) // some file systems have no modes
	}
	if err = fault.First(file.Sync(), file.Close()); err == nil {
		err = rename(draft, target)
	}
	if err != nil {
		return fileError("write", path, err)
	}
	return nil
}

// writable also heeds the file's mode where the system would not, as for root.
func writable(path string, info fs.FileInfo) bool {
	if info.Mode().Perm()&0o222 == 0 {
		return false
	}
	file, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err == nil {
		file.Close()
	}
	return !os.IsPermission(err)
}

func writeBuffered(path string, to io.Writer, write func(io.Writer) error) error {
	buffered := bufio.NewWriterSize(to, 64<<10)
	failure := write(buffered)
	if err := buffered.Flush(); err != nil { // a failed write fails the flush too
		return fileError("write", path, err)
	}
	return failure
}
