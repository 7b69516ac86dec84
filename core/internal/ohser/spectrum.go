package ohser

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/fft"
	"hyperlat/core/internal/memory"
	"hyperlat/core/internal/region"
	"hyperlat/core/pattern"
)

// Options are the options of StructureFactor. Only KMax is required.
type Options struct {
	// KMax is the largest wave number.
	KMax float64
	// Voxel is the longest side of a voxel, at most π/KMax. The default is
	// DefaultVoxel, or 1/KMax if that is less.
	Voxel float64
	// MaxLag is the radius of the lags transformed. It should exceed the range
	// of the correlations. The default is 10 mean spacings, or half the window's
	// MaxRadius (on a torus, all of it) if that is less.
	MaxLag float64
	// LagWindow weights the lags: "none" (the default), "hann" or "parzen".
	// They trade ringing and noise for resolution.
	LagWindow string
	// Weights has one for each point, or is nil.
	Weights []float64
	// First, unless nil, asks for the spectrum between the points that it marks and the others.
	First []bool
}

// Spectrum is an estimate of S(k). Unlike a periodogram it can be negative.
type Spectrum struct {
	// Image is S at the wave vectors, NaN beyond KMax. Its Figures method draws it.
	Image
	// K has a row for one of each pair ±k of the image with 0 < |k| ≤ KMax, and
	// Value is S there.
	K, Value []float64
	// Resolution is the width over which the lags' cut smooths S, and so the
	// smallest trustworthy k.
	Resolution float64
	// Redundancy is the number of values that carry as much as one independent
	// value would: multiply the variance of their mean by it.
	Redundancy float64
	// Options are those used, with the defaults filled in.
	Options Options
	// Warnings leaves out those of the pattern.
	Warnings []string
}

// lagWindows has each weight as a function of |h|/MaxLag, and the resolution
// that it gives, times MaxLag.
var lagWindows = map[string]struct {
	weight     func(u float64) float64
	resolution float64
}{
	"none": {func(float64) float64 { return 1 }, math.Pi},
	"hann": {func(u float64) float64 { return (1 + math.Cos(math.Pi*u)) / 2 }, 2 * math.Pi},
	"parzen": {func(u float64) float64 {
		if u < 0.5 {
			return 1 - 6*u*u*(1-u)
		}
		return 2 * (1 - u) * (1 - u) * (1 - u)
	}, 2.5 * math.Pi},
}

// leastOverlap is the share of the window below which a lag is too noisy to use.
const leastOverlap = 0.02

// StructureFactor estimates
//
//	S(k) = 1 + ρ Σ v w(|h|/MaxLag) (g(h)·(N−1)/N − 1) cos(k·h) / Πₐ sinc²(k·aₐ/2)
//
// over the lags h shorter than MaxLag, where v is the volume and aₐ are the
// edges of a voxel. The divisor undoes the smoothing by the voxels. With weights
// the sum is that of A(h) − Σw² δ over the overlap and Σw². Between two sets of
// points the 1 is left out.
func StructureFactor(ctx context.Context, p *pattern.Pattern, opt Options) (*Spectrum, error) {
	opt, err := opt.complete(p)
	if err != nil {
		return nil, err
	}
	c, err := excess(ctx, p, opt.Weights, opt.First, opt.Voxel, opt.MaxLag)
	if err != nil {
		return nil, err
	}
	d, taper := p.Dim(), lagWindows[opt.LagWindow]
	s := &Spectrum{Options: opt, Resolution: taper.resolution / opt.MaxLag, Image: Image{Steps: dual(c.Steps)}}
	size, total, kept := make([]int, d), 1, 1
	for a := range d {
		// Some padding gives two wave vectors, or in 3D one, to each π/MaxLag.
		size[a] = 2 * fft.NextFast(c.Shape[a]/(1+d/3)+1)
		floats.Scale(2*math.Pi/float64(size[a]), s.Steps[a])
		reach := opt.KMax * floats.Norm(c.Steps[a], 2) * float64(size[a]) / (2 * math.Pi)
		s.Shape = append(s.Shape, 2*min(int(reach*(1+1e-9)), size[a]/2)+1)
		total, kept = total*size[a], kept*s.Shape[a]
	}
	if err := memory.Check(16*float64(total+len(c.Values))+float64(kept)*float64(16+8*d), "the transform of the pair correlation"); err != nil {
		return nil, err
	}
	plan, err := fft.NewReal(size...)
	if err != nil {
		return nil, err
	}
	// index finds an offset in the arrays of the transform, whose rows have the given width.
	index := func(offset [3]int, width int) (i int) {
		for a, n := range size[:d-1] {
			i = i*n + (offset[a]+n)%n
		}
		return i*width + (offset[d-1]+size[d-1])%size[d-1]
	}

	level, divisor := opt.scale(p)
	lags, squares, thin := make([]float64, total), 0.0, 0
	err = c.each(ctx, 0, func(at *pixel) {
		if at.length >= opt.MaxLag*(1-1e-9) {
			return
		}
		if c.overlap[at.index] < leastOverlap {
			thin++
			return
		}
		w := taper.weight(at.length / opt.MaxLag)
		lags[index(at.offset, size[d-1])] = w * c.Values[at.index] / divisor
		squares += w * w
	})
	if thin > 0 {
		s.Warnings = append(s.Warnings, fmt.Sprintf("%d lags below %.4g were left out, because the window overlaps its shifted copy by less than %g%% there; use a smaller largest lag",
			thin, opt.MaxLag, 100*leastOverlap))
	}
	transform := make([]complex128, plan.SpectrumLen())
	if err = fault.First(err, plan.Forward(ctx, transform, lags)); err != nil {
		return nil, err
	}

	s.Redundancy, s.Values = float64(total)/squares, make([]float64, kept)
	return s, s.each(ctx, kept/2, func(at *pixel) {
		value := math.NaN()
		if at.length <= opt.KMax*(1+1e-9) {
			offset := at.offset
			if offset[d-1] < 0 {
				offset = [3]int{-offset[0], -offset[1], -offset[2]}
			}
			value = real(transform[index(offset, size[d-1]/2+1)])
			for a, n := range size {
				if x := math.Pi * float64(offset[a]) / float64(n); x != 0 {
					value *= x * x / (math.Sin(x) * math.Sin(x))
				}
			}
			if value += level; at.length > 0 {
				s.K, s.Value = append(s.K, at.vector[:d]...), append(s.Value, value)
			}
		}
		s.Values[at.index], s.Values[kept-1-at.index] = value, value
	})
}

