// Package kernel is a Jupyter kernel for Go, in which the core packages of
// hyperlat can be imported. docs/jupyter.md describes it.
package kernel

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"runtime"
	"strings"
	"time"

	"hyperlat/core/job"
	"hyperlat/notebooks/kernel/internal/cell"
	"hyperlat/notebooks/kernel/internal/engine"
	"hyperlat/notebooks/kernel/internal/process"
	"hyperlat/notebooks/kernel/internal/wire"
)

// object is the content of a message.
type object = map[string]any

// request has the fields of all the requests that the kernel answers.
type request struct {
	Code         string            `json:"code"`
	Cursor       int               `json:"cursor_pos"`
	Silent       bool              `json:"silent"`
	StoreHistory bool              `json:"store_history"`
	StopOnError  bool              `json:"stop_on_error"`
	Expressions  map[string]string `json:"user_expressions"`
	Restart      bool              `json:"restart"`
	Comm         string            `json:"comm_id"`
}

// split cuts the code at the cursor, which counts code points.
func (r request) split() (before, after string) {
	code := []rune(r.Code)
	at := min(max(r.Cursor, 0), len(code))
	return string(code[:at]), string(code[at:])
}

type server struct {
	connection *wire.Connection
	choice     *choice
	// live ends the waiting and the shell commands of an interrupted cell.
	live *engine.Live
	out  *output
	stop func()
	// count numbers the cells, and skip is how many of the waiting requests came before a cell failed.
	count, skip int
}

// Serve runs a kernel on the addresses of a Jupyter connection file. It returns
// when it is asked to shut down, when ctx ends, or when the Jupyter that started
// it has gone. Meanwhile the signal SIGINT interrupts the running cell.
func Serve(ctx context.Context, connectionFile string) error {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	interrupts := make(chan os.Signal, 1)
	signal.Notify(interrupts, os.Interrupt)
	defer signal.Stop(interrupts)

	connection, err := wire.Listen(ctx, connectionFile)
	if err != nil {
		return err
	}
	defer connection.Close()
	s := &server{connection: connection, out: &output{publish: connection.Publish}, stop: stop}
	s.live = engine.NewLive(ctx, s.out.progress)
	s.choice = choose(ctx, engine.Output{
		Stdout: stream{s.out, "stdout"}, Stderr: stream{s.out, "stderr"}, Display: s.out.display, Progress: s.out.progress,
	})
	defer s.choice.close()
	defer stop()
	go func() {
		for {
			select {
			case m := <-connection.Shell.Requests:
				s.handle(connection.Shell, m, s.shell)
			case <-ctx.Done():
				return
			}
		}
	}()
	orphaned, watch := process.WatchParent(os.Getenv("JPY_PARENT_PID")), time.Tick(time.Second)
	for {
		select {
		case m := <-connection.Control.Requests:
			s.handle(connection.Control, m, s.control)
		case <-interrupts:
			s.interrupt()
		case <-watch:
			if orphaned() {
				return nil
			}
		case <-ctx.Done():
			return nil
		}
	}
}

func (s *server) interrupt() {
	s.live.Epoch().Cancel(engine.ErrInterrupted)
	s.choice.interrupt()
}

// handle answers a request, between the statuses busy and idle.
func (s *server) handle(channel *wire.Channel, m *wire.Message, answer func(*wire.Message, request) object) {
	s.connection.Publish(m, "status", object{"execution_state": "busy"})
	var reply object
	r := request{StoreHistory: true, StopOnError: true}
	if err := json.Unmarshal(m.Content, &r); err != nil {
		reply = failed(engine.NewError("bad request", err.Error()))
	} else {
		reply = answer(m, r)
	}
	if kind, ok := strings.CutSuffix(m.Type, "_request"); ok && reply != nil {
		channel.Reply(m, kind+"_reply", reply)
	}
	s.connection.Publish(m, "status", object{"execution_state": "idle"})
	if m.Type == "shutdown_request" {
		time.Sleep(100 * time.Millisecond) // zmq4 drops what it has not sent when it closes
		s.stop()
	}
}

