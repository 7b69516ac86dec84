package main

// #include <stdlib.h>
// #include "hyperlat.h"
import "C"

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"sync"
	"sync/atomic"
	"syscall"
	"unsafe"

	"hyperlat/core/job"
	"hyperlat/core/ops"
)

// task is a running or finished job.
type task struct {
	cancel   context.CancelFunc
	progress atomic.Pointer[progress]
	// The fields below done may be read once it is closed.
	done   chan struct{}
	code   C.int
	text   *C.char // The result's JSON, or the error's message.
	arrays exported
	// allocated is the bytes that the process allocated while the job ran.
	allocated uint64
}

type progress struct {
	stage       string
	done, total int
}

var (
	tasks      sync.Map // From a handle to its *task.
	lastHandle atomic.Uint64
)

// start runs an operation in the background, or only reports the error that
// its arguments gave.
func start(name string, options []byte, arrays []ops.Array, err error) uint64 {
	ctx, cancel := context.WithCancel(context.Background())
	t := &task{cancel: cancel, done: make(chan struct{})}
	t.progress.Store(&progress{})
	ctx = job.WithProgress(ctx, func(stage string, done, total int) { t.progress.Store(&progress{stage, done, total}) })
	go func() {
		defer close(t.done)
		var json []byte
		before := allocatedSoFar()
		if err == nil {
			json, err = t.run(ctx, name, options, arrays)
		}
		if t.code = statusOf(err); err != nil {
			json = []byte(err.Error())
		}
		t.text, t.allocated = C.CString(string(json)), allocatedSoFar()-before
	}()
	handle := lastHandle.Add(1)
	tasks.Store(handle, t)
	return handle
}

func (t *task) run(ctx context.Context, name string, options []byte, arrays []ops.Array) (json []byte, err error) {
	defer func() {
		if v := recover(); v != nil {
			err = fmt.Errorf("%w: %v", job.ErrInternal, v)
		}
	}()
	json, results, err := ops.Run(ctx, name, options, arrays)
	t.arrays.fill(results)
	return json, err
}

func statusOf(err error) C.int {
	var pathError *fs.PathError
	var errno syscall.Errno // The system refused, as when a disk is full.
	switch {
	case err == nil:
		return C.HYPERLAT_OK
	case errors.Is(err, context.Canceled):
		return C.HYPERLAT_ERROR_CANCELLED
	case errors.As(err, &pathError), errors.As(err, &errno), errors.Is(err, fs.ErrNotExist):
		return C.HYPERLAT_ERROR_FILE
	case errors.Is(err, job.ErrMemory):
		return C.HYPERLAT_ERROR_MEMORY
	case errors.Is(err, job.ErrInput):
		return C.HYPERLAT_ERROR_INPUT
	case errors.Is(err, job.ErrUnsupported):
		return C.HYPERLAT_ERROR_UNSUPPORTED
	}
	return C.HYPERLAT_ERROR_INTERNAL
}

func (t *task) status() C.int {
	select {
	case <-t.done:
		return t.code
	default:
		return C.HYPERLAT_RUNNING
	}
}

func (t *task) release() {
	t.cancel()
	<-t.done
	C.free(unsafe.Pointer(t.text))
	t.arrays.free()
	reclaim(t.allocated)
}
