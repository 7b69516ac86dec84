package compiler

import (
	"context"
	"encoding/json"
	"io"
	"os"
	"os/exec"
	"sync"

	"hyperlat/notebooks/kernel/internal/compiler/message"
	"hyperlat/notebooks/kernel/internal/engine"
	"hyperlat/notebooks/kernel/internal/process"
)

// host is the kernel's end of the process that runs the cells.
type host struct {
	cmd  *exec.Cmd
	kill context.CancelFunc
	// initialised holds the packages that are running in it, and plugins counts those built for it.
	initialised map[string]bool
	plugins     int

	sending  sync.Mutex
	requests *os.File
	outcomes chan *message.Outcome
	gone     chan struct{}
}

func startHost(program string, out engine.Output) (h *host, err error) {
	// The pipes are standard output, standard error, requests and events.
	var readers, writers [4]*os.File
	defer func() {
		for i := range readers {
			ours, theirs := readers[i], writers[i]
			if i == 2 {
				ours, theirs = theirs, ours
			}
			theirs.Close()
			if err != nil {
				ours.Close()
			}
		}
	}()
	for i := range readers {
		if readers[i], writers[i], err = os.Pipe(); err != nil {
			return nil, err
		}
	}
	ctx, kill := context.WithCancel(context.Background())
	h = &host{
		cmd: process.Command(ctx, program), kill: kill, initialised: map[string]bool{},
		requests: writers[2], outcomes: make(chan *message.Outcome, 1), gone: make(chan struct{}),
	}
	h.cmd.Stdout, h.cmd.Stderr, h.cmd.ExtraFiles = writers[0], writers[1], []*os.File{readers[2], writers[3]}
	if err := h.cmd.Start(); err != nil {
		kill()
		return nil, err
	}
	go h.listen(readers[3], out, follow(readers[0], out.Stdout), follow(readers[1], out.Stderr))
	return h, nil
}

// listen passes on each event after what was printed before it, until the host ends.
func (h *host) listen(events *os.File, out engine.Output, stdout, stderr *stream) {
	defer close(h.gone)
	for decoder := json.NewDecoder(events); ; {
		var e message.Event
		if err := decoder.Decode(&e); err != nil {
			break
		}
		stdout.catchUp()
		stderr.catchUp()
		switch {
		case e.Done != nil:
			h.outcomes <- e.Done
		case e.Progress != nil:
			out.Progress(e.Progress.Stage, e.Progress.Done, e.Progress.Total)
		default:
			out.Display(e.Display)
			h.send(message.Request{Shown: true})
		}
	}
	h.requests.Close() // which ends a host that has only lost its pipe
	_ = h.cmd.Wait()   // the session reports the state
	stdout.catchUp()
	stderr.catchUp()
	for _, pipe := range []*os.File{events, stdout.pipe, stderr.pipe} {
		pipe.Close()
	}
}

func (h *host) send(r message.Request) {
	h.sending.Lock()
	defer h.sending.Unlock()
	_ = json.NewEncoder(h.requests).Encode(r) // listen sees the end of the host
}

// run runs a plugin, and interrupts it when ctx ends. There is no outcome if the host ends.
func (h *host) run(ctx context.Context, plugin string) *message.Outcome {
	defer os.Remove(plugin)
	h.send(message.Request{Run: plugin})
	for interrupt := ctx.Done(); ; interrupt = nil {
		select {
		case outcome := <-h.outcomes:
			return outcome
		case <-h.gone:
			return nil
		case <-interrupt:
			h.send(message.Request{Interrupt: true})
		}
	}
}

func (h *host) ended() bool {
	select {
	case <-h.gone:
		return true
	default:
		return false
	}
}

func (h *host) close() {
	h.kill()
	<-h.gone
}

// pipeSize is the most that a pipe can be made to hold, so one read empties it.
const pipeSize = 1 << 20

// stream copies the host's standard output or error.
type stream struct {
	pipe *os.File
	to   io.Writer

	mu     sync.Mutex
	buffer []byte
}

func follow(pipe *os.File, to io.Writer) *stream {
	s := &stream{pipe: pipe, to: to, buffer: make([]byte, pipeSize)}
	if raw, err := pipe.SyscallConn(); err == nil {
		go func() {
			for n := 1; n > 0; {
				if err := raw.Read(func(fd uintptr) bool { n = s.copy(fd); return n >= 0 }); err != nil {
					return
				}
			}
		}()
	}
	return s
}

// catchUp returns once all that the pipe has been given so far is copied.
func (s *stream) catchUp() {
	if raw, err := s.pipe.SyscallConn(); err == nil {
		_ = raw.Control(func(fd uintptr) { s.copy(fd) }) // a closed pipe holds nothing
	}
}

func (s *stream) copy(fd uintptr) int {
	s.mu.Lock()
	defer s.mu.Unlock()
	n := process.ReadNow(fd, s.buffer)
	if n > 0 {
		_, _ = s.to.Write(s.buffer[:n]) // the kernel's streams do not fail
	}
	return n
}
