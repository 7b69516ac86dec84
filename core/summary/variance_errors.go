package summary

import (
	"math"
	"slices"

	"hyperlat/core/internal/region"
	"hyperlat/core/pattern"
)

// ballGrid cuts the window's frame into cells, in which the number variance's squares are summed.
type ballGrid struct {
	frame *region.Frame
	// across is the number of cells along each axis, and sides their thicknesses.
	across  int
	sides   []float64
	spacing float64
}

func newBallGrid(p *pattern.Pattern) ballGrid {
	g := ballGrid{frame: region.FrameOf(p.Window()), across: []int{256, 16, 8}[p.Dim()-1], spacing: p.Spacing()}
	for a := range p.Dim() {
		g.sides = append(g.sides, g.frame.Thickness(a)/float64(g.across))
	}
	return g
}

// members returns the rows of centres in each cell.
func (g ballGrid) members(centres []float64) [][]int32 {
	d := len(g.sides)
	cells := make([][]int32, int(math.Pow(float64(g.across), float64(d))+0.5))
	for i := range len(centres) / d {
		cell := 0
		for a := range slices.Backward(g.sides) {
			cell = cell*g.across + g.frame.Slab(a, float64(g.across), centres[i*d:][:d])
		}
		cells[cell] = append(cells[cell], int32(i))
	}
	return cells
}

const (
	// The squared counts of two overlapping balls of a Poisson pattern lose their
	// correlation over about this share of the radius, along each axis.
	squaresRange = 0.4
	// A block is blockRadii radii and blockSpacings mean spacings wide, if that leaves leastBlocks.
	blockRadii, blockSpacings, leastBlocks = 4, 2, 6
)

// stdErr returns the standard error of a mean over balls of radius r, from the scatter between
// blocks of cells. Of gives a cell's sum less what the mean expects of it, and its number of balls.
func (g ballGrid) stdErr(r float64, of func(cell int) (excess, balls float64)) float64 {
	d := len(g.sides)
	place := func(cell, a int) int {
		for range a {
			cell /= g.across
		}
		return cell % g.across
	}
	// Only the cells far enough from the boundary have balls.
	first, last, used, all := slices.Repeat([]int{g.across}, d), make([]int, d), []int{}, 0.0
	for cell := range int(math.Pow(float64(g.across), float64(d)) + 0.5) {
		if _, balls := of(cell); balls > 0 {
			used, all = append(used, cell), all+balls
			for a := range d {
				first[a], last[a] = min(first[a], place(cell, a)), max(last[a], place(cell, a))
			}
		}
	}
	if len(used) < 2 {
		return math.NaN()
	}
	cuts, lengths, blocks := make([]int, d), make([]float64, d), 0
	for side, finest := blockRadii*r+blockSpacings*g.spacing, false; blocks < leastBlocks && !finest; side *= 0.8 {
		blocks, finest = 1, true
		for a := range d {
			cells := last[a] - first[a] + 1
			lengths[a] = float64(cells) * g.sides[a]
			cuts[a] = int(min(max(lengths[a]/side+1e-6, 1), float64(cells)))
			blocks, finest = blocks*cuts[a], finest && cuts[a] == cells
		}
	}
	excesses, sizes := make([]float64, blocks), make([]float64, blocks)
	for _, cell := range used {
		block := 0
		for a := range d {
			block = block*cuts[a] + (2*(place(cell, a)-first[a])+1)*cuts[a]/(2*(last[a]-first[a]+1))
		}
		excess, balls := of(cell)
		excesses[block], sizes[block] = excesses[block]+excess, sizes[block]+balls/all
	}
	var squares, evenness float64
	for block, excess := range excesses {
		squares, evenness = squares+excess*excess, evenness+sizes[block]*sizes[block]
	}
	// A stretch keeps only this share of the variance of an endless one, as the correlation
	// across its ends is lost. The blocks lose more than the whole, and their mean besides.
	keeps := func(length float64) float64 {
		x := length / (squaresRange * r)
		return 1 + math.Expm1(-x)/x
	}
	whole, block := 1.0, 1.0
	for a := range d {
		if g.frame.Periodic[a] && cuts[a] == 1 {
			continue
		}
		if block *= keeps(lengths[a] / float64(cuts[a])); !g.frame.Periodic[a] {
			whole *= keeps(lengths[a])
		}
	}
	return math.Sqrt(squares*whole/(block-whole*evenness)) / all
}
