package pointio

import (
	"errors"

	"hyperlat/core/internal/fault"
)

// unfinished is the error of a frame in which the file ends, as that of a running simulation does.
type unfinished struct{ error }

func (e unfinished) Unwrap() error { return e.error }

func isUnfinished(err error) bool {
	_, is := errors.AsType[unfinished](err)
	return is
}

// endsInLine reports whether the last line has been handed out, and had no end.
func (in *lines) endsInLine() bool { return in.unended && len(in.ready) == 0 }

// warnOfLastLine warns if what has been read ends inside a line. Programs end
// each line that they write, and a number that has lost digits is still a number.
func (r *reading) warnOfLastLine(in *lines) {
	if in.endsInLine() {
		r.warn("the last line (%d) has no end, so the file may be cut short, and its last value too; if it is whole, end it with a line break", in.number-1)
	}
}

// watchEnd returns the frames of a file of atoms, with the errors and doubts that its end causes marked as such.
func watchEnd(in *lines, next frames) frames {
	mark := func(err error) error {
		if errors.Is(err, fault.ErrInput) && (in.overrun || in.unended && countLines(in.ready) <= 1) {
			return unfinished{err} // A row that is refused is put back, so it may still be ready.
		}
		return err
	}
	return func() (frame, error) {
		f, err := next()
		return frame{skip: func() error { return mark(f.skip()) }, read: func(r *reading) error {
			err := mark(f.read(r))
			r.warnOfLastLine(in)
			r.legacy = r.legacy || in.legacy
			return err
		}}, mark(err)
	}
}
