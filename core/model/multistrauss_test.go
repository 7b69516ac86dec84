package model

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"hyperlat/core/internal/nearest"
	"hyperlat/core/internal/pairs"
	"hyperlat/core/internal/region/regiontest"
	"hyperlat/core/internal/testkit"
	"hyperlat/core/job"
	"hyperlat/core/pattern"
)

func setOf(p *pattern.Pattern) pairs.Set {
	return pairs.Set{Coords: p.Coords(), Dim: p.Dim(), Periods: p.Window().Periods()}
}

func TestMultiStraussEqualsRmh(t *testing.T) {
	testkit.Slow(t)
	var reference struct {
		Side  float64
		R     []float64
		Cases []struct {
			Beta                        float64
			Radii, Gammas, Mean, StdErr []float64
		}
	}
	testkit.Reference(t, "multistrauss.json", &reference)
	for _, c := range reference.Cases {
		m := MultiStrauss{Dim: 2, Beta: c.Beta, Radii: c.Radii, Gammas: c.Gammas}
		sampler, values := testkit.Must(NewSampler(background, m, cube(2, reference.Side, true))), make([][]float64, len(c.Mean))
		for i := range 150 {
			p := testkit.Must(sampler.Sample(background, 1, i))
			for j, v := range append([]float64{float64(p.Len())}, testkit.Must(pairs.Cumulative(background, setOf(p), reference.R, nil))...) {
				values[j] = append(values[j], v)
			}
		}
		for j, want := range c.Mean {
			mean, sd := stat.MeanStdDev(values[j], nil)
			testkit.Close(t, fmt.Sprintf("count %d of %v", j, m), mean, want, testkit.Sigmas*math.Hypot(c.StdErr[j], sd/math.Sqrt(150)))
		}
		testkit.Close(t, "the intensity", testkit.Must(Describe(m)).Intensity*reference.Side*reference.Side, c.Mean[0], 0.02*c.Mean[0])
	}
}

// Hard rods of length a have the intensity w/a(1 + w), where w exp(w) = βa (Tonks 1936).
func TestMultiStraussOfHardRods(t *testing.T) {
	testkit.Slow(t)
	const a, w = 0.5, 3.0
	m, want := MultiStrauss{Dim: 1, Beta: w * math.Exp(w) / a, Radii: []float64{a}, Gammas: []float64{0}}, w/a/(1+w)
	checkMeans(t, "the intensity", m, cube(1, 200), 40, []float64{want}, func(p *pattern.Pattern) []float64 {
		if !hasCore(p, a) {
			t.Error("two rods overlap")
		}
		return []float64{p.Intensity()}
	})
	testkit.Close(t, "the stated intensity", testkit.Must(Describe(m)).Intensity, want, 0.01*want)
}

// By the formula of Georgii, Nguyen and Zessin, the intensity is the mean of λ(u), and
// the mean number of neighbours in a band is that of a place, weighted by λ(u).
func TestMultiStraussHasItsConditionalIntensity(t *testing.T) {
	testkit.Slow(t)
	for d := 1; d <= 3; d++ {
		m := MultiStrauss{Dim: d, Beta: 5, Radii: []float64{0.4, 0.8}, Gammas: []float64{0.2, 0.6}}
		for _, w := range assortedWindows(d, []float64{100, 10, 5}[d-1]) {
			if len(w.Periods()) < d {
				continue
			}
			places := regiontest.Uniform(w, 1000, 1)
			checkMeans(t, "the residuals", m, w, 30, []float64{0, 0, 0}, func(p *pattern.Pattern) []float64 {
				tree, within := testkit.Must(nearest.New(background, setOf(p))), testkit.Must(pairs.Cumulative(background, setOf(p), m.Radii, nil))
				residuals := []float64{float64(p.Len()), 2 * within[0], 2 * (within[1] - within[0])}
				for u := range slices.Chunk(places, d) {
					inner := float64(len(tree.Within(nil, u, m.Radii[0])))
					outer := float64(len(tree.Within(nil, u, m.Radii[1]))) - inner
					for j, count := range []float64{1, inner, outer} {
						residuals[j] -= count * m.Beta * math.Pow(m.Gammas[0], inner) * math.Pow(m.Gammas[1], outer) * w.Volume() / 1000
					}
				}
				return residuals
			})
		}
	}
	checkEdges(t, MultiStrauss{Dim: 2, Beta: 5, Radii: []float64{0.7}, Gammas: []float64{0.1}}, 4.5, 0.4, 100)
}

func TestMultiStraussOnAnyThreads(t *testing.T) {
	m, w := MultiStrauss{Dim: 1, Beta: 1.5, Radii: []float64{0.3}, Gammas: []float64{0.3}}, cube(1, 30000, true)
	one, three := testkit.Must(Sample(job.WithThreads(background, 1), m, w, 1)), testkit.Must(Sample(job.WithThreads(background, 3), m, w, 1))
	if !slices.Equal(one.Coords(), three.Coords()) {
		t.Error("the sample depends on the threads")
	}
}

func TestMultiStraussRefusesBadInput(t *testing.T) {
	r, g := []float64{0.5, 1}, []float64{0.1, 0.5}
	for words, m := range map[string]MultiStrauss{
		"beta":                   {Dim: 2, Radii: r, Gammas: g},
		"gammas has 1":           {Dim: 2, Beta: 1, Radii: r, Gammas: g[:1]},
		"radii has 0":            {Dim: 2, Beta: 1},
		"1 is followed by 0.5":   {Dim: 2, Beta: 1, Radii: []float64{1, 0.5}, Gammas: g},
		"gamma 2 is 1.5":         {Dim: 2, Beta: 1, Radii: r, Gammas: []float64{0, 1.5}},
		"within the last radius": {Dim: 2, Beta: 1000, Radii: r, Gammas: []float64{1, 1}},
	} {
		_, err := Describe(m)
		testkit.Refused(t, err, words)
	}
	_, err := Sample(background, MultiStrauss{Dim: 2, Beta: 1, Radii: r, Gammas: g}, cube(2, 1.5, true), 1)
	testkit.Refused(t, err, "twice the last radius")
	frozen := testkit.Must(Sample(background, MultiStrauss{Dim: 2, Beta: 1e8, Radii: r[1:], Gammas: []float64{0}}, cube(2, 5, true), 1))
	if !strings.Contains(strings.Join(frozen.Warnings(), " "), "Markov chain") {
		t.Errorf("a chain that cannot mix has the warnings %q", frozen.Warnings())
	}
}
