package wire

import (
	"context"
	"log"
	"net"
	"sync"
	"time"

	"github.com/go-zeromq/zmq4"
	"github.com/go-zeromq/zmq4/transport"
)

// zmq4 writes to its peers in turn, and waits for each. So that a client that
// does not read holds up no other, the sockets use transports that give each peer a queue.
const queuedPrefix = "queued-"

func init() {
	for name, network := range map[string]string{"tcp": "tcp", "ipc": "unix"} {
		if err := zmq4.RegisterTransport(queuedPrefix+name, queuedTransport{transport.New(network)}); err != nil {
			panic(err)
		}
	}
}

const (
	// A peer is cut off if it takes nothing for patience while more than maxBacklog
	// bytes wait for it. ZeroMQ's clients connect again by themselves.
	maxBacklog = 32 << 20
	patience   = 10 * time.Second
	// chunk is the most that is written at once, so that a slow peer is seen to be reading.
	chunk = 64 << 10
)

type queuedTransport struct{ transport.Transport }

func (t queuedTransport) Listen(ctx context.Context, address string) (net.Listener, error) {
	listener, err := t.Transport.Listen(ctx, address)
	if err != nil {
		return nil, err
	}
	return queuedListener{listener}, nil
}

type queuedListener struct{ net.Listener }

func (l queuedListener) Accept() (net.Conn, error) {
	conn, err := l.Listener.Accept()
	if err != nil {
		return nil, err
	}
	return &queuedConn{Conn: conn}, nil
}

// queuedConn is a connection whose Write never waits.
type queuedConn struct {
	net.Conn

	mu sync.Mutex
	// A goroutine is sending while the backlog is not empty, and last did so at moved.
	backlog []byte
	moved   time.Time
	err     error
}

func (c *queuedConn) Write(data []byte) (int, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.err == nil && len(c.backlog) > maxBacklog && time.Since(c.moved) > patience {
		log.Print("hyperlat kernel: a client that does not read its messages is cut off")
		c.err = net.ErrClosed
		c.Conn.Close()
	}
	if c.err != nil {
		return 0, c.err
	}
	if len(c.backlog) == 0 && len(data) > 0 {
		c.moved = time.Now()
		go c.send()
	}
	c.backlog = append(c.backlog, data...)
	return len(data), nil
}

func (c *queuedConn) send() {
	c.mu.Lock()
	defer c.mu.Unlock()
	for len(c.backlog) > 0 && c.err == nil {
		next := c.backlog[:min(chunk, len(c.backlog))]
		c.mu.Unlock()
		n, err := c.Conn.Write(next)
		c.mu.Lock()
		c.backlog, c.moved, c.err = c.backlog[n:], time.Now(), err
	}
	c.backlog = nil
}
