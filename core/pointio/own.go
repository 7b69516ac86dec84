package pointio

import (
	"encoding/json"
	"slices"
	"strconv"
	"strings"

	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/memory"
	"hyperlat/core/window"
)

// Our own text files begin with the format's version, and then the window as
// JSON, which may take many lines.
const (
	formatLine    = "# hyperlat points format "
	formatVersion = 1
	windowLine    = "# window: "
)

// savedWindow is a window.Spec in which a mask is the lengths of its runs of
// voxels, outside and inside by turns.
type savedWindow struct {
	window.Spec
	Runs []int `json:"runs,omitempty"`
}

// ownLines returns the comments that begin a file of points in w.
func ownLines(w window.Window) ([]string, error) {
	saved := savedWindow{Spec: w.Spec()}
	for rest, inside := saved.Inside, false; len(rest) > 0; inside = !inside {
		run := slices.Index(rest, !inside)
		if run < 0 {
			run = len(rest)
		}
		saved.Runs, rest = append(saved.Runs, run), rest[run:]
	}
	saved.Inside = nil
	text, err := json.Marshal(saved)
	lines := []string{formatLine + strconv.Itoa(formatVersion)}
	for part := range slices.Chunk(text, 4000) {
		lines = append(lines, windowLine+string(part))
	}
	return lines, err
}

// ownHeader collects those comments.
type ownHeader struct {
	seen bool
	json []byte
}

// take reports whether a comment is one of ours, and notes it if so.
func (h *ownHeader) take(comment string) (bool, error) {
	if version, ok := strings.CutPrefix(comment, formatLine); ok {
		if version = strings.Trim(version, " \t,;"); version != strconv.Itoa(formatVersion) {
			return true, fault.Input("the file is in format %.20s, and this version of hyperlat reads format %d; use a newer version", version, formatVersion)
		}
		h.seen = true
		return true, nil
	}
	part, ok := strings.CutPrefix(comment, windowLine)
	if !ok || !h.seen {
		return false, nil
	}
	h.json = append(h.json, part...)
	return true, memory.Check(16*float64(len(h.json)), "the file's window")
}

// window returns the window described, or nil if there is none.
func (h *ownHeader) window() (window.Window, error) {
	if h.json == nil {
		return nil, nil
	}
	var saved savedWindow
	if err := json.Unmarshal([]byte(strings.TrimRight(string(h.json), " \t,;")), &saved); err != nil {
		return nil, fault.Input("the lines %q do not hold a window (%v); correct them, or remove them and give the window", windowLine, err)
	}
	voxels := 0.0
	for _, run := range saved.Runs {
		if voxels += float64(run); run < 0 {
			return nil, fault.Input("the file's mask has a run of %d voxels; write the file again", run)
		}
	}
	if err := memory.Check(2*voxels, "the file's mask"); err != nil {
		return nil, err
	}
	saved.Inside = slices.Grow(saved.Inside, int(voxels))
	for i, run := range saved.Runs {
		for range run {
			saved.Inside = append(saved.Inside, i%2 == 1)
		}
	}
	return window.New(saved.Spec)
}
