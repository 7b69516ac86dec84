// Package memory refuses work that would not fit. Running out of memory is
// fatal in Go, and would take the host interpreter with it.
package memory

import (
	"fmt"
	"os"
	"strconv"
	"strings"
	"sync"

	"hyperlat/core/internal/fault"
)

var defaultLimit = sync.OnceValue(func() float64 { return 0.75 * available() })

// Limit returns the bytes that one call may use: HYPERLAT_MAX_MEMORY, or three
// quarters of what the machine or container has.
func Limit() (float64, error) {
	text := os.Getenv("HYPERLAT_MAX_MEMORY")
	if text == "" {
		return defaultLimit(), nil
	}
	number := strings.TrimSuffix(strings.TrimSuffix(strings.ToUpper(strings.TrimSpace(text)), "B"), "I")
	unit := 1.0
	for i, suffix := range []string{"K", "M", "G", "T"} {
		if rest, ok := strings.CutSuffix(number, suffix); ok {
			number, unit = rest, float64(uint64(1)<<(10*(i+1)))
			break
		}
	}
	v, err := strconv.ParseFloat(strings.TrimSpace(number), 64)
	if err != nil || !fault.Finite(v) || v <= 0 {
		return 0, fault.Input("HYPERLAT_MAX_MEMORY is %q; give a size such as 500M or 8G, or unset it", text)
	}
	return v * unit, nil
}

// Check returns an error if the work that what names needs more bytes than
// the limit. Sizes are floats so that products of user input cannot overflow.
func Check(bytes float64, what string) error {
	limit, err := Limit()
	if err != nil || bytes <= limit {
		return err
	}
	return fault.Memory("%s needs about %s of memory, above the limit of %s; ask for less, or raise HYPERLAT_MAX_MEMORY",
		what, size(bytes), size(limit))
}

func size(bytes float64) string {
	units := []string{"bytes", "KiB", "MiB", "GiB", "TiB", "PiB"}
	for len(units) > 1 && bytes >= 1000 {
		bytes, units = bytes/1024, units[1:]
	}
	return fmt.Sprintf("%.3g %s", bytes, units[0])
}
