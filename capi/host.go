package main

// #include <stdlib.h>
// #include "host.h"
import "C"

import (
	"hyperlat/internal/setting"
)

// Package syscall, which raises the limit, is initialised before this one.
func init() { C.host_restore_file_limit() }

var threadsName, maxMemoryName, simdName = C.CString("HYPERLAT_THREADS"), C.CString("HYPERLAT_MAX_MEMORY"), C.CString("HYPERLAT_SIMD")

// adoptSettings reads the host's environment. It must run on the host's own
// thread, which is then not changing it.
func adoptSettings() {
	read := func(name *C.char) string {
		var value [256]C.char // Any valid setting is far shorter.
		C.host_setting(name, &value[0], C.size_t(len(value)))
		return C.GoString(&value[0])
	}
	setting.Adopt(setting.Values{Threads: read(threadsName), MaxMemory: read(maxMemoryName), SIMD: read(simdName)})
}
