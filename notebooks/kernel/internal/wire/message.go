// Package wire carries Jupyter's signed messages over ZeroMQ.
package wire

import (
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"slices"
	"sync"
	"time"
)

// Version is that of the messaging protocol.
const Version = "5.3"

const delimiter = "<IDS|MSG>"

// Message is a request whose signature is right.
type Message struct {
	Type    string
	Content json.RawMessage

	route  [][]byte
	header json.RawMessage
}

// codec signs and checks messages.
type codec struct {
	key     []byte
	session string

	mu sync.Mutex
	// seen and older hold the latest signatures, so that no request runs twice.
	seen, older map[string]bool
}

const remembered = 1 << 16

func newCodec(key string) *codec {
	return &codec{key: []byte(key), session: rand.Text(), seen: map[string]bool{}}
}

func (c *codec) sign(parts [][]byte) []byte {
	mac := hmac.New(sha256.New, c.key)
	for _, part := range parts {
		mac.Write(part)
	}
	return hex.AppendEncode(nil, mac.Sum(nil))
}

// fresh records a signature, and reports whether it is new.
func (c *codec) fresh(signature string) bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.seen[signature] || c.older[signature] {
		return false
	}
	if len(c.seen) == remembered {
		c.seen, c.older = map[string]bool{}, c.seen
	}
	c.seen[signature] = true
	return true
}

func (c *codec) decode(frames [][]byte) (*Message, error) {
	at := slices.IndexFunc(frames, func(frame []byte) bool { return string(frame) == delimiter })
	if at < 0 || len(frames) < at+6 {
		return nil, errors.New("parts of it are missing")
	}
	signature, parts := frames[at+1], frames[at+2:at+6]
	if !hmac.Equal(signature, c.sign(parts)) {
		return nil, errors.New("its signature is wrong")
	}
	if !c.fresh(string(signature)) {
		return nil, errors.New("it has been received before")
	}
	var header struct {
		Type string `json:"msg_type"`
	}
	if err := json.Unmarshal(parts[0], &header); err != nil {
		return nil, err
	}
	return &Message{Type: header.Type, Content: parts[3], route: frames[:at], header: parts[0]}, nil
}

func (c *codec) encode(route [][]byte, parent *Message, kind string, content any) ([][]byte, error) {
	header := map[string]string{
		"msg_id": rand.Text(), "msg_type": kind, "session": c.session, "username": "kernel",
		"date": time.Now().UTC().Format("2006-01-02T15:04:05.000000Z"), "version": Version,
	}
	var parts [][]byte
	for _, value := range []any{header, parent.header, struct{}{}, content} {
		part, err := json.Marshal(value)
		if err != nil {
			return nil, err
		}
		parts = append(parts, part)
	}
	return slices.Concat(route, [][]byte{[]byte(delimiter), c.sign(parts)}, parts), nil
}
