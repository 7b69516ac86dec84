//go:build !windows

package pointio

import "os"

func rename(draft, target string) error { return os.Rename(draft, target) }
