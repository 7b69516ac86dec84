//go:build (linux || darwin) && cgo

package runner

/*
#cgo linux LDFLAGS: -ldl
#define _GNU_SOURCE
#include <dlfcn.h>
#include <stdlib.h>

// mapPlugin loads a library as package plugin will, and returns its address.
static void *mapPlugin(const char *path, const char *symbol, char **failure) {
	Dl_info info;
	void *library = dlopen(path, RTLD_NOW | RTLD_GLOBAL);
	if (library == NULL || !dladdr(dlsym(library, symbol), &info)) {
		*failure = dlerror();
		return NULL;
	}
	return info.dli_fbase;
}

static void *firstDefinition(const char *symbol) { return dlsym(RTLD_DEFAULT, symbol); }
*/
import "C"

import (
	"fmt"
	"os"
	"path/filepath"
	"plugin"
	"strings"
	"unsafe"

	"hyperlat/notebooks/kernel/internal/compiler/hooks"
)

const itabPrefix = "go:itab."

// span is a part of a plugin, from the plugin's address.
type span struct{ offset, size uint64 }

// layout is where things are in a plugin.
type layout struct {
	size uint64
	// itabs holds the symbols of its itabs, and pointers all that may point to one.
	itabs    []string
	pointers []span
	// constant holds what stays as it is in the file.
	constant []span
}

// address returns what the loader has bound a symbol to, or nil.
func address(symbol string) unsafe.Pointer {
	name := C.CString(symbol)
	defer C.free(unsafe.Pointer(name))
	return C.firstDefinition(name)
}

// load opens a plugin, which initialises the packages that are new, and removes its file.
func load(path string) (func(hooks.Cell), error) {
	defer os.Remove(path)
	l, err := readLayout(path)
	if err != nil {
		return nil, err
	}
	cPath, cSymbol := C.CString(path), C.CString(strings.TrimSuffix(filepath.Base(path), ".so")+".Run")
	defer C.free(unsafe.Pointer(cPath))
	defer C.free(unsafe.Pointer(cSymbol))
	var failure *C.char
	base := C.mapPlugin(cPath, cSymbol, &failure)
	if base == nil {
		return nil, fmt.Errorf("cannot load the cell: %s", C.GoString(failure))
	}
	if err := shareItabs(base, l); err != nil {
		return nil, err
	}
	p, err := plugin.Open(path)
	if err != nil {
		return nil, err
	}
	entry, err := p.Lookup("Run")
	if err != nil {
		return nil, err
	}
	for _, s := range l.constant {
		release(unsafe.Slice((*byte)(unsafe.Add(base, s.offset)), s.size))
	}
	return entry.(func(hooks.Cell)), nil
}
