package session

import (
	"context"
	"errors"
	"runtime"
	"time"

	"github.com/traefik/yaegi/interp"

	"hyperlat/core/job"
)

// Interrupts do not use yaegi's own cancellation: after it, every closure made
// before returns zeros without running.

var (
	errInterrupted = errors.New("the cell was interrupted")
	errAbandoned   = errors.New("the cell was interrupted in a call that cannot be stopped, which stays in the background")
	errTooDeep     = errors.New("stack overflow: the recursion is too deep")
)

// grace is how long interrupted code has to stop.
const grace = 2 * time.Second

// epoch is the time up to the next interrupt.
type epoch struct {
	context.Context
	cancel context.CancelCauseFunc
}

// renew starts a new epoch if the last has ended, and returns the current one.
func (s *Session) renew() *epoch {
	e := s.epoch.Load()
	if e == nil || e.Err() != nil {
		ctx, cancel := context.WithCancelCause(job.WithProgress(s.base, s.out.Progress))
		e = &epoch{ctx, cancel}
		s.epoch.Store(e)
	}
	return e
}

// Interrupt stops the running cell, and the goroutines that cells have started.
func (s *Session) Interrupt() { s.epoch.Load().cancel(errInterrupted) }

// await runs f in a goroutine, which poll may end.
func (e *epoch) await(f func() error) error {
	done := make(chan error, 1)
	go func() {
		var err error
		defer func() {
			if r := recover(); r != nil {
				err = interp.Panic{Value: r}
			}
			done <- err
		}()
		err = f()
	}()
	select {
	case err := <-done:
		if e.Err() == nil {
			return err
		}
	case <-e.Done():
		select {
		case <-done:
		case <-time.After(grace):
			return errAbandoned
		}
	}
	return context.Cause(e)
}

// poll ends an interrupted goroutine, in a way that a cell cannot recover from.
func (s *Session) poll() {
	if s.epoch.Load().Err() != nil {
		runtime.Goexit()
	}
}

func (s *Session) sleep(d time.Duration) {
	select {
	case <-time.After(d):
	case <-s.epoch.Load().Done():
		runtime.Goexit()
	}
}

// live is what context.Background returns in a cell. It follows the current
// epoch, so that one kept in a variable serves later cells too.
type live struct{ s *Session }

func (l live) Deadline() (time.Time, bool) { return time.Time{}, false }
func (l live) Done() <-chan struct{}       { return l.s.epoch.Load().Done() }
func (l live) Err() error                  { return l.s.epoch.Load().Err() }
func (l live) Value(key any) any           { return l.s.epoch.Load().Value(key) }
func (l live) String() string              { return "context.Background" }
