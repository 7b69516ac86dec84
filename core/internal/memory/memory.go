// Package memory refuses work that would not fit. Running out of memory is
// fatal in Go, and would take the host interpreter with it.
package memory

import (
	"fmt"
	"runtime"
	"strconv"
	"strings"
	"sync"

	"hyperlat/core/internal/fault"
	"hyperlat/internal/setting"
)

// safeShare is the part of what the system offers that work may take. The rest is
// for the host, for garbage, and for the error of an estimate.
const safeShare = 0.75

// smallStep is the size below which a step is compared with the limit alone, since
// a look at the heap would cost more than such a step.
const smallStep = 1 << 20

var defaultLimit = sync.OnceValue(func() float64 { return safeShare * available() })

// Limit returns the bytes that one call may use: HYPERLAT_MAX_MEMORY, or three
// quarters of what the machine or container has.
func Limit() (float64, error) {
	text := setting.Current().MaxMemory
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

// Check returns an error if the step that what names cannot have so many more bytes:
// beside what its call already holds, once on each thread that repeats it, and within
// the process's own limits. Sizes are floats so that products of user input cannot overflow.
func Check(bytes float64, what string) error {
	limit, err := Limit()
	if err != nil {
		return err
	}
	refuse := func(beside, remedy string) error {
		return fault.Memory("%s needs about %s of memory%s, above the limit of %s; %s, or raise HYPERLAT_MAX_MEMORY", what, size(bytes), beside, size(limit), remedy)
	}
	copies := copies()
	if !(bytes <= limit) {
		return refuse("", "ask for less")
	}
	if copies*bytes < smallStep {
		return nil
	}
	if observer != nil {
		observer(bytes, copies)
	}
	if Held()+copies*bytes >= largeHeap {
		collectEagerly()
	}
	if copies*bytes > limit {
		return refuse(fmt.Sprintf(" on each of %.0f threads", copies), "use fewer threads")
	}
	if fits := func() bool { return Held()+bytes <= limit }; !fits() && !afterCollecting(fits) {
		return refuse(fmt.Sprintf(" beside the %s in use", size(Held())), "ask for less")
	}
	if fits := func() bool { return copies*bytes <= processRoom().bytes }; !fits() && !afterCollecting(fits) {
		room := processRoom()
		return fault.Memory("%s needs about %s of memory, but the process's limit (%s) leaves room for %s; ask for less, or raise that limit",
			what, size(copies*bytes), room.name, size(room.bytes))
	}
	return nil
}

// afterCollecting asks again once the garbage is gone.
func afterCollecting(fits func() bool) bool {
	runtime.GC()
	return fits()
}

func size(bytes float64) string {
	units := []string{"bytes", "KiB", "MiB", "GiB", "TiB", "PiB"}
	for len(units) > 1 && bytes >= 999.5 {
		bytes, units = bytes/1024, units[1:]
	}
	return fmt.Sprintf("%.3g %s", bytes, units[0])
}
