package memory

import "golang.org/x/sys/unix"

func available() float64 {
	if bytes, err := unix.SysctlUint64("hw.memsize"); err == nil {
		return float64(bytes)
	}
	return 4 << 30
}
