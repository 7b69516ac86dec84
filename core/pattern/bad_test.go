package pattern_test

import (
	"math"
	"testing"

	"hyperlat/core/internal/region/regiontest"
	"hyperlat/core/internal/testkit"
	"hyperlat/core/pattern"
)

func TestEveryCoordinateIsChecked(t *testing.T) {
	for _, w := range regiontest.Windows() {
		for i := range 7 * w.Dim() {
			coords := regiontest.Uniform(w.Window, 7, 1)
			coords[i] = math.NaN()
			_, err := pattern.New(coords, w.Window)
			testkit.Refused(t, err, "1 of 7", "NaN")
			if coords[i] = 99; len(w.Periods()) == 0 {
				_, err = pattern.New(coords, w.Window)
				testkit.Refused(t, err, "1 of 7", "outside")
			}
		}
	}
}

func TestBadInput(t *testing.T) {
	refused := func(_ *pattern.Pattern, err error) error { return err }
	p := testkit.Must(pattern.New(vec{1, 1}, square))
	for words, err := range map[string]error{
		"no window":        refused(pattern.New(nil, nil)),
		"3 coordinates do": refused(pattern.New(vec{1, 1, 1}, square)),
		"dimension is 4":   refused(pattern.FromData(t.Context(), nil, 4, nil, false)),
		"make them equal":  refused(pattern.FromData(t.Context(), nil, 3, square, false)),
		"NaN or infinite":  refused(pattern.FromData(t.Context(), vec{1, 1, math.Inf(1), 1}, 2, square, true)),
		"all 1 points":     refused(pattern.FromData(t.Context(), vec{9, 9}, 2, square, true)),
		"region to crop":   refused(p.Crop(nil)),
		"keep is NaN":      refused(p.Thin(math.NaN(), 0)),
		"scale is 0":       refused(p.Rescale(0)),
	} {
		testkit.Refused(t, err, words)
	}
}
