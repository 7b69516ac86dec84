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

// inside tells which points are in w.
func inside(coords []float64, w window.Window) []bool {
	d := w.Dim()
	kept := make([]bool, len(coords)/d)
	for i := range kept {
		kept[i] = w.Contains(coords[i*d:][:d])
	}
	return kept
}

// where returns a copy of the points that are kept, with their marks.
func (p *Pattern) where(kept []bool) *Pattern {
	part := *p
	part.coords, part.marks = rows(p.coords, p.Dim(), kept), p.marks.where(kept)
	return &part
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
	cropped := p.filter(w.Contains)
	cropped.window = w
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
	kept := make([]bool, p.Len())
	for i := range kept {
		kept[i] = s.Float64() < keep
	}
	return p.where(kept), nil
}

// Rescale multiplies the coordinates and the window by factor.
// Rescale(1/p.Spacing()) gives unit intensity. Weights stay as they are.
func (p *Pattern) Rescale(factor float64) (*Pattern, error) {
	w, err := window.Transform(p.window, factor, nil)
	if err != nil {
		return nil, err
	}
	coords := make([]float64, len(p.coords))
	for i, v := range p.coords {
		coords[i] = factor * v
	}
	scaled := *p
	scaled.coords, scaled.window = coords, w
	return &scaled, nil
}
