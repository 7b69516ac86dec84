package blocking

import (
	"os"

	"golang.org/x/sys/windows"
)

// open gives standard input the name that it has on other systems.
func open(name string, flags int) (*os.File, error) {
	if name != "/dev/stdin" {
		return os.OpenFile(name, flags, 0o666)
	}
	var copied windows.Handle // The caller closes it.
	self := windows.CurrentProcess()
	if err := windows.DuplicateHandle(self, windows.Handle(os.Stdin.Fd()), self, &copied, 0, false, windows.DUPLICATE_SAME_ACCESS); err != nil {
		return nil, &os.PathError{Op: "open", Path: name, Err: err}
	}
	return os.NewFile(uintptr(copied), name), nil
}
