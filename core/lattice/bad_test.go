package lattice

import (
	"errors"
	"math"
	"testing"

	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/testkit"
)

func TestBadInput(t *testing.T) {
	for words, basis := range map[string][][]float64{
		"0 vectors": nil, "square matrix": {{1, 0}, {1}}, "independent": {{1, 1}, {2, 2}}, "finite": {{math.NaN()}},
	} {
		_, err := New(basis)
		testkit.Refused(t, err, words)
	}
	_, err := Named("diamond", 3)
	testkit.Refused(t, err, "diamond", "fcc")
	for _, name := range []string{"cubic", "fcc"} {
		l := testkit.Must(Named(name, 3))
		_, err = l.Shells(t.Context(), -1)
		testkit.Refused(t, err, "radius is -1")
		if _, err = l.Shells(t.Context(), 1e30); !errors.Is(err, fault.ErrMemory) {
			t.Errorf("got %v, want a memory error", err)
		}
	}
}
