//go:build !linux

package memory

import "math"

// processRoom is unbounded: the other systems do not enforce limits on address space.
func processRoom() room { return room{bytes: math.Inf(1)} }
