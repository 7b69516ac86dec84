package memory

import (
	"math"
	"runtime/debug"
	"runtime/metrics"
	"sync"
	"sync/atomic"
)

// calls are those between Begin and its end. What the heap held when the latest
// began, such as earlier results, is not counted as theirs.
var calls struct {
	sync.Mutex
	running int
	before  float64
	// softLimit is what the collector was last told here.
	softLimit int64
	// eager says that collectEagerly has changed the collector's pace.
	eager bool
}

const heapObjects = "/memory/classes/heap/objects:bytes"

// Begin starts a call whose steps Check adds up, and returns the function that ends it.
// Without it each step is judged alone, since a Go program's heap is its own.
func Begin() (end func()) {
	calls.Lock()
	defer calls.Unlock()
	calls.running++
	calls.before = read(heapObjects)
	pressCollector()
	return func() {
		calls.Lock()
		defer calls.Unlock()
		if calls.running--; calls.running == 0 && calls.eager {
			debug.SetGCPercent(usualGarbage)
			calls.eager = false
		}
	}
}

// leastSoftLimit keeps a tiny limit from making the collector run all the time.
const leastSoftLimit = 64 << 20

// pressCollector makes the collector work harder near the limits, so that garbage cannot
// double what an accepted call needs. GOMEMLIMIT, or a program's own choice, takes precedence.
func pressCollector() {
	limit, err := Limit()
	if err != nil {
		return // Check reports it.
	}
	// Whole steps of the least limit seldom change, and a change stops the world.
	steps := math.Ceil((calls.before + min(limit*float64(calls.running), processRoom().bytes)) / leastSoftLimit)
	soft := int64(min(max(steps, 1)*leastSoftLimit, 1<<62))
	if soft == calls.softLimit {
		return
	}
	if now := debug.SetMemoryLimit(-1); now == math.MaxInt64 || now == calls.softLimit {
		debug.SetMemoryLimit(soft)
		calls.softLimit = soft
	}
}

// Go lets garbage grow to 100% of the live heap, which would double a peak. A large
// heap here is mostly arrays without pointers, so collecting it more often costs little.
const (
	usualGarbage, eagerGarbage = 100, 30
	largeHeap                  = 32 << 20
)

// collectEagerly changes the pace until the running calls end, unless GOGC has set another.
func collectEagerly() {
	calls.Lock()
	defer calls.Unlock()
	if calls.running > 0 && read("/gc/gogc:percent") == usualGarbage {
		debug.SetGCPercent(eagerGarbage)
		calls.eager = true
	}
}

// Held returns the bytes that a running call holds, garbage included. Calls that
// run at once are taken to hold equal shares.
func Held() float64 {
	calls.Lock()
	defer calls.Unlock()
	if calls.running == 0 {
		return 0
	}
	now := read(heapObjects)
	calls.before = min(calls.before, now)
	return (now - calls.before) / float64(calls.running)
}

// repeats counts the threads beyond the first that take the same steps at once.
var repeats atomic.Int64

// Repeat tells Check that each step is taken on so many threads, until end is called.
func Repeat(threads int) (end func()) {
	more := int64(max(threads-1, 0))
	repeats.Add(more)
	return func() { repeats.Add(-more) }
}

// copies returns the number of threads on which a call takes its steps.
func copies() float64 {
	calls.Lock()
	defer calls.Unlock()
	return 1 + math.Floor(float64(repeats.Load())/float64(max(calls.running, 1)))
}

var observer func(bytes, copies float64)

// Observe shows f each large step before it is judged. It is for the sweep, which
// compares the estimates with the peaks, and must be called before any work starts.
func Observe(f func(bytes, copies float64)) { observer = f }

// read returns the sum of some of the runtime's metrics.
func read(names ...string) (sum float64) {
	samples := make([]metrics.Sample, len(names))
	for i, name := range names {
		samples[i].Name = name
	}
	metrics.Read(samples)
	for _, s := range samples {
		sum += float64(s.Value.Uint64())
	}
	return sum
}

// room is what the tightest of the process's own limits leaves for work.
type room struct {
	bytes float64
	name  string
}
