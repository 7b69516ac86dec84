package memory

import (
	"errors"
	"runtime"
	"strings"
	"testing"

	"hyperlat/core/internal/fault"
)

func TestLimitFromEnvironment(t *testing.T) {
	for text, want := range map[string]float64{"1000": 1000, "2k": 2048, "1.5 GiB": 1.5 * (1 << 30), "500MB": 500 << 20} {
		t.Setenv("HYPERLAT_MAX_MEMORY", text)
		if Check(want, "work") != nil || !errors.Is(Check(want+1, "work"), fault.ErrMemory) {
			t.Errorf("%q is not a limit of %g bytes", text, want)
		}
	}
	t.Setenv("HYPERLAT_MAX_MEMORY", "plenty")
	if err := Check(1, "work"); !errors.Is(err, fault.ErrInput) {
		t.Errorf("got %v", err)
	}
}

func TestStepsAndThreadsAddUp(t *testing.T) {
	t.Setenv("HYPERLAT_MAX_MEMORY", "100M")
	earlier := make([]byte, 200<<20)
	runtime.GC()
	defer Begin()()
	if err := Check(60<<20, "work"); err != nil {
		t.Errorf("an earlier result counted: %v", err)
	}
	end := Repeat(2)
	if err := Check(60<<20, "work"); !errors.Is(err, fault.ErrMemory) || !strings.Contains(err.Error(), "fewer threads") {
		t.Errorf("on two threads: %v", err)
	}
	end()
	held := make([]byte, 60<<20)
	if err := Check(60<<20, "work"); !errors.Is(err, fault.ErrMemory) || !strings.Contains(err.Error(), "in use") {
		t.Errorf("beside an earlier step: %v", err)
	}
	runtime.KeepAlive(held)
	if err := Check(60<<20, "work"); err != nil {
		t.Errorf("garbage counted: %v", err)
	}
	runtime.KeepAlive(earlier)
}
