// Command capi is the C library. Build it with -buildmode=c-shared or
// c-archive; hyperlat.h is its documentation, and entry.c its entry points.
package main

// #include "hyperlat.h"
import "C"

import (
	"sync"
	"time"
	"unicode/utf8"

	"hyperlat/core/job"
)

func main() {}

var version = sync.OnceValue(func() *C.char { return C.CString(job.Version) })

//export hyperlatGoVersion
func hyperlatGoVersion() *C.char { return version() }

//export hyperlatGoStart
func hyperlatGoStart(operation, options *C.char, arrays *C.hyperlat_array, count C.size_t) C.hyperlat_job {
	adoptSettings()
	inputs, err := importArrays(arrays, count)
	return C.hyperlat_job(start(C.GoString(operation), []byte(C.GoString(options)), inputs, err))
}

// guarded is the one wrapper around the calls on a job: it finds the handle,
// and lets no panic cross into C.
func guarded(handle C.hyperlat_job, call func(t *task) C.int) (status C.int) {
	defer func() {
		if recover() != nil {
			status = C.HYPERLAT_ERROR_INTERNAL
		}
	}()
	t, ok := tasks.Load(uint64(handle))
	if !ok {
		return C.HYPERLAT_ERROR_HANDLE
	}
	return call(t.(*task))
}

//export hyperlatGoWait
func hyperlatGoWait(handle C.hyperlat_job, seconds C.double, progress *C.hyperlat_progress) C.int {
	return guarded(handle, func(t *task) C.int {
		if seconds > 0 {
			select {
			case <-t.done:
			case <-time.After(time.Duration(float64(seconds) * float64(time.Second))):
			}
		}
		if progress != nil {
			p := t.progress.Load()
			*progress = C.hyperlat_progress{done: C.int64_t(p.done), total: C.int64_t(p.total)}
			stage := p.stage
			for len(stage) >= len(progress.stage) {
				_, size := utf8.DecodeLastRuneInString(stage)
				stage = stage[:len(stage)-size]
			}
			for i := range len(stage) {
				progress.stage[i] = C.char(stage[i])
			}
		}
		return t.status()
	})
}

//export hyperlatGoCancel
func hyperlatGoCancel(handle C.hyperlat_job) C.int {
	return guarded(handle, func(t *task) C.int {
		t.cancel()
		return C.HYPERLAT_OK
	})
}

//export hyperlatGoResult
func hyperlatGoResult(handle C.hyperlat_job, json **C.char, arrays **C.hyperlat_array, count *C.size_t) C.int {
	return guarded(handle, func(t *task) C.int {
		status := t.status()
		if status != C.HYPERLAT_OK {
			return status
		}
		if json != nil {
			*json = t.text
		}
		if arrays != nil {
			*arrays = t.arrays.first
		}
		if count != nil {
			*count = C.size_t(t.arrays.count)
		}
		return status
	})
}

//export hyperlatGoError
func hyperlatGoError(handle C.hyperlat_job, message **C.char) C.int {
	return guarded(handle, func(t *task) C.int {
		if t.status() > C.HYPERLAT_OK {
			*message = t.text
		}
		return C.HYPERLAT_OK
	})
}

//export hyperlatGoFree
func hyperlatGoFree(handle C.hyperlat_job) C.int {
	return guarded(handle, func(t *task) C.int {
		if _, first := tasks.LoadAndDelete(uint64(handle)); !first {
			return C.HYPERLAT_ERROR_HANDLE
		}
		t.release()
		return C.HYPERLAT_OK
	})
}
