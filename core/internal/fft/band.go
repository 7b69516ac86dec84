package fft

import (
	"context"
	"math/cmplx"
	"slices"
	"unsafe"
)

// Band is a pruned transform of lines of length n: only the frequencies
// −m..m, in that order, are kept, and frequency k is multiplied by gain[|k|].
// It is safe for concurrent use.
type Band struct {
	axis *axis
	// factors is by frequency, from −m.
	factors []complex128
}

// NewBand returns a plan for about so many lines at a time. Gain has m + 1
// entries, and 2m < n. The caller has checked that the arrays fit in memory.
func NewBand(n, lines int, gain []float64) *Band {
	return NewPhasedBand(n, lines, gain, slices.Repeat([]complex128{1}, 2*len(gain)-1))
}

// NewPhasedBand is NewBand with a further factor for each frequency, from −m.
func NewPhasedBand(n, lines int, gain []float64, phases []complex128) *Band {
	b, m := &Band{newAxis(n, lines), slices.Clone(phases)}, len(gain)-1
	for k := -m; k <= m; k++ {
		b.factors[k+m] = scale(gain[max(k, -k)], phases[k+m])
	}
	return b
}

// Forward transforms the columns of src, an n × inner matrix, into those of
// dst, a (2m + 1) × inner matrix. The two may start at the same address.
func (b *Band) Forward(ctx context.Context, dst, src []complex128, inner int) error {
	return b.eachPanel(ctx, inner, func(ctx context.Context, work []complex128, column, lanes int) error {
		panel, err := b.axis.toPanel(ctx, work, grid{src[column:], inner}, lanes, forward)
		m := len(b.factors) / 2
		scaleRows(grid{dst[column:], inner}, panel.from(b.axis.n-m), b.factors[:m], lanes, forward)
		scaleRows(grid{dst[m*inner+column:], inner}, panel, b.factors[m:], lanes, forward)
		return err
	})
}

// Inverse is the adjoint of Forward.
func (b *Band) Inverse(ctx context.Context, dst, src []complex128, inner int) error {
	return b.eachPanel(ctx, inner, func(ctx context.Context, work []complex128, column, lanes int) error {
		a, m := b.axis, len(b.factors)/2
		panel := grid{work, a.padded(lanes)}
		clear(work[:a.n*panel.stride])
		scaleRows(panel.from(a.n-m), grid{src[column:], inner}, b.factors[:m], lanes, inverse)
		scaleRows(panel, grid{src[m*inner+column:], inner}, b.factors[m:], lanes, inverse)
		err := a.run(ctx, work[a.n*a.lanes():], panel, panel, panel.stride, inverse)
		copyColumns(grid{dst[column:], inner}, panel, a.n, lanes)
		return err
	})
}

func (b *Band) eachPanel(ctx context.Context, inner int, body func(ctx context.Context, work []complex128, column, lanes int) error) error {
	return b.axis.eachRowBlock(ctx, inner, func(ctx context.Context, work []complex128, lo, hi int) error {
		return body(ctx, work, lo, hi-lo)
	})
}

// RealBand is a pruned transform of real rows of even length n: only the
// frequencies 0..m are kept, and frequency k is multiplied by gain[k]. It is
// safe for concurrent use.
type RealBand struct {
	axis *axis // It transforms pairs of values as complex numbers, to Z.
	// Frequency k is mix[k][0] Z[k] + mix[k][1] conj Z[n/2 − k].
	mix [][2]complex128
}

// NewRealBand is NewBand for real rows.
func NewRealBand(n, rows int, gain []float64) *RealBand {
	b := &RealBand{newAxis(n/2, rows), make([][2]complex128, len(gain))}
	roots := newRoots(n)
	for k, g := range gain {
		w := 1i * roots.at(k)
		b.mix[k] = [2]complex128{scale(g/2, 1-w), scale(g/2, 1+w)}
	}
	return b
}

// pairedRows views rows that start an even number of values apart as complex numbers.
func pairedRows(values []float64, stride int) grid {
	return grid{unsafe.Slice((*complex128)(unsafe.Pointer(&values[0])), len(values)/2), stride / 2}
}

// Forward fills the rows of dst, each of m + 1 entries, from the rows of src,
// which start an even stride apart.
func (b *RealBand) Forward(ctx context.Context, dst []complex128, src []float64, stride int) error {
	a, kept := b.axis, len(b.mix)
	return a.eachRowBlock(ctx, len(dst)/kept, func(ctx context.Context, work []complex128, lo, hi int) error {
		panel := grid{work, a.padded(hi - lo)}
		if hi-lo < panel.stride {
			clear(work[:a.n*panel.stride])
		}
		transpose(panel, pairedRows(src[lo*stride:], stride), hi-lo, a.n)
		err := a.run(ctx, work[a.n*a.lanes():], panel, panel, panel.stride, forward)
		if panel.stride == 1 {
			mix(dst[lo*kept:], work, b.mix, a.n, 1)
			return err
		}
		mixed := grid{work[a.n*a.lanes():], panel.stride}
		mix(mixed.x, work, b.mix, a.n, panel.stride)
		transposeBack(grid{dst[lo*kept:], kept}, mixed, hi-lo, kept)
		return err
	})
}

// Inverse fills the rows of dst with the sums over the frequencies −m..m of
// src's rows, whose negative halves are the conjugates of the positive.
func (b *RealBand) Inverse(ctx context.Context, dst []float64, src []complex128, stride int) error {
	a, kept := b.axis, len(b.mix)
	return a.eachRowBlock(ctx, len(src)/kept, func(ctx context.Context, work []complex128, lo, hi int) error {
		panel := grid{work, a.padded(hi - lo)}
		clear(work[:a.n*panel.stride])
		rows := src[lo*kept : hi*kept]
		for j := range hi - lo {
			work[j] = scale(2*real(rows[j*kept]), cmplx.Conj(b.mix[0][0]))
		}
		for k := 1; k < kept; k++ {
			own, mirrored := work[k*panel.stride:][:hi-lo], work[(a.n-k)*panel.stride:][:hi-lo]
			toOwn, toMirrored := scale(2, cmplx.Conj(b.mix[k][0])), scale(2, b.mix[k][1])
			for j := range own {
				z := rows[j*kept+k]
				own[j] += toOwn * z
				mirrored[j] += toMirrored * cmplx.Conj(z)
			}
		}
		err := a.run(ctx, work[a.n*a.lanes():], panel, panel, panel.stride, inverse)
		transposeBack(pairedRows(dst[lo*stride:], stride), panel, hi-lo, a.n)
		return err
	})
}
