// Package autocorr computes the autocorrelation, at short lags, of an array
// that may be too large to hold.
//
// The array is read a row at a time. After the transform along the rows, each
// frequency is a problem of its own in the other axes, of which only the lags
// wanted are kept. So the rows are read in a few passes, each for a band of
// frequencies, and the whole spectrum never exists.
package autocorr

import (
	"context"
	"fmt"
	"math"

	"hyperlat/core/internal/fft"
	"hyperlat/core/internal/memory"
	"hyperlat/core/internal/parallel"
)

// Array is a real row-major array in one to three dimensions.
type Array struct {
	Shape []int
	// Periodic marks the axes that wrap; the others are padded with zeros. It may be nil.
	Periodic []bool
	// Row writes row i, along the last axis, over the zeros in dst. It is
	// called concurrently, and more than once.
	Row func(i int, dst []float64)
}

// A pass holds bandBytes of the spectrum, or 1/maxPasses of it if that is more.
var bandBytes = 256 << 20

const (
	maxPasses = 6
	rowBlock  = 16
	// The rows across a slab are so short that a call of the FFT costs more than their direct sums.
	shortRow = 8
)

// layout has the sizes along three axes, with ones in front for fewer.
type layout struct {
	n, padded, lags [3]int
	// kept is the number of rows of lags from the centre on; symmetry gives the others.
	rows, kept, frequencies, band int
}

// Lags returns Σₓ f(x) f(x+h) for |hₐ| ≤ lags[a], as an array of shape
// 2·lags+1 with h = 0 at its centre.
func Lags(ctx context.Context, f Array, lags []int) ([]float64, error) {
	l := layout{n: [3]int{1, 1, 1}, padded: [3]int{1, 1, 1}}
	for i, n := range f.Shape {
		a := i + 3 - len(f.Shape)
		l.n[a], l.padded[a], l.lags[a] = n, n, lags[i]
		if f.Periodic == nil || !f.Periodic[i] {
			l.padded[a] = fft.NextFast(n + lags[i])
			if a == 2 {
				l.padded[a] = 2 * fft.NextFast((n+lags[i]+1)/2)
			}
		}
	}
	l.rows, l.kept, l.frequencies = l.n[0]*l.n[1], (2*l.lags[0]+1)*(2*l.lags[1]+1)/2+1, l.padded[2]/2+1
	l.band = min(l.frequencies, max(bandBytes/16/l.rows, (l.frequencies+maxPasses-1)/maxPasses))
	scratch := float64(parallel.Threads(ctx)) * (float64(l.padded[0]*l.padded[1]) + float64(min(rowBlock, l.rows)+1)*float64(l.frequencies))
	bytes := 16 * (float64(l.rows)*float64(l.band) + float64(l.kept)*float64(l.frequencies+2*l.lags[2]+1) + scratch)
	if err := memory.Check(bytes, fmt.Sprintf("the autocorrelation of %v voxels, to lags of %v,", f.Shape, lags)); err != nil {
		return nil, err
	}
	along, err := fft.NewReal(l.padded[2])
	if err != nil {
		return nil, err
	}
	mixed, err := l.mixed(ctx, f, along)
	if err != nil {
		return nil, err
	}

	width := 2*l.lags[2] + 1
	out := make([]float64, (2*l.kept-1)*width)
	scale := 1 / (float64(l.padded[0]) * float64(l.padded[1]) * float64(l.padded[2]))
	lines, inner := make([][]float64, parallel.Threads(ctx)), serial(ctx, l.kept)
	err = parallel.For(ctx, l.kept, func(worker, i int) error {
		line := scratchFor(lines, worker, l.padded[2])
		err := along.Inverse(inner, line, mixed[i*l.frequencies:][:l.frequencies])
		for j := range width {
			at := (l.kept-1+i)*width + j
			out[at] = scale * line[wrap(j-l.lags[2], l.padded[2])]
			out[len(out)-1-at] = out[at]
		}
		return err
	})
	return out, err
}

