// Package modes lists the eigenfunctions of a window's Laplacian that have
// mean zero, and sums them over points. Each φ is scaled so that |φ|² has mean
// 1 in the window, which makes |Σ φ(x)|²/N an estimate of S at its wave number.
// Of a complex mode and its conjugate only one is listed.
package modes

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"hyperlat/core/internal/memory"
	"hyperlat/core/internal/region"
	"hyperlat/core/internal/special"
	"hyperlat/core/window"
)

// Basis holds the modes below some wave number. It is safe for concurrent use.
type Basis struct {
	// K has the wave numbers, ascending.
	K []float64
	// Weight is 1 for a complex mode and ½ for a real one.
	Weight []float64

	window window.Window
	modes  []mode
	family family
	// withMean says that the modes of an interval that see the mean are listed too.
	withMean bool
}

type mode struct {
	k     float64
	real  bool
	index [3]int // its meaning is the family's
}

// family is one shape of window. Every mode is a trigonometric polynomial in
// some angles of the point, so one Fourier transform gives all the sums.
type family interface {
	// list returns the modes below kmax, in a fixed order.
	list(ctx context.Context, kmax float64) ([]mode, error)
	// degrees returns the highest harmonic of each angle that the modes hold.
	degrees(modes []mode) []int
	// turns writes the angles of x, in whole turns.
	turns(dst, x []float64)
	// factor describes one entry of a mode's index.
	factor(m mode, entry int) factor
	// combine writes the sum of each mode, up to a fixed phase.
	combine(ctx context.Context, dst []complex128, modes []mode, h harmonics) error
}

// New returns the modes of w with wave numbers below kmax, by more than
// rounding. W is a box, a cell, a ball or a cylinder. In a box or a cell, the
// axes that periodic marks take Fourier modes and the others sines; each edge
// that takes sines must be at right angles to all the others.
func New(ctx context.Context, w window.Window, periodic []bool, kmax float64) (*Basis, error) {
	return (&Basis{window: w}).list(ctx, periodic, kmax)
}

// ForContrasts is New for the window's own periods. In an interval, where the modes of mean zero
// are only half of all and miss a Bragg peak that is even about the middle, it lists the others too.
func ForContrasts(ctx context.Context, w window.Window, kmax float64) (*Basis, error) {
	periodic := region.FrameOf(w).Periodic
	return (&Basis{window: w, withMean: w.Dim() == 1 && !periodic[0]}).list(ctx, periodic, kmax)
}

func (b *Basis) list(ctx context.Context, periodic []bool, kmax float64) (*Basis, error) {
	w := b.window
	switch kind := region.Kind(w); {
	case kind == "ball" && w.Dim() == 3:
		b.family = &ball{center: w.Spec().Center, radius: w.Spec().Radius}
	case kind == "cylinder" || kind == "ball" && w.Dim() == 2:
		b.family = &disc{center: w.Spec().Center, radius: w.Spec().Radius, height: w.Spec().Height}
	default:
		b.family = newBox(region.FrameOf(w), periodic, b.withMean)
	}
	count := w.Volume() * special.BallVolume(w.Dim(), kmax/(2*math.Pi))
	if err := CheckCount(count, kmax); err != nil {
		return nil, err
	}
	var err error
	if b.modes, err = b.family.list(ctx, kmax*(1-1e-12)); err != nil {
		return nil, err
	}
	slices.SortFunc(b.modes, func(p, q mode) int {
		if p.k != q.k {
			return cmp.Compare(p.k, q.k)
		}
		return slices.Compare(p.index[:], q.index[:])
	})
	b.K, b.Weight = make([]float64, len(b.modes)), make([]float64, len(b.modes))
	for j, m := range b.modes {
		if b.K[j], b.Weight[j] = m.k, 1; m.real {
			b.Weight[j] = 0.5
		}
	}
	return b, ctx.Err()
}

// CheckCount refuses more modes than memory holds, with their likelihood.
func CheckCount(count, kmax float64) error {
	return memory.Check(300*count, fmt.Sprintf("listing about %.3g modes below kmax = %g", count, kmax))
}

// Below returns how many of the ascending k are below kmax, by New's rule.
func Below(k []float64, kmax float64) int {
	n, _ := slices.BinarySearch(k, kmax*(1-1e-12))
	return n
}

// Floor returns, for each mode, the intensity that numerical error alone may
// give n points whose exact sum vanishes: that of the transform, and that of
// coordinates rounded to float64, were every point to err the same way.
func (b *Basis) Floor(n int) []float64 {
	lower, upper := b.window.Bounds()
	size := max(-slices.Min(lower), slices.Max(upper))
	floor := make([]float64, len(b.K))
	for j, k := range b.K {
		amplitude := 10*tolerance(b.window.Dim()) + 0x1p-51*size*k
		floor[j] = float64(n) * amplitude * amplitude
	}
	return floor
}
