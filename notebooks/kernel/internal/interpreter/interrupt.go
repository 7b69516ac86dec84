package interpreter

import (
	"context"
	"runtime"
	"time"

	"github.com/traefik/yaegi/interp"

	"hyperlat/notebooks/kernel/internal/engine"
)

// Interrupts do not use yaegi's own cancellation: after it, every closure made
// before returns zeros without running.

// Interrupt stops the running cell, and the goroutines that cells have started.
func (s *Session) Interrupt() { s.live.Epoch().Cancel(engine.ErrInterrupted) }

// await runs f in a goroutine, which poll may end.
func await(e *engine.Epoch, f func() error) error {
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
		case <-time.After(engine.Grace):
			return engine.ErrAbandoned
		}
	}
	return context.Cause(e)
}

// poll ends an interrupted goroutine, in a way that a cell cannot recover from.
func (s *Session) poll() {
	if s.live.Err() != nil {
		runtime.Goexit()
	}
}
