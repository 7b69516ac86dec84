package ops

import (
	"context"
	"fmt"
	"iter"
	"math/rand/v2"
	"os"
	"reflect"
	"slices"
	"sync"
	"time"

	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/parallel"
	"hyperlat/core/pattern"
	"hyperlat/core/pointio"
)

// The operation read_frames gives a batch of frames, and a cursor from which a
// further call goes on. The cursor is plain data, and the result depends on the
// arguments alone. But neither gzip nor a pipe can be entered in the middle, so
// the file is kept open for that call; where it is not, as in another process,
// the frames before the cursor are passed over again.

const (
	// A batch ends at so many points or frames, which make the cost of a call small.
	batchPoints = 1 << 16
	batchFrames = 256
	// A file that its caller has forgotten is closed after so long, or for a newer one.
	longestIdle = 10 * time.Minute
	mostOpen    = 64
)

type framesOptions struct {
	pointio.FramesOptions
	Cursor string `json:"cursor"`
}

type frameBatch struct {
	Frames []*pattern.Pattern `json:"frames"`
	// Cursor is absent after the last frame.
	Cursor string `json:"cursor,omitempty"`
}

// openFile is a file between two batches, with the next frame or error at hand.
type openFile struct {
	cursor, path string
	options      pointio.FramesOptions
	next         func() (*pattern.Pattern, error, bool)
	cancel, stop func()
	idle         *time.Timer

	ahead *pattern.Pattern // nil at the end, or at an error
	err   error
}

var parked struct {
	sync.Mutex
	files []*openFile // the oldest first
}

func (f *openFile) close() {
	f.cancel()
	f.stop()
}

// park keeps a file for the call that brings its cursor.
func park(f *openFile) {
	parked.Lock()
	defer parked.Unlock()
	cursor := f.cursor
	f.idle = time.AfterFunc(longestIdle, func() { _, _ = closeFrames(context.Background(), cursor) })
	parked.files = append(parked.files, f)
	if len(parked.files) > mostOpen {
		parked.files[0].idle.Stop()
		parked.files[0].close()
		parked.files = slices.Delete(parked.files, 0, 1)
	}
}

// unpark takes the file that is kept for a cursor, or returns nil.
func unpark(cursor string) *openFile {
	parked.Lock()
	defer parked.Unlock()
	i := slices.IndexFunc(parked.files, func(f *openFile) bool { return f.cursor == cursor })
	if i < 0 {
		return nil
	}
	f := parked.files[i]
	parked.files = slices.Delete(parked.files, i, i+1)
	f.idle.Stop()
	return f
}

// closeFrames closes the file that is kept for a cursor, if there is one.
func closeFrames(_ context.Context, cursor string) (any, error) {
	if f := unpark(cursor); f != nil {
		f.close()
	}
	return nil, nil
}

// resume returns the file at the options' cursor. Fresh says that no frame is at hand yet.
func resume(ctx context.Context, path string, opt framesOptions) (f *openFile, fresh bool, err error) {
	f = unpark(opt.Cursor)
	if f != nil && f.path == path && sameFrames(f.options, opt.FramesOptions) {
		return f, false, nil
	} else if f != nil {
		f.close()
	}
	from := opt.FramesOptions
	if opt.Cursor != "" {
		var start int
		if _, err := fmt.Sscanf(opt.Cursor, "%d@", &start); err != nil || start < 0 {
			return nil, false, fault.Input("cursor is %.40q; pass the one that the last batch gave, or leave it out", opt.Cursor)
		}
		if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
			return nil, false, fault.Input("%s is a pipe that is no longer open, so its frames cannot be resumed; save it to a file", path)
		}
		if opt.Syntax == "r" || opt.Syntax == "shell" {
			start++
		}
		from.Start = &start
	}
	// The file outlives this call, and with it the call's context and progress.
	own, cancel := context.WithCancel(parallel.WithProgress(context.WithoutCancel(ctx), nil))
	next, stop := iter.Pull2(pointio.Frames(own, path, from))
	return &openFile{path: path, options: opt.FramesOptions, next: next, cancel: cancel, stop: stop}, true, nil
}

// sameFrames reports whether two calls ask for the same frames.
func sameFrames(a, b pointio.FramesOptions) bool {
	if a.Window != nil && b.Window != nil && reflect.DeepEqual(a.Window.Spec(), b.Window.Spec()) {
		a.Window, b.Window = nil, nil
	}
	return reflect.DeepEqual(a, b)
}

func readFrames(ctx context.Context, path string, opt framesOptions) (batch frameBatch, err error) {
	f, fresh, err := resume(ctx, path, opt)
	if err != nil {
		return batch, err
	}
	detach := context.AfterFunc(ctx, f.cancel)
	if fresh {
		f.ahead, f.err, _ = f.next()
	}
	points, last := 0, pattern.Frame{}
	for f.ahead != nil && points < batchPoints && len(batch.Frames) < batchFrames {
		batch.Frames, points = append(batch.Frames, f.ahead), points+f.ahead.Len()
		last, _ = f.ahead.Frame()
		f.ahead, f.err, _ = f.next()
	}
	cancelled := !detach()
	switch {
	case cancelled || batch.Frames == nil:
		f.close()
		return frameBatch{}, fault.First(ctx.Err(), f.err)
	case f.ahead == nil && f.err == nil:
		f.close()
		return batch, nil
	}
	// An error waits for the next call, so that the frames before it are not lost.
	batch.Cursor = fmt.Sprintf("%d@%x", last.Index+max(opt.Step, 1), rand.Uint64())
	f.cursor = batch.Cursor
	park(f)
	return batch, nil
}
