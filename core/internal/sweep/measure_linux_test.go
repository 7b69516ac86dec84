package sweep

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"strconv"
	"strings"
	"sync"
	"time"

	"golang.org/x/sys/unix"

	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/memory"
	"hyperlat/core/internal/testkit"
	"hyperlat/core/ops"
)

// A case is cancelled after so many seconds of processor time, and killed after as many more.
// Processor time, unlike the clock, does not depend on what else the machine is doing.
const patience, grace = 2.5, 3.0

type measurement struct {
	Outcome string
	// Wrong marks an error other than a cancellation, or a refusal for lack of memory or of an answer.
	Wrong bool
	// Deaf is the longest time for which the call did not look at its context.
	Seconds, Deaf float64
	DeafUntil     string
	// Peak is the growth of the resident memory, and Estimate the least limit that the guard would have accepted.
	Peak, Estimate float64
}

func processorTime() float64 {
	var now unix.Timespec
	_ = unix.ClockGettime(unix.CLOCK_PROCESS_CPUTIME_ID, &now) // Linux has this clock.
	return float64(now.Nano()) / 1e9
}

// watched is a context that records how long it goes unasked.
type watched struct {
	context.Context
	mu            sync.Mutex
	last, longest float64
	lastClock     time.Time
	until         string
}

func (w *watched) Err() error {
	err := w.Context.Err()
	if err == nil { // Once cancelled, only the return counts.
		w.heard()
	}
	return err
}

func (w *watched) heard() {
	w.mu.Lock()
	defer w.mu.Unlock()
	passed := time.Since(w.lastClock).Seconds()
	if passed < 0.01 { // The processor's clock is too slow to read at each step.
		return
	}
	now := processorTime()
	if gap := min(now-w.last, passed); gap > w.longest {
		w.longest, w.until = gap, callers()
	}
	w.last, w.lastClock = now, time.Now()
}

// callers names the places from which the context was asked.
func callers() (places string) {
	for skip := 3; skip < 12; skip++ {
		if _, file, line, ok := runtime.Caller(skip); ok && !strings.Contains(file, "/parallel/") {
			places += fmt.Sprintf("%s:%d ", filepath.Base(file), line)
		}
	}
	return places
}

// resident returns a line of /proc/self/status, in bytes.
func resident(name string) float64 {
	_, rest, _ := strings.Cut(string(testkit.Must(os.ReadFile("/proc/self/status"))), name+":")
	return 1024 * testkit.Must(strconv.ParseFloat(strings.Fields(rest)[0], 64))
}

// measure runs one line of cases.txt.
func measure(line string) (m measurement) {
	operation, options, _ := strings.Cut(line, " ")
	inputs := newInputs()
	options = inputs.expand(options)
	debug.FreeOSMemory()
	base := resident("VmRSS")
	if err := os.WriteFile("/proc/self/clear_refs", []byte("5"), 0); err != nil { // This resets the peak.
		panic(err)
	}

	// Garbage is collected before it can raise the estimate, as the guard does at its limit.
	var mu sync.Mutex
	memory.Observe(func(bytes, copies float64) {
		mu.Lock()
		defer mu.Unlock()
		if max(memory.Held()+bytes, copies*bytes) > m.Estimate {
			runtime.GC()
			m.Estimate = max(m.Estimate, memory.Held()+bytes, copies*bytes)
		}
	})

	start := processorTime()
	plain, cancel := context.WithCancel(context.Background())
	ctx := &watched{Context: plain, last: start, lastClock: time.Now()}
	go func() {
		for processorTime() < start+patience {
			time.Sleep(20 * time.Millisecond)
		}
		cancel()
		for processorTime() < start+patience+grace {
			time.Sleep(20 * time.Millisecond)
		}
		debug.SetTraceback("all")
		panic("the call ignored its interrupt")
	}()
	_, _, err := ops.Run(ctx, operation, []byte(options), inputs.arrays)
	ctx.heard()
	m.Seconds, m.Deaf, m.DeafUntil, m.Peak, m.Outcome = processorTime()-start, ctx.longest, ctx.until, resident("VmHWM")-base, "done"
	if err != nil {
		m.Outcome = err.Error()
		m.Wrong = !errors.Is(err, context.Canceled) && !errors.Is(err, fault.ErrMemory) && !errors.Is(err, fault.ErrUnsupported)
	}
	return m
}