// scale returns S for Poisson points, and what the excess of pairs is divided by.
func (opt Options) scale(p *pattern.Pattern) (level, divisor float64) {
	if opt.First == nil {
		return 1, sumOfSquares(p, opt.Weights)
	}
	var marked, others float64
	for i, mark := range opt.First {
		square := 1.0
		if opt.Weights != nil {
			square = opt.Weights[i] * opt.Weights[i]
		}
		if mark {
			marked += square
		} else {
			others += square
		}
	}
	return 0, math.Sqrt(marked * others)
}

// Filled returns the options with the defaults for p.
func (opt Options) Filled(p *pattern.Pattern) Options {
	w := p.Window()
	usual := w.MaxRadius() / 2
	if len(w.Periods()) == w.Dim() {
		usual *= 2
	}
	opt.Voxel = cmp.Or(opt.Voxel, min(DefaultVoxel(p), 1/opt.KMax))
	opt.MaxLag = cmp.Or(opt.MaxLag, min(10*p.Spacing(), usual))
	opt.LagWindow = cmp.Or(opt.LagWindow, "none")
	return opt
}

// complete checks the options and fills in their defaults.
func (opt Options) complete(p *pattern.Pattern) (Options, error) {
	if p.Len() < 2 {
		return opt, fault.Input("the structure factor needs at least 2 points, and the pattern has %d; check the window and the data", p.Len())
	}
	w, opt := p.Window(), opt.Filled(p)
	err := fault.First(fault.Positive("kmax", opt.KMax), fault.Positive("the voxel", opt.Voxel), fault.Positive("the largest lag", opt.MaxLag))
	switch _, known := lagWindows[opt.LagWindow]; {
	case err != nil:
	case !known:
		err = fault.Input("the lag window is %q; use \"none\", \"hann\" or \"parzen\"", opt.LagWindow)
	case opt.KMax*opt.Voxel > math.Pi:
		err = fault.Input("kmax is %g, but voxels of %g resolve wave numbers only up to %.6g; lower kmax or the voxel", opt.KMax, opt.Voxel, math.Pi/opt.Voxel)
	case opt.MaxLag > region.Reach(w)*(1+1e-12):
		err = fault.Input("the largest lag is %g, but the window (%v) supports distances only up to %.6g; ask for less", opt.MaxLag, w, region.Reach(w))
	case opt.MaxLag < 2*opt.Voxel:
		err = fault.Input("the largest lag is %g, less than two voxels of %g; raise it, or lower the voxel", opt.MaxLag, opt.Voxel)
	case opt.KMax*opt.MaxLag < math.Pi:
		err = fault.Input("kmax is %g, but lags up to %g resolve wave numbers only from %.6g; raise kmax or the largest lag", opt.KMax, opt.MaxLag, math.Pi/opt.MaxLag)
	}
	return opt, err
}
