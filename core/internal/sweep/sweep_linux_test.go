package sweep

import (
	"encoding/json"
	"flag"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"hyperlat/core/internal/testkit"
	"hyperlat/core/ops"
)

var all = flag.Bool("all", false, "run every case, not only the quick ones")

const (
	// overhead is what a call may take unannounced: stacks, tables and code paged in.
	overhead = 32 << 20
	// limit is the memory limit of each case, so that many are refused or come near it.
	limit = "1G"
)

func TestMain(m *testing.M) {
	if line := os.Getenv("SWEEP_CASE"); line != "" {
		if err := json.NewEncoder(os.Stdout).Encode(measure(line)); err != nil {
			os.Exit(1)
		}
		return
	}
	os.Exit(m.Run())
}

// cases returns the lines of cases.txt. A quick one starts with a star.
func cases() (lines []string) {
	for line := range strings.Lines(string(testkit.Must(os.ReadFile("testdata/cases.txt")))) {
		if line = strings.TrimSpace(line); line != "" && line[0] != '#' {
			lines = append(lines, line)
		}
	}
	return lines
}

func TestEveryOperationHasACase(t *testing.T) {
	text, _, err := ops.Run(t.Context(), "catalog", nil, nil)
	var catalog struct{ Operations []struct{ Name string } }
	if err != nil || json.Unmarshal(text, &catalog) != nil || len(catalog.Operations) == 0 {
		t.Fatalf("no catalogue: %v", err)
	}
	for _, op := range catalog.Operations {
		if !slices.ContainsFunc(cases(), func(line string) bool { return strings.HasPrefix(strings.TrimPrefix(line, "*"), op.Name+" ") }) {
			t.Errorf("testdata/cases.txt has no case for %s", op.Name)
		}
	}
}

func TestSweep(t *testing.T) {
	testkit.Slow(t)
	for _, line := range cases() {
		line, quick := strings.CutPrefix(line, "*")
		if !quick && !*all {
			continue
		}
		t.Run(strings.NewReplacer(`"`, "", "/", "", "{", "", "}", "").Replace(line), func(t *testing.T) {
			child := exec.CommandContext(t.Context(), os.Args[0])
			child.Env = append(os.Environ(), "SWEEP_CASE="+line, "SWEEP_FOLDER="+t.TempDir(), "HYPERLAT_MAX_MEMORY="+limit, "HYPERLAT_THREADS=1")
			output, err := child.CombinedOutput()
			var m measurement
			if err != nil || json.Unmarshal(output, &m) != nil {
				t.Fatalf("the process died (%v):\n%.1500s", err, output)
			}
			t.Logf("%.1f s, deaf for %.2f s, %.0f MB of %.0f announced; %.90s", m.Seconds, m.Deaf, m.Peak/1e6, m.Estimate/1e6, m.Outcome)
			if m.Wrong {
				t.Errorf("the case is not legal, or met a bug: %s", m.Outcome)
			}
			if m.Deaf > 1 {
				t.Errorf("an interrupt would have waited %.1f s, until %s", m.Deaf, m.DeafUntil)
			}
			if m.Peak > 1.5*m.Estimate+overhead {
				t.Errorf("the peak was %.0f MB, and the guard was asked for %.0f MB", m.Peak/1e6, m.Estimate/1e6)
			}
		})
	}
}
