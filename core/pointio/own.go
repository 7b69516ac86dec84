package pointio

import (
	"bytes"
	"encoding/json"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode/utf16"

	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/memory"
	"hyperlat/core/pattern"
	"hyperlat/core/window"
	"hyperlat/internal/outfile"
)

// Our own text files begin with the format's version, and then the window as
// JSON, which may take many lines. Version 2 adds the names of the labels, as
// JSON, columns of labels and weights, and windows with pieces or open sides.
// The number of points is in either version, but older files lack it.
const (
	formatLine    = "# hyperlat points format "
	newestVersion = 2
	windowLine    = "# window: "
	labelsLine    = "# labels: "
	marksLine     = "# marks: "
	countLine     = "# points: "
	labelName     = "label"
	weightName    = "weight"
)

// savedWindow is a window.Spec in which a mask is the lengths of its runs of
// voxels, outside and inside by turns.
type savedWindow struct {
	window.Spec
	Runs []int `json:"runs,omitempty"`
}

// ownLines returns the comments that begin a file of the pattern, in the oldest version that holds all of it.
func ownLines(p *pattern.Pattern) ([]string, error) {
	saved := savedWindow{Spec: p.Window().Spec()}
	for rest, inside := saved.Inside, false; len(rest) > 0; inside = !inside {
		run := slices.Index(rest, !inside)
		if run < 0 {
			run = len(rest)
		}
		saved.Runs, rest = append(saved.Runs, run), rest[run:]
	}
	saved.Inside = nil
	version, marks := 1, markNames(p)
	if marks != nil || len(saved.Pieces) > 0 || saved.Type == "cell" && len(saved.Periodic) > 0 {
		version = 2
	}
	lines, err := jsonLines([]string{formatLine + strconv.Itoa(version)}, windowLine, saved)
	if marks != nil {
		lines = append(lines, marksLine+strings.Join(marks, " "))
	}
	if err == nil && p.Labels().Names != nil {
		lines, err = jsonLines(lines, labelsLine, p.Labels().Names)
	}
	return append(lines, countLine+strconv.Itoa(p.Len())), err
}

// markNames returns the names of the columns that follow a pattern's coordinates.
func markNames(p *pattern.Pattern) (names []string) {
	if p.Labels().Names != nil {
		names = append(names, labelName)
	}
	if p.Weights() != nil {
		names = append(names, weightName)
	}
	return names
}

// jsonLines appends a value to lines, as JSON in parts that each follow the prefix.
func jsonLines(lines []string, prefix string, value any) ([]string, error) {
	const longest = 4000
	text, err := json.Marshal(value)
	// A part may end anywhere once there is only ASCII, without blanks.
	var plain []byte
	_, words := value.([]string)
	for _, unit := range utf16.Encode([]rune(string(text))) {
		// A spreadsheet would run a word that starts so as a formula.
		formula := words && strings.ContainsRune("=+-@", rune(unit)) && strings.ContainsRune(`",;`, rune(plain[len(plain)-1]))
		if unit > ' ' && unit < 127 && !formula {
			plain = append(plain, byte(unit))
		} else {
			plain = fmt.Appendf(plain, `\u%04x`, unit)
		}
	}
	for part := range slices.Chunk(plain, longest) {
		lines = append(lines, prefix+string(part))
	}
	return lines, err
}

// ownHeader collects those comments.
type ownHeader struct {
	seen   bool
	json   []byte // of the window
	marks  []string
	labels []byte
	count  int // 0 if it is not given
}

// take reports whether a comment is one of ours, and notes it if so.
func (h *ownHeader) take(comment string) (bool, error) {
	if text, ok := strings.CutPrefix(comment, formatLine); ok {
		text = strings.Trim(text, " \t,;")
		version, _ := strconv.Atoi(text)
		if version < 1 || version > newestVersion {
			return true, fault.Input("the file is in format %.20s, and this version of hyperlat reads up to format %d; use a newer version", printable(text), newestVersion)
		}
		h.seen = true
		return true, nil
	}
	switch {
	case !h.seen:
		return false, nil
	case strings.HasPrefix(comment, windowLine):
		h.json = append(h.json, comment[len(windowLine):]...)
	case strings.HasPrefix(comment, labelsLine):
		h.labels = append(h.labels, comment[len(labelsLine):]...)
	case strings.HasPrefix(comment, marksLine):
		h.marks = strings.Fields(strings.Trim(comment[len(marksLine):], " \t,;"))
	case strings.HasPrefix(comment, countLine):
		h.count, _ = strconv.Atoi(strings.Trim(comment[len(countLine):], " \t,;"))
	default:
		return false, nil
	}
	return true, memory.Check(16*float64(len(h.json)+len(h.labels)), "the file's window and labels")
}

// warnOfLoss warns if a file of ours, which has given so many points, is not whole.
func (r *reading) warnOfLoss(in *lines, points int, headed bool) {
	switch {
	case !r.own.seen:
		return
	case points < r.own.count:
		r.warn("the file was written with %d points, and has %d, so it is cut short or has lost rows; if they were removed on purpose, remove the line %q too", r.own.count, points, countLine+strconv.Itoa(r.own.count))
	case !headed:
		r.warn("the file ends before the names of its columns, so it may be cut short")
	}
	r.warnOfLastLine(in)
}

// columns returns the options' columns of labels and weights, by default the file's.
func (h *ownHeader) columns(opt ReadOptions) (label, weight string) {
	label, weight = opt.Label, opt.Weight
	if label == "" && slices.Contains(h.marks, labelName) {
		label = labelName
	}
	if weight == "" && slices.Contains(h.marks, weightName) {
		weight = weightName
	}
	return label, weight
}

// holdsLabels reports whether the labels read of a table are those that we wrote.
func (h *ownHeader) holdsLabels(t *layout) bool {
	return slices.Contains(h.marks, labelName) && t.names[t.marks.label] == labelName
}

// restore returns labels read from cells with the names that were written, in
// their order. Any that have been added to the file since come after those.
func (h *ownHeader) restore(read pattern.Labels) pattern.Labels {
	var listed []string
	_ = json.Unmarshal(bytes.TrimRight(h.labels, " \t,;"), &listed) // The cells alone give all but the order.
	var cells dictionary
	names := []string{}
	// code returns the place of a name, which it adds if it is new.
	code := func(name string) int32 {
		place := int(cells.code([]byte(outfile.Defuse(cellOf(name)))))
		if place == len(names) {
			names = append(names, name)
		}
		return int32(place)
	}
	for _, name := range listed {
		code(name)
	}
	moved := make([]int32, len(read.Names))
	for i, name := range read.Names {
		moved[i] = code(name)
	}
	for i, old := range read.Codes {
		read.Codes[i] = moved[old]
	}
	return pattern.Labels{Names: names, Codes: read.Codes}
}

// empty makes r the reading of a file of ours that has no points.
func (h *ownHeader) empty(r *reading) {
	d := r.held.Dim()
	r.begin(&layout{names: axisNames[:d]}, []int{0, 1, 2}[:d], noMarks)
	if slices.Contains(h.marks, labelName) {
		r.marks.Labels = h.restore(pattern.Labels{Codes: []int32{}})
	}
	if slices.Contains(h.marks, weightName) {
		r.marks.Weights = []float64{}
	}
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
