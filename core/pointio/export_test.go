package pointio

import (
	"bytes"
	"context"

	"hyperlat/core/pattern"
)

// ChunkRows lets a test make chunks small.
var ChunkRows = &chunkRows

// ReadBytes is Read on a file's content, and lets a panic through.
func ReadBytes(name string, content []byte, opt ReadOptions) (*pattern.Pattern, error) {
	s, err := openSource(context.Background(), name, bytes.NewReader(content), int64(len(content)))
	if err != nil {
		return nil, err
	}
	return read(context.Background(), s, opt)
}

// ReadMaskBytes is the same for ReadMask.
func ReadMaskBytes(content []byte) error {
	s, err := openSource(context.Background(), "", bytes.NewReader(content), int64(len(content)))
	if err == nil {
		_, err = readMask(s, []float64{1}, nil)
	}
	return err
}

// FramesOfBytes is the same for Frames. It returns those before any error.
func FramesOfBytes(name string, content []byte) (all []*pattern.Pattern, err error) {
	s, err := openSource(context.Background(), name, bytes.NewReader(content), int64(len(content)))
	if err != nil {
		return nil, err
	}
	err = eachFrame(context.Background(), s, FramesOptions{}, func(p *pattern.Pattern) bool {
		all = append(all, p)
		return true
	})
	return all, err
}
