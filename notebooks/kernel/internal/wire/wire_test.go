package wire

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// The expected value is test case 2 of RFC 4231.
func TestSignature(t *testing.T) {
	got := newCodec("Jefe").sign([][]byte{[]byte("what do ya want "), []byte("for nothing?")})
	if string(got) != "5bdcc146bf60754e6a042426089575c75a003f089d2739839dec58b964ec3843" {
		t.Errorf("the signature is %s", got)
	}
}

func TestOnlySignedMessagesPass(t *testing.T) {
	c := newCodec("key")
	frames, err := c.encode([][]byte{[]byte("peer")}, &Message{header: []byte("{}")}, "execute_request", 1)
	if err != nil {
		t.Fatal(err)
	}
	for i := 1; i < len(frames); i++ {
		changed := slices.Clone(frames)
		changed[i] = nil
		for _, bad := range [][][]byte{changed, frames[:i]} {
			if _, err := c.decode(bad); err == nil {
				t.Errorf("%q passed", bad)
			}
		}
	}
	if _, err := newCodec("other").decode(frames); err == nil {
		t.Error("a message passed under another key")
	}
	if m, err := c.decode(frames); err != nil || m.Type != "execute_request" || string(m.Content) != "1" || string(m.route[0]) != "peer" {
		t.Errorf("decoded %+v, %v", m, err)
	}
	if _, err := c.decode(frames); err == nil {
		t.Error("a message passed twice")
	}
}

func TestBadConnectionFiles(t *testing.T) {
	path := filepath.Join(t.TempDir(), "connection.json")
	for text, want := range map[string]string{
		`{`:                    "unexpected end",
		`{"transport": "udp"}`: "tcp or ipc",
		`{"transport": "tcp"}`: "no ip",
		`{"transport": "tcp", "ip": "127.0.0.1", "signature_scheme": "hmac-sha256"}`:             "signed",
		`{"transport": "tcp", "ip": "127.0.0.1", "signature_scheme": "hmac-sha256", "key": "k"}`: "shell_port",
	} {
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		if _, err := readSettings(path); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gave %v", text, err)
		}
	}
}
