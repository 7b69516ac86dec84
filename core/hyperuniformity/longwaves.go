package hyperuniformity

import (
	"context"
	"math"
	"slices"

	"hyperlat/core/hyperuniformity/internal/whittle"
	"hyperlat/core/internal/chunk"
	"hyperlat/core/internal/effective"
	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/modes"
	"hyperlat/core/internal/parallel"
	"hyperlat/core/internal/region"
	"hyperlat/core/internal/special"
	"hyperlat/core/pattern"
)

// The modes that are used. Wave numbers are in radians per mean spacing.
const (
	// highestK is where S of most patterns turns towards its first peak.
	highestK = 2.0
	// lawModes holds nearly all that a sample of up to lawPoints says of S(0).
	lawModes, lawPoints = 1200, 10_000
	// slopeModes gives the exponent a standard error near 0.03, which is below its bias.
	slopeModes = 30_000
	// leastReach is the least ratio of the highest wave number to the lowest. It matters
	// in a slab and in many pooled samples, which have thousands of modes near the lowest.
	leastReach = 4.0
)

// longWaves is the spectrum of the lowest modes of some samples.
type longWaves struct {
	whittle.Spectrum
	dim             int
	spacing, lowest float64
	// n counts the points, and samples the independent samples that they are worth.
	n       int
	samples float64
	// covered is the share of the windows that the modes cover.
	covered float64
	// edged says that some modes are those of a window with an edge.
	edged bool
	// vanishing says that most intensities are zero up to rounding.
	vanishing bool
	// voxelNoise is about what the voxels of a field add to the spectrum. It is 0 for points.
	voxelNoise float64
}

// modesForLaws returns the least number of modes to which the laws are fitted. It grows
// as the root of the number of points, so that a larger sample decides more often
// while the band still narrows, and the laws hold ever better on it.
func (w *longWaves) modesForLaws() float64 {
	return lawModes * math.Sqrt(max(float64(w.n)/lawPoints, 1))
}

// forLaws returns the bins to which the laws are fitted.
func (w *longWaves) forLaws() whittle.Spectrum {
	return w.First(max(w.AtLeast(w.modesForLaws()).Len(), w.Below(leastReach*w.lowest).Len()))
}

// slopeK returns the wave number up to which the exponent is fitted. It falls with the
// number of points at the rate that balances the bias from a term in k⁴ against chance.
func (w *longWaves) slopeK() float64 {
	return highestK * math.Pow(float64(w.n)/3000, -1/float64(w.dim+8)) / w.spacing
}

// run is samples in one window, which may be frames of one trajectory.
type run struct {
	patterns []*chunk.Set
	pieces   []piece
}

// gather returns the spectrum of the samples.
func (s *workshop) gather(ctx context.Context, patterns []*chunk.Set) (*longWaves, error) {
	runs, err := intoRuns(patterns)
	if err != nil {
		return nil, err
	}
	w := &longWaves{dim: patterns[0].Dim(), lowest: math.Inf(1)}
	var volume, used float64
	for i := range runs {
		r := &runs[i]
		if r.pieces, err = s.pieces(ctx, r.patterns[0]); err != nil {
			return nil, err
		}
		for _, p := range r.patterns {
			w.n, volume = w.n+p.N, volume+p.Window.Volume()
		}
		for _, c := range r.pieces {
			lowest, err := s.lowest(ctx, c)
			if err != nil {
				return nil, err
			}
			w.lowest, used = min(w.lowest, lowest), used+float64(len(r.patterns))*c.window.Volume()
			w.edged = w.edged || len(c.window.Periods()) < w.dim
		}
	}
	w.spacing, w.covered = special.Spacing(w.dim, float64(w.n)/volume), min(used/volume, 1)
	t, kmax := w.newTally(used)
	for _, r := range runs {
		worth, err := s.addRun(ctx, t, r, kmax)
		if err != nil {
			return nil, err
		}
		w.samples += worth
	}
	w.Spectrum, w.vanishing = t.bins.Spectrum(), t.vanishing > t.modes/2
	return w, nil
}

// newTally returns an empty tally, and the wave number up to which it takes modes. Used is
// the volume that they cover.
func (w *longWaves) newTally(used float64) (t *tally, kmax float64) {
	// By Weyl's law, so many modes lie below this wave number; an edge takes some away.
	weyl := func(modes float64) float64 {
		return 2 * math.Pi * math.Pow(modes/used/special.BallVolume(w.dim, 1), 1/float64(w.dim))
	}
	kmax = max(min(w.slopeK(), weyl(slopeModes)), weyl(1.7*w.modesForLaws()), leastReach*w.lowest)
	t = &tally{bins: whittle.Bins{Lowest: w.lowest}}
	return t, t.bins.Edge(min(kmax, highestK/w.spacing))
}

// intoRuns groups neighbouring samples that share a window. The frames of a
// trajectory whose box changes are scaled into that of the first.
func intoRuns(patterns []*chunk.Set) (runs []run, err error) {
	for _, p := range patterns {
		if len(runs) > 0 {
			last := &runs[len(runs)-1]
			first := last.patterns[0]
			if p.Pattern != nil && sameTrajectory(p.Pattern, first.Pattern) && !sameWindow(p.Window, first.Window) {
				scaled, err := scaledInto(p.Pattern, first.Pattern)
				if err != nil {
					return nil, err
				}
				p = chunk.Whole(scaled)
			}
			if sameWindow(p.Window, first.Window) {
				last.patterns = append(last.patterns, p)
				continue
			}
		}
		runs = append(runs, run{patterns: []*chunk.Set{p}})
	}
	return runs, nil
}

