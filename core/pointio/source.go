package pointio

import (
	"bufio"
	"bytes"
	"compress/bzip2"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"

	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/memory"
	"hyperlat/core/internal/parallel"
	"hyperlat/internal/blocking"
)

// The limits on what is read.
const (
	maxLine   = 1 << 20
	maxBytes  = 64 << 30 // after decompression
	maxPoints = 1_000_000_000
	// Beyond freeBytes, compressed data may expand by at most maxRatio. Tables of
	// points reach about 3, and 30 if they are grids.
	freeBytes = 128 << 20
	maxRatio  = 200
)

// source is a file's content, decompressed.
type source struct {
	*bufio.Reader
	name string // in lower case, without .gz or .bz2
	path string
	// open starts again from the beginning. It is nil for a pipe.
	open func() (*source, error)
	size int64 // 0 if unknown
	raw  *meter
	// at reads any part of a file that is neither a pipe nor compressed, and is otherwise nil.
	at io.ReaderAt
}

// meter counts the bytes read, and stops the reading if check fails.
type meter struct {
	io.Reader
	count int64
	check func(count int64, n int) error
}

func (m *meter) Read(p []byte) (int, error) {
	n, err := m.Reader.Read(p)
	m.count += int64(n)
	if err := m.check(m.count, n); err != nil {
		return 0, err
	}
	return n, err
}

// withSource calls use on a file, and puts its path into any error.
func withSource(ctx context.Context, path string, use func(*source) error) (err error) {
	defer fault.Recover(&err)
	file, err := blocking.OpenFile(ctx, path, os.O_RDONLY)
	if err != nil {
		return fileError("read", path, err)
	}
	defer file.Close()
	info, err := file.Stat()
	if err != nil {
		return fileError("read", path, err)
	}
	var s *source
	switch {
	case info.IsDir():
		return fault.Input("%s is a folder; give a file", path)
	case info.Mode().IsRegular():
		s, err = openSource(ctx, path, file, info.Size())
	default:
		s, err = newSource(ctx, path, blocking.Reader(ctx, file), 0)
	}
	if err == nil {
		err = use(s)
	}
	switch {
	case err == nil:
		return nil
	case ctx.Err() != nil:
		return ctx.Err()
	case errors.Is(err, fault.ErrInput), errors.Is(err, fault.ErrMemory), errors.Is(err, fault.ErrInternal):
		return fmt.Errorf("%s: %w", path, err)
	}
	return fault.Input("%s is damaged or cut short (%w); copy or save it again", path, err)
}

func fileError(verb, path string, err error) error {
	if err == context.Canceled || err == context.DeadlineExceeded {
		return err
	}
	if inner, ok := errors.AsType[*fs.PathError](err); ok {
		err = inner.Err
	}
	return fault.Input("cannot %s %s: %w", verb, path, err)
}

func openSource(ctx context.Context, name string, file io.ReaderAt, size int64) (*source, error) {
	s, err := newSource(ctx, name, io.NewSectionReader(file, 0, size), size)
	if err == nil {
		s.open = func() (*source, error) { return openSource(ctx, name, file, size) }
	}
	return s, err
}

func newSource(ctx context.Context, name string, file io.Reader, size int64) (*source, error) {
	tooLarge := func(count int64) error {
		if count > maxBytes {
			return fault.Input("the file holds more than the limit of %d GiB; save a part of it", maxBytes>>30)
		}
		return ctx.Err()
	}
	if err := tooLarge(size); err != nil {
		return nil, err
	}
	if size < 8<<20 {
		ctx = parallel.WithProgress(ctx, nil)
	}
	progress := parallel.Track(ctx, "reading", int(size>>20))
	raw := &meter{Reader: file, check: func(count int64, n int) error {
		if step := count>>20 - (count-int64(n))>>20; step > 0 {
			progress.Add(int(step))
		}
		return tooLarge(count)
	}}
	s := &source{Reader: bufio.NewReader(raw), path: name, size: size, raw: raw}
	s.name = strings.TrimSuffix(strings.TrimSuffix(strings.ToLower(name), ".gz"), ".bz2")
	var plain io.Reader
	switch start, _ := s.Peek(10); {
	case bytes.HasPrefix(start, []byte("\x1f\x8b")):
		unpacked, err := gzip.NewReader(s.Reader)
		if err != nil {
			return nil, err
		}
		plain = unpacked
	case bytes.HasPrefix(start, []byte("BZh")) && bytes.HasSuffix(start, []byte("1AY&SY")): // the marks of the file and of a block
		plain = bzip2.NewReader(s.Reader)
	default:
		if section, ok := file.(*io.SectionReader); ok {
			s.at = section
		}
		return s, nil
	}
	s.Reader = bufio.NewReader(&meter{Reader: plain, check: func(count int64, _ int) error {
		return fault.First(checkRatio(float64(count), float64(raw.count)), tooLarge(count))
	}})
	return s, nil
}

func checkRatio(plain, packed float64) error {
	if plain > freeBytes && plain > maxRatio*packed {
		return fault.Input("the file expands to more than %d times its size, which is the limit and far more than points do; if it is genuine, decompress it first", maxRatio)
	}
	return nil
}

// done returns the share of the file that has been read, or 1 if that is unknown.
func (s *source) done() float64 {
	if s.size == 0 {
		return 1
	}
	return float64(s.raw.count) / float64(s.size)
}

// reserve makes room for so many points in all. Where it has to grow, it grows
// to the number expected, so that a large file's points are seldom copied.
func (r *reading) reserve(points int, expected float64) error {
	width := r.table.width()
	if points*width <= cap(r.coords) {
		return nil
	}
	if err := checkPoints(max(float64(points), expected), width); err != nil {
		return err
	}
	room := max(points, int(1.03*expected), cap(r.coords)/width*3/2)
	r.coords = append(memory.Large[float64](room * width)[:0], r.coords...)
	return nil
}

// all returns the rest of a file that cannot be read in order. It needs the
// memory so many times over.
func (s *source) all(times float64, what string) ([]byte, error) {
	if err := memory.Check(times*float64(s.size), what); err != nil {
		return nil, err
	}
	content := bytes.NewBuffer(make([]byte, 0, s.size+bytes.MinRead))
	_, err := content.ReadFrom(&meter{Reader: s, check: func(count int64, _ int) error { return memory.Check(times*float64(count), what) }})
	return content.Bytes(), err
}

// part returns some bytes of a file that has at.
func (s *source) part(start, length int64) ([]byte, error) {
	if err := memory.Check(float64(length), "a part of the file"); err != nil {
		return nil, err
	}
	data := make([]byte, length)
	_, err := io.ReadFull(io.NewSectionReader(s.at, start, length), data)
	return data, cutShort(err)
}

func checkPoints(points float64, dim int) error {
	if points > maxPoints {
		return fault.Input("the file holds about %.3g points, above the limit of %.0e; save a part of it", points, float64(maxPoints))
	}
	return memory.Check(points*float64(16*dim+32), fmt.Sprintf("reading about %.3g points", points))
}
