package main

// #include <stdlib.h>
// #include "hyperlat.h"
import "C"

import (
	"encoding/binary"
	"fmt"
	"reflect"
	"runtime"
	"unsafe"

	"hyperlat/core/job"
	"hyperlat/core/ops"
)

// The limits beyond which a count or a size is taken for a mistake.
const (
	maxArrays = 1 << 24
	maxValues = 1 << 40
)

// importArrays views the caller's arrays.
func importArrays(first *C.hyperlat_array, count C.size_t) ([]ops.Array, error) {
	if count > maxArrays || first == nil && count > 0 {
		return nil, fmt.Errorf("%w: %d arrays were announced, at the address %p", job.ErrInput, count, first)
	}
	var arrays []ops.Array
	for _, in := range unsafe.Slice(first, count) {
		a := ops.Array{Name: C.GoString(in.name)}
		if problem := view(&a, in); problem != "" {
			return nil, fmt.Errorf("%w: the array %q %s", job.ErrInput, a.Name, problem)
		}
		arrays = append(arrays, a)
	}
	return arrays, nil
}

// view sets a's shape and data, or says what is wrong with the caller's array.
func view(a *ops.Array, in C.hyperlat_array) (problem string) {
	if in.ndim < 1 || in.ndim > C.HYPERLAT_MAX_NDIM {
		return fmt.Sprintf("has %d dimensions; it must have 1 to %d", in.ndim, C.HYPERLAT_MAX_NDIM)
	}
	size := 1.0
	for _, n := range in.shape[:in.ndim] {
		if size *= float64(n); n < 0 || n > maxValues || size > maxValues {
			return fmt.Sprintf("has the impossible shape %v", in.shape[:in.ndim])
		}
		a.Shape = append(a.Shape, int(n))
	}
	if size == 0 {
		in.data = nil
	} else if in.data == nil || in._type != C.HYPERLAT_BOOL && uintptr(in.data)%8 != 0 {
		return "has data that are NULL or not aligned to 8 bytes"
	}
	switch in._type {
	case C.HYPERLAT_FLOAT64:
		a.Data = unsafe.Slice((*float64)(in.data), int(size))
	case C.HYPERLAT_INT64:
		a.Data = unsafe.Slice((*int64)(in.data), int(size))
	case C.HYPERLAT_BOOL:
		a.Data = flags(unsafe.Slice((*byte)(in.data), int(size)))
	default:
		return fmt.Sprintf("has the type %d; use a hyperlat_type", in._type)
	}
	return ""
}

// flags views bytes as Go's bools, which must be 0 or 1, and copies if one is not.
func flags(bytes []byte) []bool {
	var all uint64
	rest := bytes
	for ; len(rest) >= 8; rest = rest[8:] { // A scan has a billion flags.
		all |= binary.LittleEndian.Uint64(rest)
	}
	for _, b := range rest {
		all |= uint64(b)
	}
	if all&^0x0101010101010101 == 0 {
		return unsafe.Slice((*bool)(unsafe.Pointer(unsafe.SliceData(bytes))), len(bytes))
	}
	copied := make([]bool, len(bytes))
	for i, b := range bytes {
		copied[i] = b != 0
	}
	return copied
}

// exported describes a result's arrays in C memory. Their data stay in Go's, pinned.
type exported struct {
	first  *C.hyperlat_array
	count  int
	pinner runtime.Pinner
}

func (e *exported) fill(arrays []ops.Array) {
	e.first = (*C.hyperlat_array)(C.calloc(C.size_t(len(arrays)+1), C.sizeof_hyperlat_array))
	e.count = len(arrays)
	for i, a := range arrays {
		out := &unsafe.Slice(e.first, e.count)[i]
		out.name, out.ndim = C.CString(a.Name), C.int32_t(len(a.Shape))
		for axis, n := range a.Shape {
			out.shape[axis] = C.int64_t(n)
		}
		switch a.Data.(type) {
		case []float64:
			out._type = C.HYPERLAT_FLOAT64
		case []int64:
			out._type = C.HYPERLAT_INT64
		case []bool:
			out._type = C.HYPERLAT_BOOL
		}
		if data := reflect.ValueOf(a.Data); data.Len() > 0 {
			e.pinner.Pin(data.UnsafePointer())
			out.data = data.UnsafePointer()
		}
	}
}

func (e *exported) free() {
	for _, a := range unsafe.Slice(e.first, e.count) {
		C.free(unsafe.Pointer(a.name))
	}
	C.free(unsafe.Pointer(e.first))
	e.pinner.Unpin()
}
