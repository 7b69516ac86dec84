package model

import (
	"context"
	"fmt"
	"math"
	"slices"

	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/memory"
	"hyperlat/core/internal/rng"
	"hyperlat/core/model/internal/berry"
	"hyperlat/core/window"
)

// BerryExtrema is the set of local maxima and minima of Berry's random wave, the
// planar Gaussian field with covariance J₀(k₀r). Its intensity is k₀²/(4√3 π). It
// has no periodic version, and no closed form for g or S.
type BerryExtrema struct {
	// Wavenumber is k₀, in radians for each unit of length.
	Wavenumber float64 `json:"wavenumber"`
}

func (m BerryExtrema) describe() (Info, error) {
	info := Info{
		Name: fmt.Sprintf("extrema of Berry's random wave, wave number %.4g", m.Wavenumber),
		Dim:  2, Intensity: m.Wavenumber * m.Wavenumber / (4 * math.Sqrt(3) * math.Pi), Class: "none",
		Note: "Simulations show that S(k) does not vanish at 0.",
	}
	return info, fault.First(fault.Positive("wavenumber", m.Wavenumber), fault.Positive("the intensity that the wave number gives", info.Intensity))
}

// extent returns the corner of w's bounding box, and its sides in radians.
func (m BerryExtrema) extent(w window.Window) (corner []float64, width, height float64) {
	lower, upper := w.Bounds()
	return lower, (upper[0] - lower[0]) * m.Wavenumber, (upper[1] - lower[1]) * m.Wavenumber
}

// wave draws the wave, in radians from the corner of w's bounding box.
func (m BerryExtrema) wave(s *rng.Source, w window.Window) *berry.Wave {
	_, width, height := m.extent(w)
	return berry.New(s, math.Hypot(width, height))
}

func (m BerryExtrema) plan(_ context.Context, w window.Window) (plan, error) {
	corner, width, height := m.extent(w)
	draw := func(ctx context.Context, s *rng.Source) ([]float64, error) {
		coords, err := m.wave(s, w).Extrema(ctx, width, height)
		var kept []float64
		for x := range slices.Chunk(coords, 2) {
			if x[0], x[1] = corner[0]+x[0]/m.Wavenumber, corner[1]+x[1]/m.Wavenumber; w.Contains(x) {
				kept = append(kept, x...)
			}
		}
		return kept, err
	}
	return plan{draw: draw}, fault.First(refusePeriodic(w, "Berry's random wave"),
		memory.Check(32*(width+2)*(height+2)+64*berry.Directions(width+height), fmt.Sprintf("finding the extrema of a wave over %.3g × %.3g wavelengths", width/(2*math.Pi), height/(2*math.Pi))))
}
