// Package blocking makes pipes and terminals obey a context. The system offers no
// portable way to stop a call that waits for one, so such a call is left behind.
package blocking

import (
	"context"
	"io"
	"os"
	"slices"
)

// await returns the outcome of f, or ctx's error as soon as it has one. A value that
// comes too late goes to discard.
func await[T any](ctx context.Context, f func() (T, error), discard func(T)) (value T, err error) {
	if err := ctx.Err(); err != nil {
		return value, err
	}
	type outcome struct {
		value T
		err   error
	}
	done := make(chan outcome)
	go func() {
		value, err := f()
		select {
		case done <- outcome{value, err}:
		case <-ctx.Done():
			discard(value)
		}
	}()
	select {
	case o := <-done:
		return o.value, o.err
	case <-ctx.Done():
		return value, ctx.Err()
	}
}

// OpenFile is os.OpenFile, which for a named pipe waits for the other end.
func OpenFile(ctx context.Context, name string, flags int) (*os.File, error) {
	return await(ctx, func() (*os.File, error) { return open(name, flags) }, func(f *os.File) { f.Close() })
}

// Reader returns r, with reads that end when ctx does.
func Reader(ctx context.Context, r io.Reader) io.Reader { return &reader{ctx: ctx, r: r} }

type reader struct {
	ctx context.Context
	r   io.Reader
	// buffer is what an abandoned read may still write to.
	buffer []byte
}

func (r *reader) Read(p []byte) (int, error) {
	const pipeSize = 64 << 10 // A pipe gives no more at once.
	if r.buffer == nil {
		r.buffer = make([]byte, pipeSize)
	}
	buffer := r.buffer[:min(len(p), pipeSize)]
	n, err := await(r.ctx, func() (int, error) { return r.r.Read(buffer) }, func(int) {})
	return copy(p, buffer[:n]), err
}

// Writer returns w, with writes that end when ctx does.
func Writer(ctx context.Context, w io.Writer) io.Writer { return writer{ctx, w} }

type writer struct {
	ctx context.Context
	w   io.Writer
}

func (w writer) Write(p []byte) (int, error) {
	own := slices.Clone(p) // An abandoned write may still read it.
	return await(w.ctx, func() (int, error) { return w.w.Write(own) }, func(int) {})
}
