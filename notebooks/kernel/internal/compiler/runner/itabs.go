//go:build (linux || darwin) && cgo

package runner

import (
	"fmt"
	"os"
	"syscall"
	"unsafe"
)

// itab is the start of the runtime's table of a type's methods for one interface.
type itab struct {
	inter, typ unsafe.Pointer
	hash       uint32
}

//go:linkname getitab runtime.getitab
func getitab(inter, typ unsafe.Pointer, canFail bool) *itab

// shareItabs mends a fault of plugins, before Go's runtime has seen this one.
//
// Type assertions and == compare the addresses of itabs. The runtime makes an
// itab when it needs one that no loaded code has, as fmt does for an error. If a
// later plugin brings its own for the same pair, the two compare as different
// types. So the plugin's pointers are turned to the itab that is in use.
func shareItabs(base unsafe.Pointer, l layout) error {
	isNew := func(p unsafe.Pointer) bool { return uint64(uintptr(p)-uintptr(base)) < l.size }
	replaced := map[uintptr]uintptr{}
	for _, symbol := range l.itabs {
		own := (*itab)(address(symbol))
		if own == nil {
			return fmt.Errorf("the plugin's symbol %s is not to be found", symbol)
		}
		if isNew(own.inter) || isNew(own.typ) {
			continue
		}
		used := getitab(own.inter, own.typ, true)
		if used == nil || used == own {
			continue
		}
		if used.hash != own.hash { // the runtime leaves it out, and type switches need it
			used.hash = own.hash
		}
		replaced[uintptr(unsafe.Pointer(own))] = uintptr(unsafe.Pointer(used))
	}
	if len(replaced) == 0 {
		return nil
	}
	for _, s := range l.pointers {
		// The loader has made some of them read-only.
		into := s.offset % uint64(os.Getpagesize())
		pages := unsafe.Slice((*byte)(unsafe.Add(base, s.offset-into)), into+s.size)
		if err := syscall.Mprotect(pages, syscall.PROT_READ|syscall.PROT_WRITE); err != nil {
			return fmt.Errorf("cannot adjust the plugin: %w", err)
		}
		all := unsafe.Slice((*uintptr)(unsafe.Add(base, s.offset)), uintptr(s.size)/unsafe.Sizeof(base))
		for i, word := range all {
			if used, ok := replaced[word]; ok {
				all[i] = used
			}
		}
	}
	return nil
}
