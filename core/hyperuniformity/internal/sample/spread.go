package sample

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/mathext"

	"hyperlat/core/hyperuniformity/internal/judge"
	"hyperlat/core/internal/region"
	"hyperlat/core/internal/special"
)

// wave is a share of ∫ S(k) dk/(2π)ᵈ, in Unit, and the square of its wave number.
type wave struct{ square, power float64 }

// modesBetween returns the number of modes, in a unit of volume, between two wave numbers.
func modesBetween(dim int, from, to float64) float64 {
	return special.BallVolume(dim, to/(2*math.Pi)) - special.BallVolume(dim, from/(2*math.Pi))
}

const (
	// Modes give the waves up to longReach radians for each spacing, beyond the gap of most
	// stealthy patterns, or the lowest longModes. A periodogram gives the shorter ones.
	longReach, longModes = 5, 100_000
	// exp(−k²t) is negligible from this k²t on.
	decayed = 30
	// leakFactor is how much the next order may be lower by chance, at the longest time that is given.
	leakFactor = 1.5
)

// Spread is ∫ S(k) exp(−k²t) dk/(2π)ᵈ at some times, in Unit.
type Spread struct {
	Value []float64
	// Longest is the last time at which the window holds the waves that weigh most.
	Longest float64
	// Samples is how many independent ones the longest waves are worth.
	Samples float64
	// Leaks says that the edge leaks into even the flattest modes.
	Leaks bool
}

// LongestTime returns about the Longest of a Spread, if the edge leaks nothing.
func (s *Set) LongestTime(ctx context.Context) (float64, error) {
	w, err := s.scales(ctx)
	return s.timeOf(w.LowestK), err
}

// timeOf returns the time at which the waves that weigh most, under the law k², are 2.5 times as short as the longest.
func (s *Set) timeOf(lowest float64) float64 { return float64(s.Dim+1) / 2 / math.Pow(2.5*lowest, 2) }

// Spread returns the integral at each time.
func (s *Set) Spread(ctx context.Context, times []float64) (*Spread, error) {
	w, err := s.scales(ctx)
	if err != nil {
		return nil, err
	}
	// The modes end between two shells of the periodogram.
	step, d := 2*math.Pi/s.longestSide(), float64(s.Dim)
	reach := min(longReach/s.Spacing, 2*math.Pi*math.Pow(longModes/special.BallVolume(s.Dim, 1)*float64(s.Given)/s.used(), 1/d), s.highestK-step)
	split := (math.Floor(max(reach, 2*w.LowestK)/step) + 0.5) * step
	views := []view{{}}
	for order := 1; w.Edged && order < judge.Orders; order++ {
		views = append(views, view{order: order})
	}
	found, err := s.gather(ctx, views, w.LowestK, split)
	if err != nil {
		return nil, err
	}
	short, end, err := s.short(ctx, split, math.Sqrt(decayed/slices.Min(times)))
	if err != nil {
		return nil, err
	}
	var best *Spread
	for order, f := range found {
		// The plain modes of an interval miss the Bragg peaks that are even about its middle.
		if order > 0 && len(f.modes) < firstGroup || order == 0 && s.Dim == 1 && w.Edged && len(found[1].modes) >= firstGroup {
			continue
		}
		r := &Spread{Longest: s.timeOf(w.LowestK * leastK(f.modes)), Samples: f.samples}
		waves := append(s.asWaves(f.modes, w.LowestK, split, w.Edged), short...)
		for _, t := range times {
			sum := 0.0
			if !math.IsInf(end, 1) {
				sum = math.Pow(4*math.Pi*t, -d/2) * mathext.GammaIncRegComp(d/2, end*end*t)
			}
			for _, c := range waves {
				sum += c.power * math.Exp(-c.square*t)
			}
			if r.Value = append(r.Value, sum); ctx.Err() != nil {
				return nil, ctx.Err()
			}
		}
		if best != nil && !r.below(best, times) {
			return best, nil
		}
		best, r.Leaks = r, order == judge.Orders-1
	}
	return best, nil
}

// below reports whether r is far below another spread at any time that it resolves.
func (r *Spread) below(other *Spread, times []float64) bool {
	for i, t := range times {
		if t <= r.Longest && leakFactor*r.Value[i] < other.Value[i] {
			return true
		}
	}
	return false
}

func (s *Set) longestSide() (side float64) {
	frame := region.FrameOf(s.Window)
	for a := range frame.Edges {
		side = max(side, frame.Length(a))
	}
	return side
}

// asWaves gives each mode its share of the wave vectors below top. An edge thins the longest modes
// out, so there the modes of each band share that band's volume.
func (s *Set) asWaves(list []mode, lowest, top float64, edged bool) (waves []wave) {
	k := func(m mode) float64 { return lowest * math.Sqrt(m.moments[0]) }
	slices.SortStableFunc(list, func(a, b mode) int { return cmp.Compare(a.moments[0], b.moments[0]) })
	// A band is wide enough for its count to be smooth.
	const width = 1.2
	for from := 0.0; len(list) > 0; {
		n, weight, to := 0, 0.0, top
		for ; n < len(list) && (!edged || k(list[n]) < width*k(list[0])); n++ {
			weight += list[n].shape * list[n].frames
		}
		if n < len(list) {
			to = (k(list[n-1]) + k(list[n])) / 2
		}
		volume := modesBetween(s.Dim, from, to)
		if !edged && len(s.runs) == 1 { // The sum over a torus is exact.
			volume = 2 * float64(n*s.Given) / s.volume
		}
		for _, m := range list[:n] {
			waves = append(waves, wave{k(m) * k(m), m.intensity * m.shape * m.frames / weight * volume})
		}
		list, from = list[n:], to
	}
	return waves
}
