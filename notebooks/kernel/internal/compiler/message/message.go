// Package message has what the kernel and the process that runs compiled cells
// tell each other, as lines of JSON.
package message

import (
	"hyperlat/notebooks/kernel/internal/display"
)

// File is the name under which the compiler knows the lines of all cells.
const File = "/notebook"

// Request goes to the host, on its file 3. One field is set.
type Request struct {
	// Run is the path of a plugin, which the host loads, removes and runs.
	Run       string `json:",omitzero"`
	Interrupt bool   `json:",omitzero"`
	// Shown answers a Display, so that what is printed after it cannot overtake it.
	Shown bool `json:",omitzero"`
}

// Event comes from the host, on its file 4. One field is set.
type Event struct {
	Display  display.Bundle `json:",omitzero"`
	Progress *Progress      `json:",omitzero"`
	Done     *Outcome       `json:",omitzero"`
}

// Progress is a report of a core call.
type Progress struct {
	Stage       string
	Done, Total int
}

// Outcome is the end of a cell.
type Outcome struct {
	// Step is the last step that the cell came to.
	Step   int
	Result display.Bundle
	// Kind and Message are those of a failure, and Lines are the cells' lines on the stack of a panic.
	Kind, Message string
	Lines         []int
}
