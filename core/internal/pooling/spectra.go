package pooling

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sort"
	"sync"

	"gonum.org/v1/gonum/floats"

	"hyperlat/core/internal/linear"
	"hyperlat/core/internal/ohser"
	"hyperlat/core/pattern"
	"hyperlat/core/spectrum"
)

// The estimators of spectra.
var (
	Scattering = Estimator[spectrum.ScatteringOptions, spectrum.Spectrum]{
		One: func(ctx context.Context, p *pattern.Pattern, opt spectrum.ScatteringOptions) (*spectrum.Spectrum, error) {
			if opt.KMax != 0 && len(opt.K) == 0 { // A plan that was handed back has an empty K for a nil one.
				opt.K = nil
			}
			return spectrum.ScatteringIntensity(ctx, p, opt)
		},
		layout: layOutSpectrum,
		settle: func(_ *pattern.Pattern, opt spectrum.ScatteringOptions, first *spectrum.Spectrum) spectrum.ScatteringOptions {
			if opt.K == nil {
				opt.KMax = first.KMax
			}
			return opt
		},
	}

	StructureFactor = Estimator[spectrum.Options, spectrum.Spectrum]{
		One: spectrum.StructureFactor, layout: layOutSpectrum,
		settle: func(p *pattern.Pattern, opt spectrum.Options, first *spectrum.Spectrum) spectrum.Options {
			opt.KMax = first.KMax
			if first.Method == "fft" {
				lags := ohser.Options{KMax: opt.KMax, Voxel: opt.Voxel, MaxLag: opt.MaxLag}.Filled(p)
				opt.Voxel, opt.MaxLag = lags.Voxel, lags.MaxLag
			}
			return opt
		},
	}
)

// sameSteps reports whether two lattices of pixels or wave vectors differ by rounding at most.
func sameSteps(a, b [][]float64) bool {
	return slices.EqualFunc(a, b, func(u, v []float64) bool { return floats.Distance(u, v, 2) <= 1e-12*floats.Norm(u, 2) })
}

// spectrumLayout has a value for each of the first pattern's wave vectors, and
// watches their means over its default shells.
type spectrumLayout struct {
	first  *spectrum.Spectrum
	shells *spectrum.Radial
	// shell has the shell of each wave vector.
	shell []int32
	// across gives a wave vector's indices in the first pattern's lattice, and
	// places the row of K that has those indices.
	across linear.Matrix
	places func() map[[3]int32]int32
}

func layOutSpectrum(ctx context.Context, first *spectrum.Spectrum) (layout[spectrum.Spectrum], error) {
	shells, err := first.Radial(ctx, spectrum.RadialOptions{})
	if err != nil {
		return nil, err
	}
	l := &spectrumLayout{first: first, shells: shells, shell: make([]int32, len(first.Value)), across: linear.MatrixOf(first.Steps).Dual()}
	for j := range l.shell {
		// As in Radial, a wave number on a bound is in the shell below.
		l.shell[j] = int32(min(sort.SearchFloat64s(shells.KUpper, vectorOf(first, j).Norm()/(1+1e-9)), len(shells.K)-1))
	}
	l.places = sync.OnceValue(func() map[[3]int32]int32 {
		places := make(map[[3]int32]int32, len(l.shell))
		for j := range l.shell {
			places[l.indices(vectorOf(first, j))] = int32(j)
		}
		return places
	})
	return l, nil
}

func vectorOf(s *spectrum.Spectrum, j int) linear.Vector {
	return linear.VectorOf(s.K[j*s.Dim:][:s.Dim])
}

func (l *spectrumLayout) indices(k linear.Vector) (indices [3]int32) {
	for a, u := range l.across.Apply(k) {
		indices[a] = int32(math.Round(u))
	}
	return indices
}

func (l *spectrumLayout) heavy() bool { return l.first.Method == "fft" || len(l.shell) > heavyValues }

// entry has two extras: the image, and how far the wave vectors are from the first's.
func (l *spectrumLayout) entry(s *spectrum.Spectrum) (Entry, error) {
	if s.Weighted != l.first.Weighted {
		return Entry{}, errWeights
	}
	e := Entry{Values: s.Value, Extras: [][]float64{s.Image, nil}, Least: []float64{-s.KMin}, Points: s.N, Warnings: s.Warnings}
	if len(s.Value) != len(l.shell) || !sameSteps(s.Steps, l.first.Steps) {
		l.resample(&e, s)
	}
	sums, counts := make([]float64, len(l.shells.K)), make([]float64, len(l.shells.K))
	for j, v := range e.Values {
		if !math.IsNaN(v) {
			sums[l.shell[j]] += v
			counts[l.shell[j]]++
		}
	}
	e.Watched = floats.DivTo(sums, sums, counts)
	return e, nil
}

