package model

import (
	"context"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"

	"hyperlat/core/internal/linear"
	"hyperlat/core/internal/testkit"
	"hyperlat/core/job"
	"hyperlat/core/pattern"
	"hyperlat/core/summary"
	"hyperlat/core/window"
)

// tabulated returns the model whose S is f up to kmax.
func tabulated(d int, kmax float64, f func(k float64) float64) PrescribedSpectrum {
	m := PrescribedSpectrum{Dim: d, K: floats.Span(make([]float64, 201), 0, kmax)}
	for _, k := range m.K {
		m.S = append(m.S, f(k))
	}
	return m
}

// wavesOf returns one of each pair ±k of a torus with from < |k| ≤ to, as rows.
func wavesOf(w window.Window, from, to float64) (rows []float64) {
	d, dual := w.Dim(), linear.MatrixOf(w.Periods()).Dual()
	span := []int{300, 30, 12}[d-1]
	for i := range int(math.Pow(float64(2*span+1), float64(d))) / 2 {
		var n linear.Vector
		for a := range d {
			n[a], i = float64(i%(2*span+1)-span), i/(2*span+1)
		}
		k := n.Times(&dual).Scaled(2 * math.Pi)
		if k.Norm() > from && k.Norm() <= to {
			rows = append(rows, k[:d]...)
		}
	}
	return rows
}

// hasCore reports whether no two points are closer than core.
func hasCore(p *pattern.Pattern, core float64) bool {
	return testkit.Must(summary.K(background, p, summary.Options{R: []float64{core * (1 - 1e-9)}})).Value[0] == 0
}

// By direct sums, S over its target is exponential: its mean is 1, and its mean square 2.
func TestPrescribedSpectrumIsMetWithNaturalScatter(t *testing.T) {
	testkit.Slow(t)
	shape := func(k float64) float64 { return 1 - math.Exp(-k*k/8) + 1.5*math.Exp(-(k-4)*(k-4)) }
	for d := 1; d <= 3; d++ {
		m := tabulated(d, 5.5, shape)
		m.Intensity, m.Core = 3, []float64{0, 0.2, 0.3}[d-1]
		for _, w := range assortedWindows(d, []float64{100, 9, 5}[d-1]) {
			if len(w.Periods()) < d {
				continue
			}
			bands := [][]float64{wavesOf(w, 0, 2), wavesOf(w, 2, 3.5), wavesOf(w, 3.5, 4.5)}
			checkMeans(t, "S over its target, and its square", m, w, 25, []float64{1, 2, 1, 2, 1, 2}, func(p *pattern.Pattern) (moments []float64) {
				if len(p.Warnings()) > 0 || m.Core > 0 && !hasCore(p, m.Core) {
					t.Errorf("a sample in %v has overlaps, or the warnings %q", w, p.Warnings())
				}
				for _, k := range bands {
					ratio := scattering(p, k)
					floats.Div(ratio, testkit.Must(StructureFactorAt(background, m, k)))
					moments = append(moments, floats.Sum(ratio)/float64(len(ratio)), floats.Dot(ratio, ratio)/float64(len(ratio)))
				}
				return moments
			})
		}
	}
}

func TestPrescribedSpectrumWithAGap(t *testing.T) {
	w := cube(2, 20, true)
	m := PrescribedSpectrum{Dim: 2, K: []float64{3, 3.01, 4}, S: []float64{0, 1, 1}, Core: 0.5}
	p := testkit.Must(Sample(background, m, w, 1))
	testkit.Close(t, "the largest S in the gap", slices.Max(scattering(p, wavesOf(w, 0, 3))), 0, 1e-10)
	testkit.Mean(t, "S beyond it", scattering(p, wavesOf(w, 3.01, 4)), 1)
	if info := testkit.Must(Describe(m)); !hasCore(p, 0.5) || len(p.Warnings()) > 0 || info.Class != "I" {
		t.Errorf("the core is broken, or %q, or the class is %s", p.Warnings(), info.Class)
	}
}

// The count in a box has the variance of a Poisson pattern if S = 1, though a torus holds the points.
func TestPrescribedSpectrumInAnOpenWindow(t *testing.T) {
	testkit.Slow(t)
	flat := PrescribedSpectrum{Dim: 1, K: []float64{0, 3}, S: []float64{1, 1}}
	checkMeans(t, "the count's excess, and its square", flat, cube(1, 300), 300, []float64{0, 300}, func(p *pattern.Pattern) []float64 {
		return []float64{float64(p.Len() - 300), math.Pow(float64(p.Len()-300), 2)}
	})
	checkEdges(t, tabulated(2, 3, func(k float64) float64 { return k * k / 12 }), 4.5, 0.4, 30)
}

func TestPrescribedSpectrumWarnsOfItsMisfit(t *testing.T) {
	for word, m := range map[string]PrescribedSpectrum{
		// There are more constraints than coordinates.
		"spectrum":  {Dim: 2, K: []float64{0, 6.5}, S: []float64{0, 0}},
		"hard core": {Dim: 3, K: []float64{0, 1}, S: []float64{0.1, 0.1}, Core: 1.115},
	} {
		p := testkit.Must(Sample(background, Thinned{Model: m, Keep: 0.9}, cube(m.Dim, []float64{11, 5}[m.Dim-2], true), 1))
		if !strings.Contains(strings.Join(p.Warnings(), " "), "did not reach their "+word) {
			t.Errorf("%v has the warnings %q", m, p.Warnings())
		}
	}
}

func TestPrescribedSpectrumRefusesBadInput(t *testing.T) {
	k, s := []float64{0, 2}, []float64{0, 1}
	for words, m := range map[string]PrescribedSpectrum{
		"k has 2 values and s has 1":    {Dim: 2, K: k, S: s[:1]},
		"value 2 of s is -1":            {Dim: 2, K: k, S: []float64{0, -1}},
		"value 1 of s is NaN":           {Dim: 2, K: k, S: []float64{math.NaN(), 1}},
		"2 is followed by 1":            {Dim: 2, K: []float64{2, 1}, S: s},
		"no packing in 2D":              {Dim: 2, K: k, S: s, Core: 1.1},
		"correlation would be negative": {Dim: 2, K: []float64{0, 8}, S: []float64{0, 0}},
	} {
		_, err := Describe(m)
		testkit.Refused(t, err, words)
	}
	// The sine process exists, and has S = k/2π up to 2π.
	testkit.Must(Describe(tabulated(1, 30, func(k float64) float64 { return min(k/(2*math.Pi), 1) })))
	m := PrescribedSpectrum{Dim: 2, K: k, S: s}
	_, err := Sample(background, m, cube(2, 3, true), 1)
	testkit.Refused(t, err, "would hold 9 points")
	if _, err := StructureFactor(background, m, []float64{3}); !errors.Is(err, job.ErrUnsupported) {
		t.Errorf("S beyond the table gave %v", err)
	}
	if _, err := Sample(background, PrescribedSpectrum{Dim: 3, K: []float64{0, 1e5}, S: []float64{1, 1}}, cube(3, 10), 1); !errors.Is(err, job.ErrMemory) {
		t.Errorf("too many wave vectors gave %v", err)
	}
	soon, cancel := context.WithTimeout(background, 20*time.Millisecond)
	defer cancel()
	if _, err := Sample(soon, m, cube(2, 1000), 1); !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("a deadline gave %v", err)
	}
}
