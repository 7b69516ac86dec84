package region

import (
	"context"
	"iter"
	"slices"

	"hyperlat/core/internal/parallel"
	"hyperlat/core/window"
)

// Grid cuts the frame of a window into equal cells, with the last axis fastest.
type Grid struct {
	// Counts has the number of cells along each axis.
	Counts []int
	// Inside marks the cells that lie wholly in the window.
	Inside []bool

	frame *Frame
	step  []float64 // the length of a cell along each edge
}

// MostCells returns the most cells along an axis for which a search of a grid takes milliseconds.
func MostCells(dim int) int { return []int{1 << 20, 512, 64}[dim-1] }

// NewGrid returns the grid with the given numbers of cells.
func NewGrid(ctx context.Context, w window.Window, counts []int) (*Grid, error) {
	frame, step := FrameOf(w), make([]float64, len(counts))
	for a, n := range counts {
		step[a] = frame.Length(a) / float64(n)
	}
	return newGrid(ctx, w, counts, step)
}

func newGrid(ctx context.Context, w window.Window, counts []int, step []float64) (*Grid, error) {
	g := &Grid{Counts: counts, frame: FrameOf(w), step: step}
	n := g.shape()
	g.Inside = slices.Repeat([]bool{true}, n[0]*n[1]*n[2])
	if g.frame.Filled {
		return g, nil
	}
	return g, parallel.Chunks(ctx, len(g.Inside), 256, func(_, from, to int) error {
		lo, hi := make([]float64, len(counts)), make([]float64, len(counts))
		for i := from; i < to; i++ {
			g.corner(lo, g.Place(i), inset)
			g.corner(hi, g.Place(i), 1-inset)
			g.Inside[i] = Holds(w, lo, hi)
		}
		return nil
	})
}

// inset, in cells, keeps a cell that only touches the boundary.
const inset = 1e-6

func (g *Grid) shape() [3]int {
	n := [3]int{1, 1, 1}
	copy(n[:], g.Counts)
	return n
}

// Place returns a cell's position along each axis.
func (g *Grid) Place(cell int) [3]int {
	n := g.shape()
	return [3]int{cell / n[2] / n[1], cell / n[2] % n[1], cell % n[2]}
}

func (g *Grid) corner(dst []float64, at [3]int, offset float64) {
	for a := range dst {
		dst[a] = g.frame.Origin[a] + (float64(at[a])+offset)*g.step[a]
	}
}

// Corners returns the corners of a block, if the frame is not tilted.
func (g *Grid) Corners(b Block) (lower, upper []float64) {
	lower, upper = make([]float64, len(g.Counts)), make([]float64, len(g.Counts))
	g.corner(lower, b.From, inset)
	g.corner(upper, b.To, -inset)
	return lower, upper
}

// Block is the cells from one place up to, but not including, another.
type Block struct{ From, To [3]int }

// Cells returns the number of cells.
func (b Block) Cells() int {
	return (b.To[0] - b.From[0]) * (b.To[1] - b.From[1]) * (b.To[2] - b.From[2])
}

// CellsOf yields the cells of a block.
func (g *Grid) CellsOf(b Block) iter.Seq[int] {
	n := g.shape()
	return func(yield func(int) bool) {
		for x := b.From[0]; x < b.To[0]; x++ {
			for y := b.From[1]; y < b.To[1]; y++ {
				for z := b.From[2]; z < b.To[2]; z++ {
					if !yield((x*n[1]+y)*n[2] + z) {
						return
					}
				}
			}
		}
	}
}

// LargestBlock returns the largest block whose cells are all marked. Of several
// that tie, the order of the axes decides.
func (g *Grid) LargestBlock(marked []bool) Block {
	return g.largestBlock(marked, []int{0, 1, 2}[:len(g.Counts)])
}

// largestBlock searches as if the axes came in the given order. For each range of
// planes it finds the largest rectangle under each row's histogram.
func (g *Grid) largestBlock(marked []bool, order []int) (best Block) {
	shape := g.shape()
	strides := [3]int{shape[1] * shape[2], shape[2], 1}
	// The search's own axes: the unused ones, of one cell each, come first.
	axes := append([]int{0, 1, 2}[len(order):], order...)
	n := [3]int{shape[axes[0]], shape[axes[1]], shape[axes[2]]}
	stride := [3]int{strides[axes[0]], strides[axes[1]], strides[axes[2]]}
	heights, common, stack := make([]int, n[2]+1), make([]bool, n[1]*n[2]), []int(nil)
	most := 0
	for x0 := range n[0] {
		for x1, widest := x0, len(common); x1 < n[0] && widest*(n[0]-x0) > most; x1++ {
			clear(heights)
			widest = 0
			for y := range n[1] {
				for z := range n[2] {
					i := y*n[2] + z
					common[i] = (x1 == x0 || common[i]) && marked[x1*stride[0]+y*stride[1]+z*stride[2]]
					heights[z]++
					if !common[i] {
						heights[z] = 0
					}
				}
				stack = append(stack[:0], -1)
				for z, height := range heights {
					for len(stack) > 1 && heights[stack[len(stack)-1]] >= height {
						tall, left := heights[stack[len(stack)-1]], stack[len(stack)-2]+1
						widest = max(widest, tall*(z-left))
						if volume := (x1 - x0 + 1) * tall * (z - left); volume > most {
							most = volume
							best.From[axes[0]], best.From[axes[1]], best.From[axes[2]] = x0, y+1-tall, left
							best.To[axes[0]], best.To[axes[1]], best.To[axes[2]] = x1+1, y+1, z
						}
						stack = stack[:len(stack)-1]
					}
					stack = append(stack, z)
				}
			}
		}
	}
	return best
}
