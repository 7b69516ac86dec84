package kernel

import (
	"crypto/rand"
	"fmt"
	"html"
	"sync"
	"time"
	"unicode/utf8"

	"hyperlat/notebooks/kernel/internal/display"
	"hyperlat/notebooks/kernel/internal/wire"
)

const (
	// Text is sent in batches. A cell that fills one waits, so a loop that prints cannot flood the browser.
	batchPeriod = 50 * time.Millisecond
	batchSize   = 1 << 16

	progressDelay  = time.Second
	progressPeriod = 250 * time.Millisecond
)

// output publishes what cells produce, in order, as that of the latest cell.
type output struct {
	publish func(parent *wire.Message, kind string, content any)

	mu     sync.Mutex
	parent *wire.Message
	silent bool
	// text is waiting to be sent on the stream of that name.
	name string
	text []byte
	// bar identifies the cell's progress bar, once it has one, and due is when
	// to draw it next. Due is zero between cells.
	bar string
	due time.Time
}

func (o *output) begin(parent *wire.Message, silent bool) {
	o.mu.Lock()
	defer o.mu.Unlock()
	o.flush()
	o.parent, o.silent, o.due = parent, silent, time.Now().Add(progressDelay)
}

// end sends the waiting text, and erases the progress bar.
func (o *output) end() {
	o.mu.Lock()
	defer o.mu.Unlock()
	o.flush()
	if o.bar != "" {
		o.draw(display.Bundle{})
	}
	o.bar, o.due = "", time.Time{}
}

func (o *output) isSilent() bool {
	o.mu.Lock()
	defer o.mu.Unlock()
	return o.silent
}

func (o *output) send(kind string, content object) {
	o.mu.Lock()
	defer o.mu.Unlock()
	o.flush()
	o.emit(kind, content)
}

func (o *output) display(data display.Bundle) {
	o.send("display_data", object{"data": data, "metadata": object{}})
}

func (o *output) progress(stage string, done, total int) {
	o.mu.Lock()
	defer o.mu.Unlock()
	if now := time.Now(); !o.due.IsZero() && now.After(o.due) && done < total {
		o.due = now.Add(progressPeriod)
		text := fmt.Sprintf("%s: %d of %d", stage, done, total)
		o.flush()
		o.draw(display.Bundle{
			"text/plain": text,
			"text/html":  fmt.Sprintf(`<progress value="%d" max="%d"></progress> %s`, done, total, html.EscapeString(text)),
		})
	}
}

// stream is standard output or standard error.
type stream struct {
	*output
	name string
}

func (s stream) Write(text []byte) (int, error) {
	o := s.output
	o.mu.Lock()
	if o.name != s.name {
		o.flush()
	}
	if len(o.text) < utf8.UTFMax {
		time.AfterFunc(batchPeriod, func() {
			o.mu.Lock()
			defer o.mu.Unlock()
			o.flush()
		})
	}
	o.name, o.text = s.name, append(o.text, text...)
	full := len(o.text) > batchSize
	o.mu.Unlock()
	if full {
		time.Sleep(batchPeriod)
	}
	return len(text), nil
}

// The methods below need the lock.

func (o *output) emit(kind string, content object) {
	if !o.silent {
		o.publish(o.parent, kind, content)
	}
}

// flush sends the waiting text, but for a character that is not yet whole.
func (o *output) flush() {
	end := len(o.text)
	for i := end - 1; i >= max(0, end-utf8.UTFMax); i-- {
		if utf8.RuneStart(o.text[i]) {
			if !utf8.FullRune(o.text[i:]) {
				end = i
			}
			break
		}
	}
	if end > 0 {
		o.emit("stream", object{"name": o.name, "text": string(o.text[:end])})
		o.text = append(o.text[:0], o.text[end:]...)
	}
}

func (o *output) draw(data display.Bundle) {
	kind := "update_display_data"
	if o.bar == "" {
		kind, o.bar = "display_data", rand.Text()
	}
	o.emit(kind, object{"data": data, "metadata": object{}, "transient": object{"display_id": o.bar}})
}
