package ops

import (
	"crypto/sha256"
	"fmt"
	"sync"
	"time"
	"unsafe"
)

// Front ends send a window or a model anew with each call. What is costly to build
// from one is kept for the next call, until it has lain unused for keptFor.
const (
	keptFor = time.Minute
	// Anything quicker than this is built again, and holds no memory between calls.
	worthKeeping = 5 * time.Millisecond
)

type digest [sha256.Size]byte

// digestOf identifies values that the encoder knows.
func digestOf(values ...any) (d digest) {
	sum := sha256.New()
	for _, value := range values {
		e := encoder{}
		e.encode(value)
		sum.Write(e.Bytes())
		for _, a := range e.arrays {
			fmt.Fprint(sum, a.Name, a.Shape)
			switch data := a.Data.(type) {
			case []float64:
				sum.Write(bytesOf(data))
			case []int64:
				sum.Write(bytesOf(data))
			case []bool:
				sum.Write(bytesOf(data))
			}
		}
	}
	sum.Sum(d[:0])
	return d
}

func bytesOf[T float64 | int64 | bool](x []T) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(x))), len(x)*int(unsafe.Sizeof(*new(T))))
}

// kept holds the latest costly value of a kind. A value must be a function of its
// key and safe for concurrent use, so that no result depends on what is kept.
type kept[T any] struct {
	mu     sync.Mutex
	key    digest
	value  *T
	expiry *time.Timer
}

// get returns the value for what the sources describe, and builds it if it is not kept.
func (k *kept[T]) get(build func() (T, error), sources ...any) (T, error) {
	key := digestOf(sources...)
	if value := k.find(key); value != nil {
		return *value, nil
	}
	start := time.Now()
	value, err := build()
	if err == nil && time.Since(start) >= worthKeeping {
		k.keep(key, &value)
	}
	return value, err
}

func (k *kept[T]) find(key digest) *T {
	k.mu.Lock()
	defer k.mu.Unlock()
	if k.value == nil || k.key != key {
		return nil
	}
	k.expiry.Reset(keptFor)
	return k.value
}

// keep replaces the value, and with nil drops it.
func (k *kept[T]) keep(key digest, value *T) {
	k.mu.Lock()
	defer k.mu.Unlock()
	if k.expiry != nil {
		k.expiry.Stop()
	}
	if k.key, k.value = key, value; value != nil {
		k.expiry = time.AfterFunc(keptFor, func() { k.keep(digest{}, nil) })
	}
}