// control answers the requests that cannot wait for a cell.
func (s *server) control(m *wire.Message, r request) object {
	switch m.Type {
	case "kernel_info_request":
		return object{
			"status": "ok", "protocol_version": wire.Version, "implementation": name, "implementation_version": job.Version,
			"banner": displayName + " " + job.Version, "help_links": []object{},
			"language_info": object{
				"name": "go", "version": strings.TrimPrefix(runtime.Version(), "go"), "mimetype": "text/x-go", "file_extension": ".go",
			},
		}
	case "interrupt_request":
		s.interrupt()
		return object{"status": "ok"}
	case "shutdown_request":
		s.interrupt()
		return object{"status": "ok", "restart": r.Restart}
	}
	return nil
}

func (s *server) shell(m *wire.Message, r request) object {
	skipped := s.skip > 0
	s.skip = max(s.skip-1, 0)
	before, after := r.split()
	switch m.Type {
	case "execute_request":
		if skipped {
			reply := failed(engine.NewError("ExecutionAborted", "the cell was not run, because an earlier one failed"))
			reply["execution_count"] = s.count
			return reply
		}
		return s.execute(m, r)
	case "complete_request":
		matches, typed := []string{}, ""
		if e := s.helper(); e != nil {
			matches, typed = engine.Complete(e, before)
		}
		end := len([]rune(before))
		return object{"status": "ok", "matches": matches, "cursor_start": end - len([]rune(typed)), "cursor_end": end, "metadata": object{}}
	case "inspect_request":
		text, found := "", false
		if e := s.helper(); e != nil {
			text, found = engine.Inspect(e, before, after)
		}
		data := object{}
		if found {
			data["text/plain"] = text
		}
		return object{"status": "ok", "found": found, "data": data, "metadata": object{}}
	case "is_complete_request":
		return completeness(r.Code)
	case "history_request":
		return object{"status": "ok", "history": []any{}}
	case "comm_info_request":
		return object{"status": "ok", "comms": object{}}
	case "comm_open":
		// The kernel has no targets for comms.
		s.connection.Publish(m, "comm_close", object{"comm_id": r.Comm, "data": object{}})
		return nil
	}
	return s.control(m, r)
}

// helper returns the engine, or nil if it is slow to start, since help that comes late is of no use.
func (s *server) helper() engine.Engine {
	ctx, cancel := context.WithTimeout(s.live.Renew(), 5*time.Second)
	defer cancel()
	e, _ := s.choice.wait(ctx) // the next cell reports an error
	return e
}

// completeness tells a console whether to run the code, or to wait for more.
func completeness(code string) object {
	for found := true; found; {
		var before string
		before, _, code, found = cell.Command(code, func(_, _ string) bool { return false })
		_, err := cell.Split(before, 1)
		switch syntax, failed := errors.AsType[*cell.SyntaxError](err); {
		case failed && syntax.Incomplete:
			return object{"status": "incomplete", "indent": strings.Repeat("\t", syntax.Depth)}
		case failed:
			return object{"status": "invalid"}
		}
	}
	return object{"status": "complete"}
}

func (s *server) execute(m *wire.Message, r request) object {
	s.out.begin(m, r.Silent)
	if r.StoreHistory && !r.Silent {
		s.count++
	}
	s.out.send("execute_input", object{"code": r.Code, "execution_count": s.count})
	result, failure := s.run(fmt.Sprintf("In[%d]", s.count), r.Code)
	s.out.end()
	if failure != nil {
		s.out.send("error", object{"ename": failure.Name, "evalue": failure.Message, "traceback": failure.Traceback})
		if r.StopOnError && !r.Silent {
			time.Sleep(50 * time.Millisecond) // for the rest of a "run all" to arrive
			s.skip = len(s.connection.Shell.Requests)
		}
		reply := failed(failure)
		reply["execution_count"] = s.count
		return reply
	}
	if result != nil {
		s.out.send("execute_result", object{"execution_count": s.count, "data": result, "metadata": object{}})
	}
	values := object{}
	for name, code := range r.Expressions {
		if value, failure := s.run(name, code); failure != nil {
			values[name] = failed(failure)
		} else {
			values[name] = object{"status": "ok", "data": value, "metadata": object{}}
		}
	}
	return object{"status": "ok", "execution_count": s.count, "user_expressions": values, "payload": []any{}}
}

func failed(e *engine.Error) object {
	return object{"status": "error", "ename": e.Name, "evalue": e.Message, "traceback": e.Traceback}
}