// mixed returns the autocorrelation by lag along the leading axes and by
// frequency along the last.
func (l *layout) mixed(ctx context.Context, f Array, along *fft.Real) ([]complex128, error) {
	across, err := fft.New(l.padded[3-max(len(f.Shape), 2) : 2]...)
	if err != nil {
		return nil, err
	}
	threads := parallel.Threads(ctx)
	mixed, band := make([]complex128, l.kept*l.frequencies), make([]complex128, l.band*l.rows)
	lines, blocks, planes := make([][]float64, threads), make([][]complex128, threads), make([][]complex128, threads)
	progress := parallel.Track(ctx, "autocorrelation", l.frequencies)
	for first := 0; first < l.frequencies; first += l.band {
		count, inner := min(l.band, l.frequencies-first), serial(ctx, l.rows)
		transform := func(worker, lo, hi int) error {
			line, block := scratchFor(lines, worker, l.padded[2]), scratchFor(blocks, worker, min(rowBlock, l.rows)*l.frequencies)
			for i := lo; i < hi; i++ {
				clear(line)
				f.Row(i, line[:l.n[2]])
				if err := along.Forward(inner, block[(i-lo)*l.frequencies:][:l.frequencies], line); err != nil {
					return err
				}
			}
			for k := range count {
				for i := lo; i < hi; i++ {
					band[k*l.rows+i] = block[(i-lo)*l.frequencies+first+k]
				}
			}
			return nil
		}
		chunk := rowBlock
		if l.n[2] <= shortRow {
			transform, chunk = l.shortRows(f, band, first, count), 256*rowBlock
		}
		err := parallel.Chunks(ctx, l.rows, chunk, transform)
		if err != nil {
			return nil, err
		}
		if l.kept == 1 && l.rows == 1 {
			copy(mixed[first:], band[:count])
			power(mixed[first:][:count])
			progress.Add(count)
			continue
		}
		inner = serial(ctx, count)
		err = parallel.For(ctx, count, func(worker, k int) error {
			plane := scratchFor(planes, worker, l.padded[0]*l.padded[1])
			clear(plane)
			for i := range l.n[0] {
				copy(plane[i*l.padded[1]:], band[k*l.rows+i*l.n[1]:][:l.n[1]])
			}
			if err := across.Forward(inner, plane); err != nil {
				return err
			}
			power(plane)
			err := across.Inverse(inner, plane)
			for i, width := 0, 2*l.lags[1]+1; i < l.kept; i++ {
				x, y := (i+l.lags[1])/width, (i+l.lags[1])%width-l.lags[1]
				mixed[i*l.frequencies+first+k] = plane[wrap(x, l.padded[0])*l.padded[1]+wrap(y, l.padded[1])]
			}
			progress.Add(1)
			return err
		})
		if err != nil {
			return nil, err
		}
	}
	return mixed, nil
}

// shortRows returns the step that fills a band of count frequencies for some rows, by direct sums.
func (l *layout) shortRows(f Array, band []complex128, first, count int) func(worker, lo, hi int) error {
	n := l.n[2]
	phases := make([]complex128, count*n)
	for i := range phases {
		sin, cos := math.Sincos(2 * math.Pi * float64((first+i/n)*(i%n)%l.padded[2]) / float64(l.padded[2]))
		phases[i] = complex(cos, -sin)
	}
	return func(_, lo, hi int) error {
		line := make([]float64, n)
		for i := lo; i < hi; i++ {
			clear(line)
			f.Row(i, line)
			for k := range count {
				var re, im float64
				for j, phase := range phases[k*n:][:n] {
					re, im = re+line[j]*real(phase), im+line[j]*imag(phase)
				}
				band[k*l.rows+i] = complex(re, im)
			}
		}
		return nil
	}
}

func power(x []complex128) {
	for i, v := range x {
		x[i] = complex(real(v)*real(v)+imag(v)*imag(v), 0)
	}
}

func wrap(i, n int) int { return (i%n + n) % n }

// serial returns the context for the transforms inside a loop of n steps.
func serial(ctx context.Context, n int) context.Context {
	if n == 1 {
		return ctx
	}
	return parallel.WithThreads(ctx, 1)
}

func scratchFor[T any](buffers [][]T, worker, n int) []T {
	if buffers[worker] == nil {
		buffers[worker] = make([]T, n)
	}
	return buffers[worker]
}
