package engine

import (
	"context"
	"runtime"
	"sync/atomic"
	"time"

	"hyperlat/core/job"
)

// Grace is how long interrupted code has to stop.
const Grace = 2 * time.Second

// Epoch is the time up to the next interrupt.
type Epoch struct {
	context.Context
	Cancel context.CancelCauseFunc
}

// Live is what context.Background returns in a cell. It follows the current
// epoch, so that one kept in a variable serves later cells too.
type Live struct {
	base    context.Context
	current atomic.Pointer[Epoch]
}

// NewLive starts the first epoch. Calls under it get the values of base, and report their progress.
func NewLive(base context.Context, progress func(stage string, done, total int)) *Live {
	l := &Live{base: job.WithProgress(base, progress)}
	l.Renew()
	return l
}

// Renew starts a new epoch if the last has ended, and returns the current one.
func (l *Live) Renew() *Epoch {
	e := l.current.Load()
	if e == nil || e.Err() != nil {
		ctx, cancel := context.WithCancelCause(l.base)
		e = &Epoch{ctx, cancel}
		l.current.Store(e)
	}
	return e
}

// Epoch returns the current epoch, which may have ended.
func (l *Live) Epoch() *Epoch { return l.current.Load() }

// Sleep stands for time.Sleep. An interrupt ends the goroutine.
func (l *Live) Sleep(d time.Duration) {
	select {
	case <-time.After(d):
	case <-l.Done():
		runtime.Goexit()
	}
}

func (l *Live) Deadline() (time.Time, bool) { return time.Time{}, false }
func (l *Live) Done() <-chan struct{}       { return l.Epoch().Done() }
func (l *Live) Err() error                  { return l.Epoch().Err() }
func (l *Live) Value(key any) any           { return l.Epoch().Value(key) }
func (l *Live) String() string              { return "context.Background" }

// Settle gives the running goroutines time to see an interrupt, before the next cell clears it.
func (e *Epoch) Settle(running *atomic.Int64) {
	for limit := time.Now().Add(Grace); e.Err() != nil && running.Load() > 0 && time.Now().Before(limit); {
		time.Sleep(5 * time.Millisecond)
	}
}
