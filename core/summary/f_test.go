package summary_test

import (
	"math"
	"testing"

	"hyperlat/core/internal/special"
	"hyperlat/core/internal/testkit"
	"hyperlat/core/model"
	"hyperlat/core/pattern"
	"hyperlat/core/summary"
	"hyperlat/core/window"
)

// placeError bounds the error that comes from having 2¹⁴ places: the standard
// error of as many random ones, which even ones must beat.
const placeError = 0.5 / (1 << 7)

func TestFEqualsSpatstat(t *testing.T) {
	var reference struct {
		Cases []struct {
			Name      string
			Window    window.Spec
			Coords, R vec
			Values    map[string]vec
		}
	}
	testkit.Reference(t, "empty_space.json", &reference)
	for _, c := range reference.Cases {
		p := testkit.Must(pattern.New(c.Coords, testkit.Must(window.New(c.Window))))
		for correction, want := range c.Values {
			for k, got := range testkit.Must(summary.F(t.Context(), p, summary.Options{R: c.R, Correction: correction})).Value {
				// Spatstat's pixels add an error of about the same size.
				testkit.Close(t, c.Name+", "+correction, got, want[k], 2*placeError)
			}
		}
	}
}

func TestFOfPoisson(t *testing.T) {
	r := vec{0.3, 0.7}
	for _, w := range []window.Window{cube(1, 300, false), cube(2, 20, true), testkit.Must(window.NewBall(vec{0, 0, 0}, 5))} {
		want := vec{-math.Expm1(-special.BallVolume(w.Dim(), r[0])), -math.Expm1(-special.BallVolume(w.Dim(), r[1]))}
		meanOver(t, "F", model.Poisson{Dim: w.Dim(), Intensity: 1}, w, 25, want, func(p *pattern.Pattern) vec {
			return testkit.Must(summary.F(t.Context(), p, summary.Options{R: r})).Value
		})
	}
}

// Balls about the sites of a lattice do not overlap up to r = ½, so F is their volume.
func TestFOfALatticeIsTheVolumeOfABall(t *testing.T) {
	for d, side := range map[int]int{1: 1597, 2: 30, 3: 9} {
		var coords vec
		for i := range int(math.Pow(float64(side), float64(d))) {
			for range d {
				coords, i = append(coords, float64(i%side)), i/side
			}
		}
		f := testkit.Must(summary.F(t.Context(), testkit.Must(pattern.New(coords, cube(d, float64(side), true))), summary.Options{R: vec{0, 0.2, 0.35, 0.5}}))
		for k, r := range f.R {
			testkit.Close(t, "F", f.Value[k], special.BallVolume(d, r), placeError)
		}
	}
}

func TestFRefusesBadInput(t *testing.T) {
	p := uniform(cube(2, 10, false), 100, 1)
	_, err := summary.F(t.Context(), p, summary.Options{Correction: "translation"})
	testkit.Refused(t, err, "for F", "km")
	_, err = summary.F(t.Context(), p, summary.Options{R: vec{1, 6}, Correction: "border"})
	testkit.Refused(t, err, "no place", "boundary")
	_, err = summary.F(t.Context(), nil, summary.Options{})
	testkit.Refused(t, err, "no pattern")
}
