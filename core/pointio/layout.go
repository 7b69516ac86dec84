package pointio

import "slices"

// layout is how the rows of a table are written, and what is read of them.
type layout struct {
	notation
	separator byte     // a space stands for any run of blanks
	names     []string // one for each column, empty if it has none
	loose     bool     // whether a row may go on after the last column
	columns   []int    // of the coordinates
	marks     markColumns
	// slots has the column of each value that a point is read as: its
	// coordinates, and then its weight, label and frame where there are such.
	slots []int
	// groups holds the sets of points that stand side by side, if there are such.
	// The coordinates are then those of the first, and the label is a set's name.
	groups []group
}

// markColumns are the columns of what goes with a point, or −1.
type markColumns struct{ weight, label, frame int }

var noMarks = markColumns{-1, -1, -1}

// markColumns finds the columns that the options choose besides the coordinates.
func (r *reading) markColumns(names []string) (markColumns, error) {
	found := [3]int{-1, -1, -1}
	for i, asked := range [3]string{r.Weight, r.Label, r.FrameColumn} {
		if asked == "" {
			continue
		}
		c, err := r.column(names, asked)
		if err != nil {
			return noMarks, err
		}
		found[i] = c
	}
	return markColumns{found[0], found[1], found[2]}, nil
}

// begin settles what is read of a table.
func (r *reading) begin(t *layout, columns []int, m markColumns) {
	t.columns, t.marks = columns, m
	t.slots = slices.DeleteFunc(append(slices.Clone(columns), m.weight, m.label, m.frame), func(c int) bool { return c < 0 })
	r.table, r.dim = t, len(columns)
}

// width returns the number of values that a point is read as.
func (t *layout) width() int { return len(t.slots) }

// numeric returns how many of them are numbers. The others are codes of words.
func (t *layout) numeric() int {
	if t.marks.weight >= 0 {
		return len(t.columns) + 1
	}
	return len(t.columns)
}

// numberColumns returns all the columns that must hold numbers.
func (t *layout) numberColumns() (columns []int) {
	for _, g := range t.groups {
		columns = append(columns, g.columns...)
	}
	if columns == nil {
		return t.slots[:t.numeric()]
	}
	return columns
}

// slotOfEach returns the slot of each column, or −1, as quickRow needs them. It
// returns nil if that cannot express the layout.
func (t *layout) slotOfEach() []int {
	slots := slices.Repeat([]int{-1}, len(t.names))
	for slot, c := range t.slots {
		if slots[c] >= 0 || t.groups != nil {
			return nil
		}
		slots[c] = slot
	}
	return slots
}
