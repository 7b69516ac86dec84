package spectrum

import (
	"context"
	"math"
	"slices"
	"sync/atomic"

	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/linear"
	"hyperlat/core/internal/memory"
	"hyperlat/core/internal/parallel"
	"hyperlat/core/internal/region"
	"hyperlat/core/pattern"
	"hyperlat/internal/option"
)

// taper fills in the tapered or multitaper estimate.
func (s *Spectrum) taper(ctx context.Context, p *pattern.Pattern, opt Options) error {
	opt = option.Filled(opt)
	s.Taper = opt.Taper
	tolerance, support := opt.Tolerance, p.Window()
	if kind := region.Kind(support); kind != "cell" && (kind != "ball" || s.Taper != "ball") {
		var err error
		if support, err = region.InscribedBox(ctx, support); err != nil {
			return err
		}
	}
	f := frameOf(support)
	if err := s.setKMax(opt.KMax, p, f.volume()); err != nil {
		return err
	}
	if s.Method == "multitaper" && !slices.Contains(f.periodic, false) {
		if s.Taper, s.KMin = "", f.lowest(); opt.Orders != 0 {
			s.warn("a periodic window has no edge and is not tapered, so orders has no effect; radial means lower the noise")
		}
		return s.scatter(ctx, p, f, tolerance)
	}
	w, err := newWaves(f, s.KMax)
	if err != nil {
		return err
	}
	tapers := s.family(w, opt.Orders)
	s.Tapers, s.Redundancy, s.Resolution = tapers.size, tapers.redundancy, tapers.resolution
	s.KMin = max(f.lowest(), tapers.lobe)
	if err := s.average(ctx, p, w, tapers, tolerance); err != nil {
		return err
	}
	if used := tapers.share * f.volume(); !fills(used, p.Window().Volume()) {
		where := support.String()
		if s.Taper == "ball" {
			where = "the largest ball in " + where
		}
		s.warn("the tapers cover %.0f%% of the window (%s), which holds %d of the %d points; the method \"fft\" uses them all",
			100*used/p.Window().Volume(), where, s.N, p.Len())
	}
	return nil
}

// family returns the tapers that s names.
func (s *Spectrum) family(w *waves, orders int) family {
	open, all := func(a int) bool { return !w.periodic[a] }, func(int) bool { return true }
	switch {
	case s.Method == "multitaper":
		return productFamily(w, sines(orders), float64(orders+2)*math.Pi, open)
	case s.Taper == "sine":
		return productFamily(w, sines(1), 3*math.Pi, all)
	case s.Taper == "gaussian":
		return productFamily(w, []profile{gaussian()}, 3/gaussianWidth, all)
	case s.Taper == "cube":
		return productFamily(w, []profile{nil}, 2*math.Pi, open)
	}
	return ballFamily(w)
}

// average fills in the mean of the tapers' periodograms.
func (s *Spectrum) average(ctx context.Context, p *pattern.Pattern, w *waves, tapers family, tolerance float64) error {
	plan, err := w.plan(tolerance)
	if err != nil {
		return err
	}
	// The list, the divisors, the weights, the profiles' transforms, and two spectra while one is collected.
	bytes := float64(w.count)*float64(8*s.Dim+16+2*64) + 8*float64(p.Len()) + 32*float64(slices.Max(w.modes))
	if err := memory.Check(bytes, "a tapered spectrum"); err != nil {
		return err
	}
	if err := w.list(ctx, s); err != nil {
		return err
	}
	// Poisson has, for each wave vector, the mean of Value's sum for Poisson points, over n.
	weights, poisson := make([]float64, p.Len()), make([]float64, w.count)
	progress := parallel.Track(ctx, "tapers", tapers.size)
	for i := range tapers.size {
		t := tapers.member(i)
		if s.N, err = w.weigh(ctx, weights, p.Coords(), t); err != nil {
			return err
		}
		if s.N < 2 {
			return fault.Input("the tapers cover only %d of the %d points, and need 2; use the method \"fft\", which takes the whole window", s.N, p.Len())
		}
		transform, err := plan.Type1(ctx, p.Coords(), weights)
		if err != nil {
			return err
		}
		n := float64(s.N)
		err = w.each(ctx, func(r run) {
			for j, sum := range w.sums(transform, r) {
				mean := t.mean(r, r.lo+j)
				s.Value[r.at+j] += power(sum - complex(n*real(mean), n*imag(mean)))
				if poisson[r.at+j] += 1 - power(mean); i == tapers.size-1 {
					s.Value[r.at+j] /= n * poisson[r.at+j]
				}
			}
		})
		if err != nil {
			return err
		}
		progress.Add(1)
	}
	return nil
}

// weigh writes the taper's weight at each point, and counts those in its support.
func (f *frame) weigh(ctx context.Context, weights, coords []float64, t taper) (int, error) {
	var total atomic.Int64
	err := parallel.Chunks(ctx, len(weights), 1<<14, func(_, lo, hi int) error {
		count := 0
		for j := lo; j < hi; j++ {
			u := f.dual.Apply(linear.VectorOf(coords[j*f.dim:][:f.dim]).Plus(-1, f.origin))
			for a, periodic := range f.periodic {
				if periodic {
					u[a] -= math.Floor(u[a])
				}
			}
			var inside bool
			if weights[j], inside = t.at(u); inside {
				count++
			}
		}
		total.Add(int64(count))
		return nil
	})
	return int(total.Load()), err
}
