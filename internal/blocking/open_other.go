//go:build !windows

package blocking

import "os"

func open(name string, flags int) (*os.File, error) { return os.OpenFile(name, flags, 0o666) }
