package kernel

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"

	"hyperlat/notebooks/kernel/internal/compiler"
	"hyperlat/notebooks/kernel/internal/display"
	"hyperlat/notebooks/kernel/internal/engine"
	"hyperlat/notebooks/kernel/internal/interpreter"
)

// engineVariable names the environment variable that insists on one engine.
const engineVariable = "HYPERLAT_KERNEL"

const interpreterNotice = `note: cells are interpreted, because %v.
The interpreter is slow, lacks parts of Go, and gets some code wrong: see "The interpreter" in the manual's page on Jupyter.
`

// compile starts the compiler. If the interpreter is to serve, it returns the reason instead.
func compile(ctx context.Context, out engine.Output) (s *compiler.Session, reason, err error) {
	choice := os.Getenv(engineVariable)
	switch choice {
	case "interpreter":
		return nil, errors.New(engineVariable + " says so"), nil
	case "", "compiler":
	default:
		return nil, nil, fmt.Errorf("%s is %q; it must be compiler, interpreter or empty", engineVariable, choice)
	}
	s, err = compiler.New(ctx, out)
	switch {
	case err == nil:
		return s, nil, nil
	case ctx.Err() != nil:
		return nil, nil, ctx.Err()
	case choice == "":
		return nil, err, nil
	}
	return nil, nil, fmt.Errorf("%s asks for the compiler, but %w", engineVariable, err)
}

// Prepare fetches and compiles what cells commonly need, so that the first ones
// do not wait for it. With lazy set, it leaves each package of the core to the
// first cell that imports it. It returns a warning if cells will be interpreted.
func Prepare(ctx context.Context, lazy bool, progress func(stage string, done, total int)) (warning string, err error) {
	s, reason, err := compile(ctx, engine.Output{Stdout: io.Discard, Stderr: io.Discard, Display: func(display.Bundle) {}, Progress: progress})
	switch {
	case err != nil:
		return "", err
	case reason != nil:
		return fmt.Sprintf("cells will be interpreted, because %v", reason), nil
	}
	defer s.Close()
	if lazy {
		return "", nil
	}
	return "", s.Warm(ctx)
}

// choice is an engine that starts in the background, since that may take a
// minute, and Jupyter gives up on a kernel that does not answer.
type choice struct {
	ready chan struct{}
	// The rest may be read once ready is closed.
	engine engine.Engine
	err    error
	// notice is for the first cell to show, and env for shell commands.
	notice string
	env    []string
}

func choose(ctx context.Context, out engine.Output) *choice {
	c := &choice{ready: make(chan struct{})}
	go func() {
		defer close(c.ready)
		switch compiled, reason, err := compile(ctx, out); {
		case err != nil:
			c.err = err
		case reason == nil:
			c.engine, c.env = compiled, []string{"HYPERLAT_MODULE=" + compiled.Module()}
		default:
			interpreted, err := interpreter.New(ctx, out)
			if c.err = err; err == nil {
				c.engine, c.notice = interpreted, fmt.Sprintf(interpreterNotice, reason)
			}
		}
	}()
	return c
}

// wait returns the engine, unless ctx ends before it has started.
func (c *choice) wait(ctx context.Context) (engine.Engine, error) {
	select {
	case <-c.ready:
		return c.engine, c.err
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}

func (c *choice) interrupt() {
	select {
	case <-c.ready:
		if c.engine != nil {
			c.engine.Interrupt()
		}
	default:
	}
}

// close needs the context of choose to have ended.
func (c *choice) close() {
	<-c.ready
	if c.engine != nil {
		c.engine.Close()
	}
}
