package memory

import "unsafe"

// Large returns n zeros that will all be written soon. Where the system has
// huge pages it asks for them: with small ones, the first write to each page
// costs more than filling it, and scattered writes miss the address cache.
func Large[T any](n int) []T {
	x := make([]T, n)
	if bytes := n * int(unsafe.Sizeof(*new(T))); bytes >= 4<<20 {
		adviseHugePages(unsafe.Slice((*byte)(unsafe.Pointer(&x[0])), bytes))
	}
	return x
}
