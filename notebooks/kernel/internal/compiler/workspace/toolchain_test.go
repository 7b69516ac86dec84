//go:build linux || darwin

package workspace

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestAnotherReleaseOfGoIsRefusedBeforeCompiling(t *testing.T) {
	// The last two stand for a Go that will not switch to the release that it is asked for.
	for _, c := range [][2]string{{"go1.99.1", "local"}, {"go1.21.0", "local"}, {"go1.99rc1", "auto"}, {"devel +abc", "auto"}} {
		dir := t.TempDir()
		script := fmt.Sprintf("#!/bin/sh\necho '{\"GOVERSION\": %q, \"GOTOOLCHAIN\": %q, \"CC\": \"/bin/sh\"}'\n", c[0], c[1])
		if err := os.WriteFile(filepath.Join(dir, "go"), []byte(script), 0o755); err != nil {
			t.Fatal(err)
		}
		t.Setenv("PATH", dir)
		if _, err := findToolchain(t.Context()); err == nil || !strings.Contains(err.Error(), "the toolchain is "+c[0]) {
			t.Errorf("%s gave %v", c[0], err)
		}
	}
}