func sameTrajectory(p, q *pattern.Pattern) bool {
	a, isFrame := p.Frame()
	b, _ := q.Frame()
	return isFrame && a.Trajectory == b.Trajectory
}

// scaledInto maps p onto the window of another frame, if both are boxes or cells.
func scaledInto(p, first *pattern.Pattern) (*pattern.Pattern, error) {
	from, to := region.FrameOf(p.Window()), region.FrameOf(first.Window())
	if !from.Filled || !to.Filled {
		return p, nil
	}
	coords := make([]float64, 0, len(p.Coords()))
	for x := range slices.Chunk(p.Coords(), p.Dim()) {
		for c, v := range to.Origin {
			for a, edge := range to.Edges {
				v += min(max(from.Fraction(a, x), 0), 1) * edge[c]
			}
			coords = append(coords, v)
		}
	}
	scaled, err := pattern.New(coords, first.Window())
	if err != nil {
		return nil, err
	}
	return scaled.WithMarks(p.Marks())
}

// tally collects the modes of all samples.
type tally struct {
	bins             whittle.Bins
	modes, vanishing int
}

// addRun adds the modes of a run, and returns how many independent samples its longest waves are worth.
func (s *workshop) addRun(ctx context.Context, t *tally, r run, kmax float64) (worth float64, err error) {
	frames := len(r.patterns)
	worth = float64(frames)
	bases, answers, err := s.askRun(ctx, r, kmax)
	if err != nil {
		return 0, err
	}
	progress := parallel.Track(ctx, "long waves", len(answers))
	for i, basis := range bases {
		number, err := t.addFrames(basis, frames, func(frame int) ([]complex128, []float64, error) {
			defer progress.Add(1)
			a, err := answers[i*frames+frame](ctx)
			return a.values, a.floor, err
		})
		if err != nil {
			return 0, err
		}
		if i == 0 {
			worth = number
		}
	}
	return worth, nil
}

// askRun returns the modes of each piece, and asks for their amplitudes in each frame. All
// pieces are asked before any answer is taken, so that they share their passes over chunks.
func (s *workshop) askRun(ctx context.Context, r run, kmax float64) (bases []*modes.Basis, answers []chunk.Answer[amplitudes], err error) {
	var asked []chunk.Answer[load]
	for _, c := range r.pieces {
		for _, p := range r.patterns {
			asked = append(asked, c.askLoad(p))
		}
	}
	loads := make([]load, len(asked))
	for i, answer := range asked {
		loads[i], err = answer(ctx)
		if err := fault.First(err, ctx.Err()); err != nil {
			return nil, nil, err
		}
	}
	for _, c := range r.pieces {
		basis, err := s.basis(ctx, c, kmax)
		if err != nil {
			return nil, nil, err
		}
		bases = append(bases, basis)
		for _, p := range r.patterns {
			answers = append(answers, s.askAmplitudes(c, basis, p, loads[len(answers)]))
		}
	}
	return bases, answers, nil
}

// addFrames adds the modes of one piece, given their amplitudes in each frame and the intensities
// that are numerical error. It returns how many independent frames the longest waves are worth.
func (t *tally) addFrames(basis *modes.Basis, frames int, of func(frame int) ([]complex128, []float64, error)) (float64, error) {
	series, vector := effective.NewSeries(2*len(basis.K)), make([]float64, 2*len(basis.K))
	intensity := make([]float64, len(basis.K))
	for frame := range frames {
		amplitudes, floor, err := of(frame)
		if err != nil {
			return 0, err
		}
		for j, a := range amplitudes {
			vector[2*j], vector[2*j+1] = real(a), imag(a)
			x := modeIntensity(a, 1)
			intensity[j] += max(x, floor[j])
			if x <= floor[j] {
				t.vanishing++
			}
		}
		if amplitudes != nil {
			t.modes += len(amplitudes)
			series.Add(vector)
		}
	}
	if series.Len() == 0 || len(basis.K) == 0 {
		return float64(frames), nil
	}
	numbers := effectiveNumbers(series, basis)
	for j, k := range basis.K {
		t.bins.Add(k, basis.Weight[j]*numbers[j], intensity[j]/float64(series.Len()))
	}
	return numbers[0], nil
}

// firstGroup is the number of modes in the lowest group that shares an effective
// number. They give it to about 25%. Each further group is twice as large.
const firstGroup = 24

// effectiveNumbers returns how many independent samples the frames are worth in each
// mode. The mean of n independent amplitudes has 1/n of their variance, and that of
// correlated ones more. Intensities forget faster than amplitudes, so this errs low.
func effectiveNumbers(series *effective.Series, basis *modes.Basis) (numbers []float64) {
	n, correlated := float64(series.Len()), false
	for lo, hi := 0, firstGroup; lo < len(basis.K); lo, hi = hi, 2*hi {
		if len(basis.K) < hi+hi/2 {
			hi = len(basis.K)
		}
		number := series.NumberAbout(2*lo, make([]float64, 2*(hi-lo)))
		// For independent samples n/number is 1, with the variance 2/m from m real modes.
		// Unequal variances among the modes leave about half as many; 4 errors are allowed.
		correlated = correlated || n/number > 1+4*math.Sqrt(4/float64(hi-lo))
		numbers = append(numbers, slices.Repeat([]float64{number}, hi-lo)...)
	}
	if !correlated {
		return slices.Repeat([]float64{n}, len(numbers))
	}
	return numbers
}
