package pattern

import (
	"fmt"
	"math"
	"slices"

	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/region"
	"hyperlat/core/internal/rng"
	"hyperlat/core/window"
)

// inside returns a copy of the points that are in w once move, if any, has had them.
func inside(coords []float64, w window.Window, move func(x []float64)) []float64 {
	d := w.Dim()
	kept := make([]float64, 0, len(coords))
	for x := range slices.Chunk(coords, d) {
		kept = append(kept, x...)
		if move != nil {
			move(kept[len(kept)-d:])
		}
		if !w.Contains(kept[len(kept)-d:]) {
			kept = kept[:len(kept)-d]
		}
	}
	if len(kept) < cap(kept)/2 {
		return slices.Clone(kept)
	}
	return kept
}

// Crop returns the points that lie in w, with w as their window. Nothing is
// wrapped. It warns if w reaches beyond the present window, where the absence
// of points would pass for an observation.
func (p *Pattern) Crop(w window.Window) (*Pattern, error) {
	if w == nil {
		return nil, fault.Input("no window was given; give the region to crop to")
	}
	if w.Dim() != p.Dim() {
		return nil, fault.Input("the pattern has %d dimensions and the window to crop to %d; make them equal", p.Dim(), w.Dim())
	}
	cropped := &Pattern{inside(p.coords, w, nil), w, p.warnings}
	probes, beyond := region.Probes(w, 4096), 0
	for x := range slices.Chunk(probes, w.Dim()) {
		if !p.window.Contains(x) {
			beyond += w.Dim()
		}
	}
	if beyond > 0 {
		cropped = cropped.WithWarnings(fmt.Sprintf("about %.2g%% of the window cropped to lies outside the one observed (%v) and counts as empty; crop to a part of that window",
			100*float64(beyond)/float64(len(probes)), p.window))
	}
	for _, period := range w.Periods() {
		if !slices.ContainsFunc(p.window.Periods(), func(q []float64) bool { return slices.Equal(period, q) }) {
			return cropped.WithWarnings(fmt.Sprintf("the window cropped to has the period %v, which the pattern did not have; a piece cut from a pattern is not periodic", period)), nil
		}
	}
	return cropped, nil
}

// Thin keeps each point, independently, with probability keep.
func (p *Pattern) Thin(keep float64, seed uint64) (*Pattern, error) {
	if !(keep >= 0 && keep <= 1) {
		return nil, fault.Input("keep is %g; it is a probability, from 0 to 1", keep)
	}
	// A stream of its own: the seed may be the one that drew the pattern.
	s := rng.New(seed, math.MaxUint64)
	kept := make([]float64, 0, int(keep*float64(len(p.coords))))
	for x := range slices.Chunk(p.coords, p.Dim()) {
		if s.Float64() < keep {
			kept = append(kept, x...)
		}
	}
	return &Pattern{kept, p.window, p.warnings}, nil
}

// Rescale multiplies the coordinates and the window by factor.
// Rescale(1/p.Spacing()) gives unit intensity.
func (p *Pattern) Rescale(factor float64) (*Pattern, error) {
	w, err := window.Transform(p.window, factor, nil)
	if err != nil {
		return nil, err
	}
	coords := make([]float64, len(p.coords))
	for i, v := range p.coords {
		coords[i] = factor * v
	}
	return &Pattern{coords, w, p.warnings}, nil
}
