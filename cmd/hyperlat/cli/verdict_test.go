package cli

import (
	"strings"
	"testing"
)

func TestTheReadmeShowsWhatItsFirstCommandPrints(t *testing.T) {
	t.Chdir("../../..")
	const line = "verdict examples/simulated_plane.csv"
	readme := content(t, "README.md")
	printed, _, _ := strings.Cut(hyperlat(t, line), "\n\n")
	if !strings.Contains(readme, "go run ./cmd/hyperlat "+line+"\n") || !strings.Contains(readme, printed) {
		t.Errorf("the README lacks the command, or its output:\n%s", printed)
	}
}

func TestVerdictPoolsFiles(t *testing.T) {
	t.Chdir(t.TempDir())
	hyperlat(t, "simulate --model poisson:intensity=1 --window box:2000 --replicates 2 --seed 1 -o x.csv")
	v := decode[struct {
		Verdict  string
		NSamples int `json:"n_samples"`
	}](t, hyperlat(t, "verdict x_1.csv x_2.csv --json"))
	if v.Verdict != "not_hyperuniform" || v.NSamples != 2 {
		t.Errorf("got %+v", v)
	}
}
