package region

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"hyperlat/core/internal/special"
	"hyperlat/core/window"
)

// The search for pieces ends at mostPieces, or at a piece under leastPiece of the
// largest one's volume, whose longest wave is too short to add anything.
const (
	mostPieces = 64
	leastPiece = 0.02
)

// Pieces returns boxes and balls that do not overlap and fill most of a polygon or
// a mask, the largest first. Ties are broken as if the axes came in the given order.
func Pieces(ctx context.Context, w window.Window, order []int) (pieces []window.Window, err error) {
	grid, err := searchGrid(ctx, w)
	if err != nil {
		return nil, err
	}
	free := slices.Clone(grid.Inside)
	for len(pieces) < mostPieces && ctx.Err() == nil {
		block := grid.largestBlock(free, order)
		if block.Cells() == 0 {
			break
		}
		piece, err := window.NewBox(grid.Corners(block))
		if err != nil {
			return nil, err
		}
		if ball := ballAbout(piece, w, pieces); ball != nil {
			piece = ball
		}
		if pieces != nil && piece.Volume() < leastPiece*pieces[0].Volume() {
			break
		}
		pieces = append(pieces, piece)
		grid.remove(free, piece)
	}
	if pieces == nil && ctx.Err() == nil {
		return nil, errNoBox(w)
	}
	return pieces, ctx.Err()
}

// ballAbout returns the ball about a box's centre that fits in w beside the pieces
// taken, or nil if it is smaller than the box.
func ballAbout(box, w window.Window, taken []window.Window) window.Window {
	centre, upper := box.Bounds()
	floats.Add(centre, upper)
	floats.Scale(0.5, centre)
	radius := w.BoundaryDistance(centre)
	for _, piece := range taken {
		radius = min(radius, distance(centre, centre, piece))
	}
	if !(special.BallVolume(w.Dim(), radius) > box.Volume()) || w.Dim() == 1 {
		return nil
	}
	ball, _ := window.NewBall(centre, radius) // nil where it is too small for its place
	return ball
}

// distance returns that between the box with the given corners and a box or a ball.
func distance(lower, upper []float64, piece window.Window) (gap float64) {
	from, to := piece.Bounds()
	radius := 0.0
	if Kind(piece) == "ball" {
		spec := piece.Spec()
		from, to, radius = spec.Center, spec.Center, spec.Radius
	}
	for a := range lower {
		gap = math.Hypot(gap, max(from[a]-upper[a], lower[a]-to[a], 0))
	}
	return gap - radius
}

// remove unmarks the cells that meet a piece.
func (g *Grid) remove(free []bool, piece window.Window) {
	lower, upper := piece.Bounds()
	around := Block{To: g.shape()}
	for a, step := range g.step {
		around.From[a] = max(int((lower[a]-g.frame.Origin[a])/step), 0)
		around.To[a] = min(int(math.Ceil((upper[a]-g.frame.Origin[a])/step)), g.Counts[a])
	}
	isBox := Kind(piece) == "box"
	for cell := range g.CellsOf(around) {
		if !free[cell] {
			continue
		}
		if isBox {
			free[cell] = false
			continue
		}
		at := g.Place(cell)
		lo, hi := g.Corners(Block{at, [3]int{at[0] + 1, at[1] + 1, at[2] + 1}})
		free[cell] = distance(lo, hi, piece) > 0
	}
}
