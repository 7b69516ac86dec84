package pairs

// block describes the points that share a tile: their bounding box, the
// squared reach, and the heights between which a neighbour may hold candidates.
type block = [9]float64

const (
	blockUpper = 3
	blockLimit = 6
	blockBelow = 7
	blockAbove = 8
)

// lanes is the most values in a register. A gatherer may read as many beyond
// its column, and keep as many beyond its room.
const lanes = 8

// gatherer copies into a tile, from out on, the points of a column that are
// within reach of a block's box. It returns how many it kept, how many lay
// under the lower height, and where to go on once the tile has room again:
// end, if the column has no more.
type gatherer func(out *float64, axes *[3][]float64, from, end, room int, b *block) (kept, under, next int)

// gatherPlain is a gatherer that appends to the worker's tile.
func (w *worker) gatherPlain(from, end, room int) (kept, under, next int) {
	b, axes := &w.block, w.points.axes[:w.dim]
	for j, z := range axes[w.dim-1][from:end] {
		if z > b[blockAbove] {
			break
		} else if z < b[blockBelow] {
			under++
			continue
		} else if kept >= room {
			return kept, under, from + j
		}
		square := 0.0
		for a, axis := range axes {
			x := axis[from+j]
			gap := max(b[a]-x, x-b[blockUpper+a], 0)
			square += gap * gap
			w.tile[a][w.filled+kept] = x
		}
		w.tile[3][w.filled+kept] = float64(from + j)
		kept += 1 - less(b[blockLimit], square)
	}
	return kept, under, end
}

func less(a, b float64) int {
	if a < b {
		return 1
	}
	return 0
}
