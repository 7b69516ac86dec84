//go:build !linux && !darwin && !windows

package memory

// available assumes a small machine where the system cannot be asked.
func available() float64 { return 4 << 30 }