// resample gives each of the first pattern's wave vectors the mean of the values of
// s that are nearest to it, in the sense of its indices, or NaN if none is.
func (l *spectrumLayout) resample(e *Entry, s *spectrum.Spectrum) {
	d, places, lost := s.Dim, l.places(), false
	values, counts, offsets := make([]float64, len(l.shell)), make([]float64, len(l.shell)), make([]float64, len(l.first.K))
	for i, value := range s.Value {
		k := vectorOf(s, i)
		j, found := places[l.indices(k)]
		if !found {
			k = k.Scaled(-1)
			j, found = places[l.indices(k)]
		}
		if !found {
			lost = lost || l.indices(k) == [3]int32{}
			continue
		}
		values[j] += value
		counts[j]++
		offset := k.Plus(-1, vectorOf(l.first, int(j)))
		floats.Add(offsets[int(j)*d:][:d], offset[:d])
	}
	for j, count := range counts {
		floats.Scale(1/max(count, 1), offsets[j*d:][:d])
	}
	e.Values, e.Extras = floats.DivTo(values, values, counts), [][]float64{nil, offsets}
	e.Warnings = append(slices.Clip(e.Warnings), "the window differs from the first, so its values count for the nearest of the first's wave vectors, and k is the mean of those that do")
	if lost {
		e.Warnings = append(e.Warnings, "the window's longest waves are left out, as the first window has none so long; put the largest window first")
	}
}

func (l *spectrumLayout) mean(t *Tally) *spectrum.Spectrum {
	s, o := *l.first, t.along(func(j int) int { return int(l.shell[j]) })
	s.Value, s.StdErr, s.Warnings = o.value, o.stderr, o.warnings
	s.Patterns, s.N, s.KMin, s.Image = t.Patterns, t.Points, -t.Least[0], t.mean(0)
	if len(s.Image) == 0 {
		s.Shape = nil
	}
	if offsets := t.Extras[1].Sum; len(offsets) > 0 {
		s.K = slices.Clone(s.K)
		for i, offset := range offsets {
			s.K[i] += offset / t.Values.Count[i/s.Dim]
		}
		for j := range s.Value {
			s.KMax = max(s.KMax, vectorOf(&s, j).Norm())
		}
	}
	shells := *l.shells
	shells.Value, shells.StdErr = make([]float64, len(shells.K)), make([]float64, len(shells.K))
	shells.Patterns, shells.Effective, shells.KMin, shells.Warnings = t.Patterns, o.watched, s.KMin, nil
	for i, number := range o.watched {
		shells.Value[i], shells.StdErr[i] = t.Watched.Mean(i), t.Watched.StdErr(i, number)
	}
	if frozen := l.frozen(t); 2*len(frozen) > len(shells.K) {
		for _, i := range frozen {
			shells.Effective[i] = 1
		}
		s.Warnings = append(s.Warnings, fmt.Sprintf("the %d patterns share much of their structure, as the frames of a glass or of a short run do, so they count as one in %d of %d shells; "+
			"the standard error at a single wave vector is that for this sample alone", t.Patterns, len(frozen), len(shells.K)))
	}
	s.Shells = &shells
	return &s
}

// frozen returns the shells whose values change much less from pattern to pattern
// than those of independent patterns, which scatter by S/√tapers.
func (l *spectrumLayout) frozen(t *Tally) (frozen []int) {
	if l.first.Method == "fft" || len(l.first.Steps) == 0 {
		return nil
	}
	variances, squares := make([]float64, len(l.shells.K)), make([]float64, len(l.shells.K))
	for j, i := range l.shell {
		if n := t.Values.Count[j]; n > 1 {
			variance := t.Values.Variance(j) * n / (n - 1)
			variances[i] += variance
			squares[i] += t.Values.Mean(j)*t.Values.Mean(j) - variance/n
		}
	}
	// If a share f of the intensity is frozen, the ratio is (1 − f²)/(1 + f²). This is f = ½.
	const ratio = 0.6
	for i, variance := range variances {
		if variance*float64(max(l.first.Tapers, 1)) < ratio*squares[i] {
			frozen = append(frozen, i)
		}
	}
	return frozen
}
