// Package kernel is a Jupyter kernel for Go, with the core packages of hyperlat
// compiled in. docs/jupyter.md describes it.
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
	"hyperlat/notebooks/kernel/internal/session"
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
}

// split cuts the code at the cursor, which counts code points.
func (r request) split() (before, after string) {
	code := []rune(r.Code)
	at := min(max(r.Cursor, 0), len(code))
	return string(code[:at]), string(code[at:])
}

type server struct {
	connection *wire.Connection
	session    *session.Session
	out        *output
	stop       func()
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
	s.session, err = session.New(ctx, session.Output{
		Stdout: stream{s.out, "stdout"}, Stderr: stream{s.out, "stderr"}, Display: s.out.display, Progress: s.out.progress,
	})
	if err != nil {
		return err
	}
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
	parent, watch := os.Getppid(), time.Tick(time.Second)
	for {
		select {
		case m := <-connection.Control.Requests:
			s.handle(connection.Control, m, s.control)
		case <-interrupts:
			s.session.Interrupt()
		case <-watch:
			if os.Getenv("JPY_PARENT_PID") != "" && os.Getppid() != parent {
				return nil
			}
		case <-ctx.Done():
			return nil
		}
	}
}

// handle answers a request, between the statuses busy and idle.
func (s *server) handle(channel *wire.Channel, m *wire.Message, answer func(*wire.Message, request) object) {
	s.connection.Publish(m, "status", object{"execution_state": "busy"})
	var reply object
	r := request{StoreHistory: true, StopOnError: true}
	if err := json.Unmarshal(m.Content, &r); err != nil {
		reply = failed(&session.Error{Name: "bad request", Message: err.Error(), Traceback: []string{}})
	} else {
		reply = answer(m, r)
	}
	// Idle goes first, since its socket is the slower: a client that has the reply then has all the output.
	s.connection.Publish(m, "status", object{"execution_state": "idle"})
	if kind, ok := strings.CutSuffix(m.Type, "_request"); ok && reply != nil {
		channel.Reply(m, kind+"_reply", reply)
	}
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
		s.session.Interrupt()
		return object{"status": "ok"}
	case "shutdown_request":
		s.session.Interrupt()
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
			return object{"status": "aborted", "execution_count": s.count}
		}
		return s.execute(m, r)
	case "complete_request":
		matches, typed := s.session.Complete(before)
		end := len([]rune(before))
		return object{"status": "ok", "matches": matches, "cursor_start": end - len([]rune(typed)), "cursor_end": end, "metadata": object{}}
	case "inspect_request":
		text, found := s.session.Inspect(before, after)
		data := object{}
		if found {
			data["text/plain"] = text
		}
		return object{"status": "ok", "found": found, "data": data, "metadata": object{}}
	case "is_complete_request":
		var syntax *cell.SyntaxError
		if _, err := cell.Split(r.Code, 1); !errors.As(err, &syntax) {
			return object{"status": "complete"}
		} else if syntax.Incomplete {
			return object{"status": "incomplete", "indent": strings.Repeat("\t", syntax.Depth)}
		}
		return object{"status": "invalid"}
	case "history_request":
		return object{"status": "ok", "history": []any{}}
	case "comm_info_request":
		return object{"status": "ok", "comms": object{}}
	}
	return s.control(m, r)
}

func (s *server) execute(m *wire.Message, r request) object {
	s.out.begin(m, r.Silent)
	if r.StoreHistory && !r.Silent {
		s.count++
	}
	s.out.send("execute_input", object{"code": r.Code, "execution_count": s.count})
	result, failure := s.session.Run(fmt.Sprintf("In[%d]", s.count), r.Code)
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
		if value, failure := s.session.Run(name, code); failure != nil {
			values[name] = failed(failure)
		} else {
			values[name] = object{"status": "ok", "data": value, "metadata": object{}}
		}
	}
	return object{"status": "ok", "execution_count": s.count, "user_expressions": values, "payload": []any{}}
}

func failed(e *session.Error) object {
	return object{"status": "error", "ename": e.Name, "evalue": e.Message, "traceback": e.Traceback}
}
