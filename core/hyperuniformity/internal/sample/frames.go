package sample

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"hyperlat/core/internal/modes"
)

// tally collects the intensities of a design's modes over the frames of a run.
//
// What the frames are worth follows from intensities alone, since a drift changes the phases. Both
// rules rest on this: two independent gamma variables x and y of one mean and the shape w have a
// contrast (x − y)²/(x + y)² whose mean is 1/(2w + 1), whatever the spectrum.
type tally struct {
	*design
	found  []mode
	frames int
	// last has each mode's latest intensity, and steps the sum of its contrasts from frame to frame.
	last, steps []float64
}

func newTally(d *design) *tally {
	return &tally{design: d, found: slices.Clone(d.modes), last: make([]float64, len(d.modes)), steps: make([]float64, len(d.modes))}
}

func contrast(x, y float64) float64 { return (x - y) * (x - y) / ((x + y) * (x + y)) }

func (t *tally) add(frame amplitudes) {
	if frame.values == nil {
		return
	}
	values := slices.Clone(frame.values)
	t.contrast.Apply(values)
	for i, j := range t.places {
		m, x := &t.found[i], max(modes.Intensity(values[j]), frame.floor[j])
		if x == frame.floor[j] {
			m.vanishing++
		}
		if t.frames == 0 {
			m.first = x
		} else {
			t.steps[i] += contrast(x, t.last[i])
		}
		m.intensity, t.last[i] = m.intensity+x, x
	}
	t.frames++
}

// firstGroup is the number of modes in the lowest group that shares an effective
// number. They give it to about 30%. Each further group is twice as large.
const firstGroup = 32

// finish returns the modes, and how many independent frames the longest waves are worth, of those given.
func (t *tally) finish(given int) (found []mode, worth float64) {
	if t.frames == 0 || len(t.found) == 0 {
		return nil, float64(given)
	}
	n := float64(t.frames)
	for i := range t.found {
		m := &t.found[i]
		m.intensity, m.vanishing, m.frames = m.intensity/n, m.vanishing/n, n
	}
	var groups [][2]int
	for lo, hi := 0, firstGroup; lo < len(t.found); lo, hi = hi, 2*hi {
		if len(t.found) < hi+hi/2 {
			hi = len(t.found)
		}
		groups = append(groups, [2]int{lo, hi})
	}
	if t.frames > 1 && slices.ContainsFunc(groups, t.alike) {
		for _, g := range groups {
			number := min(max(effectiveNumber(t.found[g[0]:g[1]]), 1), n)
			for i := g[0]; i < g[1]; i++ {
				t.found[i].frames = number
			}
		}
	}
	return t.found, t.found[0].frames
}

// alike reports whether a group's intensities change less from frame to frame than independent ones would.
func (t *tally) alike(group [2]int) bool {
	pairs, shortfall := float64(t.frames-1), 0.0
	for i := group[0]; i < group[1]; i++ {
		shortfall += pairs/(2*t.found[i].shape+1) - t.steps[i]
	}
	// A contrast has a variance of at most 1/8, and neighbouring ones share a frame, which adds under a half.
	const variance, errors = 0.18, 3.5
	return shortfall > errors*math.Sqrt(variance*pairs*float64(group[1]-group[0]))
}

// effectiveNumber returns how many independent frames would smooth the intensities, from
// one mode to the next, as much as the mean over these has.
func effectiveNumber(group []mode) float64 {
	x, y := make([]float64, len(group)), make([]float64, len(group))
	for i, m := range group {
		x[i], y[i] = math.Log(m.k()), math.Log(m.intensity)
	}
	_, exponent := stat.LinearRegression(x, y, nil, false)
	if !(x[len(x)-1] > x[0]+0.01) { // All are of one wave number.
		exponent = 0
	}
	// Each mode is held against its next few neighbours, less the slope of the spectrum between them.
	const neighbours = 4
	var pairs, mean, first, expected float64
	for i, a := range group {
		for j := i + 1; j <= i+neighbours && j < len(group); j++ {
			if b, rise := group[j], math.Exp(exponent*(x[j]-x[i])); a.shape == b.shape {
				pairs, expected = pairs+1, expected+1/(2*a.shape+1)
				mean, first = mean+contrast(a.intensity*rise, b.intensity), first+contrast(a.first*rise, b.first)
			}
		}
	}
	if first == 0 {
		return 1
	}
	// The more the mean resembles the first frame, the more of its chance scatter they share.
	single := expected + min(mean/first, 1)*(first-expected)
	return (pairs/mean - 1) / (pairs/single - 1)
}
