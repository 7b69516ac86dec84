package wire

import (
	"context"
	"encoding/json"
	"fmt"
	"log"
	"net"
	"os"
	"strconv"

	"github.com/go-zeromq/zmq4"
)

// settings is Jupyter's connection file.
type settings struct {
	Transport string `json:"transport"`
	IP        string `json:"ip"`
	Key       string `json:"key"`
	Scheme    string `json:"signature_scheme"`
	Shell     int    `json:"shell_port"`
	Control   int    `json:"control_port"`
	IOPub     int    `json:"iopub_port"`
	Stdin     int    `json:"stdin_port"`
	Heartbeat int    `json:"hb_port"`
}

func readSettings(path string) (s settings, err error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return s, err
	}
	switch err = json.Unmarshal(text, &s); {
	case err != nil:
	case s.Transport != "tcp" && s.Transport != "ipc":
		err = fmt.Errorf("the transport is %q; it must be tcp or ipc", s.Transport)
	case s.IP == "":
		err = fmt.Errorf("it gives no ip to listen on")
	case s.Key == "" || s.Scheme != "hmac-sha256":
		err = fmt.Errorf("messages must be signed, so it needs a key and the signature_scheme hmac-sha256")
	case min(s.Shell, s.Control, s.IOPub, s.Stdin, s.Heartbeat) < 1:
		err = fmt.Errorf("it must give shell_port, control_port, iopub_port, stdin_port and hb_port")
	}
	if err != nil {
		err = fmt.Errorf("connection file %s: %w", path, err)
	}
	return s, err
}

func (s settings) endpoint(port int) string {
	if s.Transport == "ipc" {
		return fmt.Sprintf("ipc://%s-%d", s.IP, port)
	}
	return "tcp://" + net.JoinHostPort(s.IP, strconv.Itoa(port))
}

// Connection is the kernel's end of the five channels.
type Connection struct {
	Shell, Control *Channel

	iopub   *Channel
	sockets []zmq4.Socket
}

// Channel is one socket.
type Channel struct {
	// Requests delivers the valid messages in their order.
	Requests chan *Message

	socket zmq4.Socket
	codec  *codec
}

// Listen binds the addresses of a connection file, and answers heartbeats.
func Listen(ctx context.Context, path string) (*Connection, error) {
	s, err := readSettings(path)
	if err != nil {
		return nil, err
	}
	codec := newCodec(s.Key)
	channel := func(socket zmq4.Socket) *Channel { return &Channel{make(chan *Message, 4096), socket, codec} }
	c := &Connection{Shell: channel(zmq4.NewRouter(ctx)), Control: channel(zmq4.NewRouter(ctx)), iopub: channel(zmq4.NewPub(ctx))}
	heart := zmq4.NewRouter(ctx)
	c.sockets = []zmq4.Socket{c.iopub.socket, heart, zmq4.NewRouter(ctx), c.Control.socket, c.Shell.socket}
	for i, port := range []int{s.IOPub, s.Heartbeat, s.Stdin, s.Control, s.Shell} {
		if err := c.sockets[i].Listen(queuedPrefix + s.endpoint(port)); err != nil {
			c.Close()
			return nil, err
		}
	}
	go c.Shell.receive(ctx)
	go c.Control.receive(ctx)
	go func() {
		for ping, err := heart.Recv(); err == nil; ping, err = heart.Recv() {
			_ = heart.Send(ping) // the peer may have gone
		}
	}()
	return c, nil
}

// Close releases the addresses.
func (c *Connection) Close() {
	for _, socket := range c.sockets {
		_ = socket.Close() // the only errors are of peers that have gone
	}
}

// Publish sends a message, caused by parent, to every front end.
func (c *Connection) Publish(parent *Message, kind string, content any) {
	c.iopub.send([][]byte{[]byte(kind)}, parent, kind, content)
}

// Reply answers a request.
func (c *Channel) Reply(request *Message, kind string, content any) {
	c.send(request.route, request, kind, content)
}

func (c *Channel) send(route [][]byte, parent *Message, kind string, content any) {
	frames, err := c.codec.encode(route, parent, kind, content)
	if err == nil {
		err = c.socket.SendMulti(zmq4.NewMsgFrom(frames...))
	}
	if err != nil {
		log.Printf("hyperlat kernel: cannot send a %s: %v", kind, err)
	}
}

func (c *Channel) receive(ctx context.Context) {
	for raw, err := c.socket.Recv(); err == nil; raw, err = c.socket.Recv() {
		message, err := c.codec.decode(raw.Frames)
		if err != nil {
			log.Printf("hyperlat kernel: a message is ignored: %v", err)
			continue
		}
		select {
		case c.Requests <- message:
		case <-ctx.Done():
			return
		}
	}
}
