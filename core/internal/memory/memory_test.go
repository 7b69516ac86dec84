package memory

import (
	"errors"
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
