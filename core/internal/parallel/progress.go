package parallel

import (
	"context"
	"sync"
)

type progressKey struct{}

// WithProgress sends the progress of work under ctx to report; nil silences it.
func WithProgress(ctx context.Context, report func(stage string, done, total int)) context.Context {
	return context.WithValue(ctx, progressKey{}, report)
}

// Tracker counts the finished steps of one stage. It is safe for concurrent use.
type Tracker struct {
	mu          sync.Mutex
	report      func(stage string, done, total int)
	stage       string
	done, total int
}

// Track starts a stage of total steps.
func Track(ctx context.Context, stage string, total int) *Tracker {
	report, _ := ctx.Value(progressKey{}).(func(string, int, int))
	t := &Tracker{report: report, stage: stage, total: total}
	t.Add(0)
	return t
}

// Add records n more finished steps.
func (t *Tracker) Add(n int) {
	if t.report == nil {
		return
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	t.done += n
	t.report(t.stage, t.done, t.total)
}
