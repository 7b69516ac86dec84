package memory

import (
	"math"
	"os"
	"strconv"
	"strings"

	"golang.org/x/sys/unix"
)

// processRoom reads the limits that batch systems set. They count address space
// whether or not it is used, and the runtime reserves over a gigabyte.
func processRoom() room {
	least := room{bytes: math.Inf(1)}
	for _, kind := range []struct {
		resource, column int
		name             string
	}{{unix.RLIMIT_AS, 0, "ulimit -v"}, {unix.RLIMIT_DATA, 5, "ulimit -d"}} {
		var limit unix.Rlimit
		if unix.Getrlimit(kind.resource, &limit) != nil || limit.Cur == unix.RLIM_INFINITY {
			continue
		}
		// The heap grows by arenas of 64 MiB, and reserves two to align one.
		const arenas = 128 << 20
		unmapped := max(float64(limit.Cur)-mapped(kind.column)-arenas, 0)
		idle := read("/memory/classes/heap/free:bytes", "/memory/classes/heap/released:bytes")
		// A large array needs one stretch, so it can count on the idle heap or on new space, not on both.
		if bytes := max(safeShare*unmapped, idle/2); bytes < least.bytes {
			least = room{bytes, kind.name}
		}
	}
	return least
}

// mapped returns the bytes in a column of /proc/self/statm, or 0 without that file.
func mapped(column int) float64 {
	text, _ := os.ReadFile("/proc/self/statm")
	columns := strings.Fields(string(text))
	if len(columns) <= column {
		return 0
	}
	pages, _ := strconv.ParseFloat(columns[column], 64)
	return pages * float64(os.Getpagesize())
}
