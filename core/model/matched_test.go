package model

import (
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"hyperlat/core/internal/testkit"
)

// Stability is tested in package matching, which can see the unmatched points.
func TestMatchedLatticeHasOnePointForEachSite(t *testing.T) {
	for d := 1; d <= 3; d++ {
		for _, w := range assortedWindows(d, 8) {
			m := MatchedLattice{Dim: d, Rho: 3, Intensity: math.Pow(2, float64(d))}
			if len(w.Periods()) < d {
				continue
			}
			p := testkit.Must(Sample(background, m, w, 1))
			testkit.Close(t, "intensity", p.Intensity(), m.Intensity, 1e-12)
			if len(p.Warnings()) > 0 {
				t.Errorf("%v: %q", w, p.Warnings())
			}
		}
		checkEdges(t, MatchedLattice{Dim: d, Rho: 2}, 5.3, 0.2, 300)
	}
}

func TestMatchedLatticeIsHyperuniform(t *testing.T) {
	sampler := testkit.Must(NewSampler(background, MatchedLattice{Dim: 2, Rho: 3}, cube(2, 50, true)))
	const n = 400
	var low, high []float64
	for i := range n {
		s := scattering(testkit.Must(sampler.Sample(background, 1, i)), []float64{2 * math.Pi / 50, 0, 0, 4 * math.Pi / 50})
		low, high = append(low, s[0]), append(high, s[1])
	}
	// Each intensity is exponential, so the log of the ratio of means has the variance 2/n.
	testkit.Close(t, "log S(2k)/S(k)", math.Log(stat.Mean(high, nil)/stat.Mean(low, nil)), math.Log(4), testkit.Sigmas*math.Sqrt(2.0/n))
}

func TestMatchedLatticeWarns(t *testing.T) {
	for word, c := range map[string]struct{ rho, side float64 }{"strained": {3, 20.3}, "fewer Poisson points": {1.0001, 20}} {
		for seed := range uint64(6) {
			p := testkit.Must(Sample(background, MatchedLattice{Dim: 2, Rho: c.rho}, cube(2, c.side, true), seed))
			if !strings.Contains(strings.Join(p.Warnings(), ""), word) || p.Len() > 400 || p.Len() < 300 {
				t.Errorf("%+v gave %d points and the warnings %q", c, p.Len(), p.Warnings())
			}
		}
	}
}
