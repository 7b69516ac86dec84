package cli

import (
	"fmt"
	"io"
	"os"
	"sync"
	"time"

	"github.com/schollz/progressbar/v3"
)

// progress shows the stage at hand: as a bar on a terminal, and elsewhere as a
// line now and then.
type progress struct {
	to io.Writer

	mu    sync.Mutex
	bar   *progressbar.ProgressBar
	stage string
	total int
	since time.Time
}

const (
	barDelay     = 150 * time.Millisecond
	linePeriod   = 10 * time.Second
	redrawPeriod = 80 * time.Millisecond
)

func (p *progress) onTerminal() bool {
	file, ok := p.to.(*os.File)
	if !ok {
		return false
	}
	info, err := file.Stat()
	return err == nil && info.Mode()&os.ModeCharDevice != 0 && os.Getenv("TERM") != "dumb"
}

// report takes the library's progress. Failures to show it are of no consequence.
func (p *progress) report(stage string, done, total int) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if stage != p.stage || total != p.total || done >= total {
		p.erase()
		p.stage, p.total = stage, total
	}
	if p.since.IsZero() {
		p.since = time.Now()
	}
	switch waited := time.Since(p.since); {
	case done >= total || waited < barDelay:
	case p.bar != nil:
		_ = p.bar.Set(done)
	case p.onTerminal():
		p.bar = progressbar.NewOptions(total, progressbar.OptionSetWriter(p.to), progressbar.OptionSetDescription(stage),
			progressbar.OptionSetWidth(12), progressbar.OptionThrottle(redrawPeriod), progressbar.OptionSetPredictTime(true))
	case waited > linePeriod:
		fmt.Fprintf(p.to, "%s: %d of %d\n", stage, done, total)
		p.since = time.Now()
	}
}

func (p *progress) erase() {
	if p.bar != nil {
		_ = p.bar.Clear()
		p.bar = nil
	}
}

// clear removes the bar, before anything else is written.
func (p *progress) clear() {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.erase()
}
