package fft

import (
	"context"
	"sync"
	"unsafe"

	"hyperlat/core/internal/parallel"
)

// grid is a matrix whose rows start stride elements apart.
type grid struct {
	x      []complex128
	stride int
}

// from returns the grid that starts at a row.
func (g grid) from(row int) grid { return grid{g.x[row*g.stride:], g.stride} }

// method transforms the first few columns of a grid.
type method interface {
	// lanes returns the most columns that one call takes. If it is 1, the
	// grids have stride 1; otherwise calls take a multiple of laneGroup.
	lanes() int
	// scratch returns the length of work.
	scratch() int
	// run transforms src into dst, which may be the same.
	run(ctx context.Context, work []complex128, dst, src grid, lanes int, dir direction) error
}

// laneGroup is the number of complex values in the widest register.
const laneGroup = 4

// taskSize is the least number of elements worth handing to a thread.
const taskSize = 1 << 14

// axis transforms the lines of one length, wherever they lie in an array.
type axis struct {
	n int
	method
	pool sync.Pool // of *[]complex128: a panel, then the method's scratch
}

func newAxis(n, lines int) *axis { return &axis{n: n, method: newMethod(n, lines)} }

func newMethod(n, lines int) method {
	switch {
	case !smooth(n):
		return newBluestein(n, lines)
	case n < 128 || lines >= laneGroup && n <= 1<<14:
		return newStockham(n)
	}
	return newFourStep(n)
}

// padded rounds a number of lanes up to one that the method takes.
func (a *axis) padded(lanes int) int {
	return min(a.lanes(), (lanes+laneGroup-1)/laneGroup*laneGroup)
}

// each calls body, with scratch space, for n panels on the context's threads.
func (a *axis) each(ctx context.Context, n int, body func(ctx context.Context, work []complex128, i int) error) error {
	size, inner := max(1, taskSize/(a.n*a.lanes())), ctx
	if n > 1 && a.lanes() == 1 {
		inner = parallel.WithThreads(ctx, 1)
	}
	if n <= 4*size {
		size = n
	}
	return parallel.Chunks(ctx, n, size, func(_, lo, hi int) error {
		work, _ := a.pool.Get().(*[]complex128)
		if work == nil {
			work = new(aligned(a.n*a.lanes() + a.scratch()))
		}
		defer a.pool.Put(work)
		for i := lo; i < hi; i++ {
			if err := body(inner, *work, i); err != nil {
				return err
			}
		}
		return nil
	})
}

// aligned returns n values that start on a cache line.
func aligned(n int) []complex128 {
	x := make([]complex128, n+3)
	return x[-uintptr(unsafe.Pointer(&x[0]))%64/16:][:n]
}

// columns transforms src, a stack of n × inner matrices, down each column.
func (a *axis) columns(ctx context.Context, dst, src []complex128, inner int, dir direction) error {
	width := a.lanes()
	panels := (inner + width - 1) / width
	return a.each(ctx, len(src)/(a.n*inner)*panels, func(ctx context.Context, work []complex128, i int) error {
		column := i % panels * width
		start, lanes := i/panels*a.n*inner+column, min(width, inner-column)
		from, to := grid{src[start:], inner}, grid{dst[start:], inner}
		if lanes%laneGroup == 0 {
			return a.run(ctx, work[a.n*width:], to, from, lanes, dir)
		}
		panel, err := a.toPanel(ctx, work, from, lanes, dir)
		copyColumns(to, panel, a.n, lanes)
		return err
	})
}

// toPanel transforms any number of src's columns into the panel in work.
func (a *axis) toPanel(ctx context.Context, work []complex128, src grid, lanes int, dir direction) (grid, error) {
	panel := grid{work, a.padded(lanes)}
	if lanes%laneGroup != 0 {
		clear(work[:a.n*panel.stride])
		copyColumns(panel, src, a.n, lanes)
		src = panel
	}
	return panel, a.run(ctx, work[a.n*a.lanes():], panel, src, panel.stride, dir)
}

// eachRowBlock splits count rows into the blocks that rows takes.
func (a *axis) eachRowBlock(ctx context.Context, count int, body func(ctx context.Context, work []complex128, lo, hi int) error) error {
	width := a.lanes()
	return a.each(ctx, (count+width-1)/width, func(ctx context.Context, work []complex128, i int) error {
		return body(ctx, work, i*width, min(count, (i+1)*width))
	})
}

// rows transforms the first count rows of src, at most a.lanes() of them.
func (a *axis) rows(ctx context.Context, work []complex128, dst, src grid, count int, dir direction) error {
	scratch := work[a.n*a.lanes():]
	if a.lanes() == 1 {
		return a.run(ctx, scratch, grid{dst.x, 1}, grid{src.x, 1}, 1, dir)
	}
	panel := grid{work, a.padded(count)}
	if count < panel.stride {
		clear(work[:a.n*panel.stride])
	}
	transpose(panel, src, count, a.n)
	err := a.run(ctx, scratch, panel, panel, panel.stride, dir)
	transposeBack(dst, panel, count, a.n)
	return err
}
