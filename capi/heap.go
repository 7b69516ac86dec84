package main

import (
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"sync"
	"time"
)

// Go collects garbage when it next allocates, which in a host may be never. So
// the memory of a large job is collected when the job is freed, and goes back
// to the system once no other has followed: fresh pages are slow to touch.
const (
	largeJob = 256 << 20
	idleTime = 2 * time.Second
)

var handBack = sync.OnceValue(func() *time.Timer { return time.AfterFunc(idleTime, debug.FreeOSMemory) })

func allocatedSoFar() uint64 {
	sample := []metrics.Sample{{Name: "/gc/heap/allocs:bytes"}}
	metrics.Read(sample)
	return sample[0].Value.Uint64()
}

// reclaim follows the end of a job that allocated so many bytes.
func reclaim(allocated uint64) {
	if allocated >= largeJob {
		runtime.GC()
		handBack().Reset(idleTime)
	}
}
