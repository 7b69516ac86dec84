package cell

import (
	"fmt"
	"strings"
)

// Lines numbers the lines of all cells in one sequence, so that a line number
// in an error or a stack frame also tells the cell.
type Lines []line

type line struct {
	label, text string
	number      int
}

// FirstLine leaves the low numbers to an engine's own code.
const FirstLine = 1000

// Add returns the number of the cell's first line.
func (l *Lines) Add(label, code string) int {
	first := FirstLine + len(*l)
	for i, text := range strings.Split(code, "\n") {
		*l = append(*l, line{label, strings.TrimSpace(text), i + 1})
	}
	return first
}

// Quote returns the place and text of each line that belongs to a cell.
func (l Lines) Quote(numbers ...int) (places []string) {
	for _, n := range numbers {
		if n >= FirstLine && n-FirstLine < len(l) {
			at := l[n-FirstLine]
			places = append(places, fmt.Sprintf("%s, line %d: %s", at.label, at.number, at.text))
		}
	}
	return places
}
