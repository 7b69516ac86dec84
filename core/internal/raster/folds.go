package raster

import (
	"context"
	"encoding/binary"
	"math"
	"math/cmplx"
	"unsafe"

	"hyperlat/core/internal/fft"
	"hyperlat/core/internal/parallel"
)

// fold is the number of flags in a byte.
const fold = 8

// folds transforms a grid of flags along its first axis, for the frequencies that leave one remainder
// when divided by 8. Those are the transform of an eighth of the length, of sums over eight voxels
// that a table gives from their bits. So unlike a band of planes, a pass repeats no other's work.
type folds struct {
	*Grid
	// length is an eighth of the axis. A plane has size values, of which width are transformed at a time.
	length, size, width int
	// packed has the bits of eight flags that are length apart along the axis, block by block.
	packed  []byte
	plan    fft.Columns
	buffers [][]complex128
}

// foldBlock is about the number of values in a block of lines, which then fits a small second-level
// cache. Its width is a little less than that gives, since rows a power of 2 apart share cache sets.
const foldBlock = 1 << 15

// folds returns nil unless the grid has flags, no mask, and a shape that suits.
func (g *Grid) folds() *folds {
	f := &folds{Grid: g, length: g.Shape[0] / fold, size: g.Stride(0)}
	if g.Flags == nil || g.Mask != nil || g.Shape[0]%fold != 0 || f.size%fold != 0 {
		return nil
	}
	f.width = min(leastWidth*max(foldBlock/leastWidth/f.length-1, 1), f.size)
	return f
}

// passes returns the frequencies of each pass, which are one of each pair ±k below count.
func (f *folds) passes(count int) (passes [][]int) {
	for remainder := range fold/2 + 1 {
		var pass []int
		for k := remainder; k < f.Shape[0]; k += fold {
			if k < count {
				pass = append(pass, k)
			} else if f.Shape[0]-k < count && 2*remainder%fold != 0 {
				pass = append(pass, k-f.Shape[0])
			}
		}
		if pass != nil {
			passes = append(passes, pass)
		}
	}
	return passes
}

// fill writes the planes of one pass.
func (f *folds) fill(ctx context.Context, dst []complex128, pass []int) error {
	if f.buffers == nil {
		f.plan, f.buffers = fft.NewColumns(f.length, f.width), make([][]complex128, parallel.Threads(ctx))
		if err := f.pack(ctx); err != nil {
			return err
		}
	}
	remainder := wrap(pass[0], fold)
	var sums [1 << fold]complex128
	for bits := range sums {
		for part := range fold {
			sums[bits] += cmplx.Rect(float64(bits>>part&1)-f.Mean, -2*math.Pi*float64(remainder*part%fold)/fold)
		}
	}
	twiddles := make([]complex128, f.length)
	for j := range twiddles {
		twiddles[j] = cmplx.Rect(1, -2*math.Pi*float64(remainder*j)/float64(f.Shape[0]))
	}
	inner := parallel.WithThreads(ctx, 1)
	return parallel.Chunks(ctx, f.size, f.width, func(worker, lo, hi int) error {
		if f.buffers[worker] == nil {
			f.buffers[worker] = make([]complex128, f.length*f.width)
		}
		width := hi - lo
		block := f.buffers[worker][:f.length*width]
		for j, twiddle := range twiddles {
			lookUp(block[j*width:][:width], f.packed[lo*f.length+j*width:], &sums, twiddle)
		}
		if err := f.plan.Forward(inner, block, width); err != nil {
			return err
		}
		for plane, k := range pass {
			copy(dst[plane*f.size+lo:], block[wrap(k, f.Shape[0])/fold*width:][:width])
		}
		return nil
	})
}

// pack sets the bytes from the flags.
func (f *folds) pack(ctx context.Context) error {
	flags := unsafe.Slice((*byte)(unsafe.Pointer(&f.Flags[0])), len(f.Flags))
	f.packed = make([]byte, f.length*f.size)
	return parallel.For(ctx, f.length, func(_, j int) error {
		for lo := 0; lo < f.size; lo += f.width {
			width := min(f.width, f.size-lo)
			from, to := flags[j*f.size+lo:], f.packed[lo*f.length+j*width:][:width]
			for i := 0; i < width; i += 8 {
				var bits uint64 // Each byte gathers those of one place.
				for part := range fold {
					bits |= binary.LittleEndian.Uint64(from[part*len(f.packed)+i:]) << part
				}
				binary.LittleEndian.PutUint64(to[i:], bits)
			}
		}
		return nil
	})
}

func lookUp(dst []complex128, packed []byte, table *[1 << fold]complex128, factor complex128) {
	if factor == 1 {
		for i, bits := range packed[:len(dst)] {
			dst[i] = table[bits]
		}
		return
	}
	for i, bits := range packed[:len(dst)] {
		dst[i] = factor * table[bits]
	}
}
