//go:build (linux || darwin) && cgo

// Package runner loads and runs the plugins of compiled cells. It is the body
// of the host, which the user's own toolchain builds, since a plugin loads only
// into a program made of the very same packages.
package runner

import (
	"context"
	"encoding/json"
	"fmt"
	"log"
	"os"
	"runtime"
	"sync"
	"sync/atomic"
	"syscall"
	"time"

	"hyperlat/notebooks/kernel/internal/compiler/hooks"
	"hyperlat/notebooks/kernel/internal/compiler/message"
	"hyperlat/notebooks/kernel/internal/display"
	"hyperlat/notebooks/kernel/internal/engine"
)

// progressPeriod spares the pipe; the kernel draws less often still.
const progressPeriod = 50 * time.Millisecond

type host struct {
	live       *engine.Live
	goroutines atomic.Int64
	entries    atomic.Uint32
	// deep says that the stacks together are so large that one may be about to overflow.
	deep     atomic.Bool
	reported atomic.Int64 // the time of the last progress
	shown    chan struct{}

	// flags keeps hooks.Stop and hooks.Alert in step with the epoch.
	flags sync.Mutex

	sending sync.Mutex
	events  *json.Encoder
}

// Serve answers the kernel's requests until the kernel has gone.
func Serve() {
	syscall.CloseOnExec(3)
	syscall.CloseOnExec(4)
	requests := json.NewDecoder(os.NewFile(3, "requests"))
	h := &host{events: json.NewEncoder(os.NewFile(4, "events")), shown: make(chan struct{})}
	h.live = engine.NewLive(context.Background(), h.progress)
	h.install()
	go h.watchStacks()
	for {
		var r message.Request
		if err := requests.Decode(&r); err != nil {
			return
		}
		switch {
		case r.Interrupt:
			h.stop(engine.ErrInterrupted)
		case r.Shown:
			h.shown <- struct{}{}
		default:
			epoch := h.live.Renew()
			h.setFlags()
			go func() { h.send(message.Event{Done: h.run(epoch, r.Run)}) }()
		}
	}
}

func (h *host) install() {
	hooks.Halt, hooks.Enter, hooks.Guard, hooks.Sleep = runtime.Goexit, h.enter, h.guard, h.live.Sleep
	hooks.Background = func() context.Context { return h.live }
	hooks.TODO = hooks.Background
	hooks.Display = func(values ...any) {
		for _, value := range values {
			h.display(render(value))
		}
	}
	hooks.Exit = func(code int) { panic(fmt.Sprintf("os.Exit(%d)", code)) }
	hooks.Fatal, hooks.Fatalf, hooks.Fatalln = log.Panic, log.Panicf, log.Panicln
}

func (h *host) send(e message.Event) {
	h.sending.Lock()
	defer h.sending.Unlock()
	_ = h.events.Encode(e) // if the kernel has gone, Serve is about to return
}

func (h *host) display(b display.Bundle) {
	h.send(message.Event{Display: b})
	<-h.shown
}

func (h *host) progress(stage string, done, total int) {
	if now := time.Now().UnixNano(); now-h.reported.Load() > int64(progressPeriod) {
		h.reported.Store(now)
		h.send(message.Event{Progress: &message.Progress{Stage: stage, Done: done, Total: total}})
	}
}
