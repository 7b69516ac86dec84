package pointio

import (
	"errors"
	"fmt"
	"os"
	"time"

	"golang.org/x/sys/windows"
)

// A virus scanner or an indexer holds a new file for some milliseconds. A spreadsheet holds it for good.
const (
	renameTries = 20
	renamePause = 50 * time.Millisecond
)

// rename waits a moment for a file that another program has open, which Windows will not replace.
func rename(draft, target string) error {
	for try := 1; ; try++ {
		err := os.Rename(draft, target)
		if !errors.Is(err, windows.ERROR_SHARING_VIOLATION) && !errors.Is(err, windows.ERROR_ACCESS_DENIED) {
			return err
		}
		if try == renameTries {
			return fmt.Errorf("%w; if another program has the file open, close it there", errors.Unwrap(err))
		}
		time.Sleep(renamePause)
	}
}
