// Package engine says what the kernel needs of the two things that run cells,
// the compiler and the interpreter, and holds what they share.
package engine

import (
	"errors"
	"io"

	"hyperlat/notebooks/kernel/internal/display"
)

// Engine holds the state that cells share. Only Interrupt and Close may be
// called while another method runs.
type Engine interface {
	// Run executes a cell, which tracebacks call by the given label. It returns
	// the display of the last expression, if that has a value.
	Run(label, code string) (display.Bundle, *Error)
	// Lookup tells what a dotted name, such as model.Poisson, stands for. No parts
	// at all stand for the notebook itself. It runs none of the user's code.
	Lookup(parts []string) Meaning
	// Packages returns the import paths to offer in completion.
	Packages() []string
	// Interrupt stops the running cell, and the goroutines that cells have started.
	Interrupt()
	// Close releases the engine's processes and files.
	Close()
}

// Meaning describes a name. That of an unknown name is zero.
type Meaning struct {
	Doc     string
	Package bool
	// Members may follow the name and a dot, and Fields may be keys in its literal.
	Members, Fields []string
}

// Output receives what cells produce, from any goroutine.
type Output struct {
	Stdout, Stderr io.Writer
	Display        func(display.Bundle)
	Progress       func(stage string, done, total int)
}

// Error is the failure of a cell, in Jupyter's terms.
type Error struct {
	Name, Message string
	Traceback     []string
}

// NewError returns an error whose traceback ends with the given places.
func NewError(name, message string, places ...string) *Error {
	return &Error{name, message, append([]string{name + ": " + message}, places...)}
}

// The ways in which a cell is stopped.
var (
	ErrInterrupted = errors.New("the cell was interrupted")
	ErrAbandoned   = errors.New("the cell was interrupted in a call that cannot be stopped, which stays in the background")
	ErrTooDeep     = errors.New("stack overflow: the recursion is too deep")
)

// DisplayDoc is the help for the function Display, which every cell has.
const DisplayDoc = `func Display(values ...any)

Display shows each value, as if it were the last expression of a cell.`

// StaleNote tells that a definition was compiled with a name that has been defined again since.
func StaleNote(user, name string) string {
	return "note: " + user + " keeps using the earlier " + name + " until its own cell is run again\n"
}
