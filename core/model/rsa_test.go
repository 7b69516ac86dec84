package model

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/stat"

	"hyperlat/core/internal/linear"
	"hyperlat/core/internal/pairs"
	"hyperlat/core/internal/rng"
	"hyperlat/core/internal/special"
	"hyperlat/core/internal/testkit"
	"hyperlat/core/model/internal/adsorption"
	"hyperlat/core/model/internal/torus"
)

func TestRSAReachesThePublishedFractionsWithoutOverlap(t *testing.T) {
	testkit.Slow(t)
	for i, fraction := range []float64{0.747, 0.547, 0.384} {
		m := RSA{Dim: i + 1, Fraction: fraction}
		for _, w := range assortedWindows(m.Dim, []float64{1000, 20, 6}[i]) {
			p := testkit.Must(Sample(background, m, w, 1))
			if least := closestPair(t, p, 2); least < m.diameter()*(1-1e-12) {
				t.Errorf("%v in %v: two centres are %g apart, and the diameter is %g", m, w, least, m.diameter())
			}
			if len(w.Periods()) == m.Dim {
				testkit.Close(t, "fraction", p.Intensity()*special.BallVolume(m.Dim, m.diameter()/2), fraction, 1e-12)
			}
		}
	}
	checkEdges(t, RSA{Dim: 1, Fraction: 0.7}, 5.5, 0.2, 100)
	checkEdges(t, RSA{Dim: 2, Fraction: 0.45}, 5.5, 0.2, 60)
}

// The definition, run trial by trial, gives the same pair counts.
func TestRSAAgreesWithPlainAdsorption(t *testing.T) {
	testkit.Slow(t)
	for i, fraction := range []float64{0.7, 0.47, 0.28} {
		d, runs := i+1, 200
		m, windows := RSA{Dim: d, Fraction: fraction}, assortedWindows(d, []float64{100, 8, 4}[i])
		w := windows[3%len(windows)*min(i, 1)] // The triclinic cell, where there is one.
		space, diameter, s := torus.Around(w, 0), m.diameter(), rng.New(2)
		sampler, dual := testkit.Must(NewSampler(background, m, w)), space.Basis.Dual()
		r := []float64{1.05 * diameter, 1.2 * diameter, 1.6 * diameter}
		differences := make([][]float64, len(r))
		for run := range runs {
			var plain []float64
			for trials := 0; len(plain) < d*int(math.Round(w.Volume())); trials++ {
				if trials > 1e5 { // Saturated.
					plain, trials = nil, 0
				}
				x := testkit.Must(space.Uniform(background, s, 1))
				free := true
				for j := 0; j < len(plain) && free; j += d {
					h := linear.VectorOf(x).Plus(-1, linear.VectorOf(plain[j:j+d]))
					for a := range d {
						h = h.Plus(-math.RoundToEven(h.Dot(dual[a])), space.Basis[a])
					}
					free = h.Dot(h) >= diameter*diameter
				}
				if free {
					plain = append(plain, x...)
				}
			}
			count := func(coords []float64) []float64 {
				return testkit.Must(pairs.Cumulative(background, pairs.Set{Coords: coords, Dim: d, Periods: w.Periods()}, r, nil))
			}
			want := count(plain)
			for j, got := range count(testkit.Must(sampler.Sample(background, 1, run)).Coords()) {
				differences[j] = append(differences[j], got-want[j])
			}
		}
		for j := range r {
			testkit.Mean(t, fmt.Sprintf("d = %d: difference in the pairs within %.3g", d, r[j]), differences[j], 0)
		}
	}
}

// If no free space is lost or invented, about half of all runs reach the saturation fraction.
func TestRSASaturatesWhereItShould(t *testing.T) {
	testkit.Slow(t)
	for d := 1; d <= 3; d++ {
		m := RSA{Dim: d, Fraction: adsorption.Saturation(d)}
		space := torus.Around(cube(d, []float64{729, 27, 9}[d-1], true), 0)
		reached := make([]float64, []int{400, 100, 30}[d-1])
		for i := range reached {
			// Half a ball makes up for the count being whole.
			diameter := m.diameter() * math.Pow(729/728.5, 1/float64(d))
			if testkit.Must(adsorption.Fill(background, space, diameter, 729, uint64(i))) != nil {
				reached[i] = 1
			}
		}
		testkit.Rate(t, fmt.Sprintf("reaching saturation in %dD", d), int(math.Round(stat.Mean(reached, nil)*float64(len(reached)))), len(reached), 0.5)
	}
}
