package process

import (
	"fmt"
	"testing"

	"golang.org/x/sys/windows"
)

// An event is signalled as a process is when it ends.
func TestTheEndOfJupyterIsNoticed(t *testing.T) {
	handle, err := windows.CreateEvent(nil, 1, 0, nil)
	if err != nil {
		t.Fatal(err)
	}
	defer windows.CloseHandle(handle)
	gone := WatchParent(fmt.Sprint(uintptr(handle)))
	if gone() || WatchParent("")() {
		t.Error("Jupyter was taken for dead")
	}
	if err := windows.SetEvent(handle); err != nil || !gone() {
		t.Error("the end went unnoticed", err)
	}
}
