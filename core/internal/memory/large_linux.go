package memory

import (
	"unsafe"

	"golang.org/x/sys/unix"
)

func adviseHugePages(b []byte) {
	start := -uintptr(unsafe.Pointer(&b[0])) % uintptr(unix.Getpagesize())
	_ = unix.Madvise(b[start:], unix.MADV_HUGEPAGE) // Only a hint.
}
