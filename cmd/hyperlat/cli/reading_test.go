package cli

import (
	"strings"
	"testing"
)

func TestSelectionOfASpeciesThatSomeFramesLack(t *testing.T) {
	const line = "summary ../../../core/pointio/testdata/faults/species_absent.dump --frames all -s K --json --select "
	mean := decode[struct {
		Patterns int
		Warnings []string
	}](t, hyperlat(t, line+"2"))
	if mean.Patterns != 2 || !strings.Contains(strings.Join(mean.Warnings, ""), "1 of the 3 patterns lack") {
		t.Errorf("got %+v", mean)
	}
}

func TestAxesMadePeriodicShowTheirDuplicates(t *testing.T) {
	t.Chdir(t.TempDir())
	create(t, "a.xyz", "3\nLattice=\"4 0 0 0 4 0 0 0 4\" pbc=F\nC 0 1 1\nC 4 1 1\nC 2 2 2\n")
	if text := hyperlat(t, "convert a.xyz --periodic"); !strings.Contains(text, "1 of 3 points are duplicates") {
		t.Errorf("got %s", text)
	}
}
