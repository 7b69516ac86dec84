package pointio

import (
	"io"
	"slices"
	"strconv"
	"strings"

	"hyperlat/core/pattern"
	"hyperlat/core/window"
)

// frameNames match the names of columns that divide a table, without their
// units and with spaces between their words. The likeliest come first.
var frameNames = lazily(`^(?:metadata )?(?:((?:first )?frames?|snapshot|config(?:uration)?)|(image|img|fov)|((?:position )?t|times?|time ?(?:step|point|stamp)|step)|(slice))(?: ?(?:number|num|no|nr|index|idx|ix|id|name))?$`)

// frameRank returns 1 for the name of a frame, 2 for an image, 3 for a time, 4 for a slice, and otherwise 0.
func frameRank(name string) int {
	if len(name) > 200 {
		return 0
	}
	bare, _ := withoutUnit(name)
	kinds := frameNames().FindStringSubmatch(strings.ToLower(strings.Join(nameWords().FindAllString(bare, -1), " ")))
	if kinds == nil {
		return 0
	}
	return 1 + slices.IndexFunc(kinds[1:], func(word string) bool { return word != "" })
}

// frameColumn returns the column that is named as dividing a table into frames,
// or −1. One that varies in the first rows comes before one that does not.
func frameColumn(names []string, data []record, coordinates []int) int {
	const timeRank, constant = 3, 10
	best, least := -1, 2*constant
	for c, name := range names {
		rank := frameRank(name)
		if rank == 0 || slices.Contains(coordinates, c) {
			continue
		}
		seen := map[string]bool{}
		for _, row := range data {
			if c < len(row.fields) {
				seen[row.fields[c]] = true
			}
		}
		if rank >= timeRank && len(seen) == len(data) {
			continue // Events with a time each are no frames.
		}
		if len(seen) < 2 {
			rank += constant
		}
		if rank < least {
			best, least = c, rank
		}
	}
	return best
}

// blocks are the runs of a table's rows between blank lines or comments.
type blocks struct {
	ends  []int
	small bool // whether one is too small for a frame
}

// divide ends a block after so many points.
func (b *blocks) divide(points int) {
	const fewest = 10 // Smaller blocks are there for the eye.
	start := 0
	if len(b.ends) > 0 {
		start = b.ends[len(b.ends)-1]
	}
	b.small = b.small || points > start && points-start < fewest
	if points > start && !b.small {
		b.ends = append(b.ends, points)
	}
}

// frames returns the block of each of n points, if the blocks are alike as frames
// are: two of one size, or more within a factor of two.
func (b *blocks) frames(n int) (frames pattern.Labels) {
	b.divide(n)
	if b.small || len(b.ends) < 2 || b.ends[len(b.ends)-1] != n {
		return frames
	}
	sizes := slices.Clone(b.ends)
	for i := range sizes[1:] {
		sizes[i+1] -= b.ends[i]
	}
	if slices.Max(sizes) > 2*slices.Min(sizes) || len(sizes) == 2 && sizes[0] != sizes[1] {
		return frames
	}
	for i, size := range sizes {
		frames.Names = append(frames.Names, "block "+strconv.Itoa(i+1))
		frames.Codes = append(frames.Codes, slices.Repeat([]int32{int32(i)}, size)...)
	}
	return frames
}

// warnOfFrames warns if the rows of several frames make one pattern.
func (r *reading) warnOfFrames() {
	names := r.frames.Names
	if len(names) < 2 {
		return
	}
	shown := names
	if len(names) > 4 {
		shown = []string{names[0], names[1], "…", names[len(names)-1]}
	}
	advice := "choose one, as in " + r.spell("frame", strconv.Itoa(r.base())) + " for the first, or take each with " + r.everyFrame()
	if r.asGiven {
		advice = "to keep them apart, make a pattern of each one's rows"
	}
	divider := "the table, divided by blank lines or comments,"
	if r.table.marks.frame >= 0 {
		divider = r.describe(r.table.names, r.table.marks.frame)
	}
	r.warn("%s has %d frames (%.100s), and all were laid on top of each other as one pattern; %s",
		divider, len(names), printable(strings.Join(shown, ", ")), advice)
}

// warnOfFrameNumber warns if a table's frame was chosen by a number that its column gives to another.
func (r *reading) warnOfFrameNumber(whole *reading, index int) {
	number, names := strconv.Itoa(*r.Frame), whole.frames.Names
	if slices.Contains(names, number) && names[index] != number {
		r.warn("frames count from %d in the order of their values, so frame %s is the rows where %s is %.40s",
			r.base(), number, r.describe(whole.table.names, whole.table.marks.frame), printable(names[index]))
	}
}

// whole returns the content of a table that has been read, unless that gave an error.
func (r *reading) whole(err error) (*content, error) {
	if err == nil {
		err = r.review()
	}
	if err != nil {
		return nil, err
	}
	index := -1
	var members [][]int32
	return &content{table: r, frames: func() (frame, error) {
		index++
		if index >= max(len(r.frames.Names), 1) {
			return frame{}, io.EOF
		}
		own := index
		return frame{skip: func() error { return nil }, read: func(part *reading) error {
			if len(r.frames.Names) < 2 {
				*part = *r
				return nil
			}
			if members == nil {
				members = r.divide()
			}
			r.extract(part, members[own])
			return nil
		}}, nil
	}}, nil
}

// divide returns the points of each frame. It gives the frames one window, so that they can be compared.
func (r *reading) divide() [][]int32 {
	members := make([][]int32, len(r.frames.Names))
	for code, count := range r.frames.Counts() {
		members[code] = make([]int32, 0, count)
	}
	for i, code := range r.frames.Codes {
		members[code] = append(members[code], int32(i))
	}
	if r.expected() != nil {
		return members
	}
	if w, err := window.Bounding(r.coords, r.dim); err == nil { // Otherwise each frame meets the same error.
		r.held = w
		r.warn("no window was given, so the bounding box of all frames is used, slightly widened (%v); if they were observed in a region of another shape, give it, or the results are biased", w)
	}
	return members
}

// extract makes part the reading of some of the points.
func (r *reading) extract(part *reading, points []int32) {
	*part = *r
	part.warnings, part.coords = slices.Clone(r.warnings), pick(r.coords, r.dim, points)
	labels := r.marks.Labels
	part.marks = pattern.Marks{Labels: pattern.Labels{Names: labels.Names, Codes: pick(labels.Codes, 1, points)}, Weights: pick(r.marks.Weights, 1, points)}
}

// pick returns a copy of some rows, of width values each. That of nil is nil.
func pick[T any](values []T, width int, rows []int32) []T {
	if values == nil {
		return nil
	}
	picked := make([]T, 0, len(rows)*width)
	for _, i := range rows {
		picked = append(picked, values[int(i)*width:][:width]...)
	}
	return picked
}
