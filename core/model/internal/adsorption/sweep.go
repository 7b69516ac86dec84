package adsorption

import (
	"context"
	"math"
	"slices"

	"hyperlat/core/internal/linear"
	"hyperlat/core/internal/parallel"
	"hyperlat/core/internal/rng"
)

// deepest is the most halvings of a cell. Free space that is narrower, 10⁻⁹ of a
// diameter, counts as none.
const deepest = 30

// voxel is a part of a cell, which has 2^level of them along each edge.
type voxel struct {
	cell    int32
	u, v, w uint32
}

type point struct{ x, y, z float64 }

// shape is the geometry of the voxels of one level.
type shape struct {
	edges linear.Matrix
	// radius is the distance from the centre to the farthest corner.
	radius float64
	// half holds the vector from a voxel's lower corner to its centre.
	half point
}

func (p *packing) shape(level int) *shape {
	s := &shape{edges: p.edges.Scaled(3, math.Ldexp(1, -level))}
	for _, corner := range []linear.Vector{{1, 1, 1}, {1, 1, -1}, {1, -1, 1}, {-1, 1, 1}} {
		s.radius = max(s.radius, corner.Times(&s.edges).Norm()/2)
	}
	s.half = s.at(point{}, 0.5, 0.5, 0.5)
	return s
}

// at returns the place u, v, w edges away from o.
func (s *shape) at(o point, u, v, w float64) point {
	e := &s.edges
	return point{o.x + u*e[0][0] + v*e[1][0] + w*e[2][0], o.y + u*e[0][1] + v*e[1][1] + w*e[2][1], o.z + u*e[0][2] + v*e[1][2] + w*e[2][2]}
}

// touching returns, in dst, the balls that block a part of the voxel with the
// given corner, or false if one of them blocks it all.
func (s *shape) touching(dst, balls []point, corner point) ([]point, bool) {
	e, reach2, room := &s.edges, (1+s.radius)*(1+s.radius), 1-s.radius*s.radius
	cx, cy, cz := corner.x+s.half.x, corner.y+s.half.y, corner.z+s.half.z
	dst = slices.Grow(dst[:0], len(balls))[:len(balls)]
	n := 0
	for _, b := range balls {
		x, y, z := b.x-cx, b.y-cy, b.z-cz
		d2 := x*x + y*y + z*z
		// This bounds the squared distance to every corner, exactly so in a box.
		if d2 < room && d2+math.Abs(x*e[0][0]+y*e[0][1]+z*e[0][2])+math.Abs(x*e[1][0]+y*e[1][1]+z*e[1][2])+math.Abs(x*e[2][0]+y*e[2][1]+z*e[2][2]) < room {
			return dst, false
		}
		if dst[n] = b; d2 < reach2 {
			n++
		}
	}
	return dst[:n], true
}

// around returns, in dst, the images of the balls in a cell and those that adjoin it.
func (p *packing) around(dst []point, cell int32, whole *shape) (balls []point, corner point) {
	ny, nz := uint32(p.cells[1]), uint32(p.cells[2])
	at := [3]int{int(uint32(cell) / nz / ny), int(uint32(cell) / nz % ny), int(uint32(cell) % nz)}
	// Along each axis, the neighbours' indices and their distances from these in cells.
	var index [3][3]int
	var wrap [3][3]float64
	count := [3]int{1, 1, 1}
	for a := range p.dim {
		n := p.cells[a]
		index[a], count[a] = [3]int{at[a], at[a] - 1, at[a] + 1}, 3
		if at[a] == 0 {
			index[a][1], wrap[a][1] = n-1, -float64(n)
		}
		if at[a] == n-1 {
			index[a][2], wrap[a][2] = 0, float64(n)
		}
	}
	dst = dst[:0]
	for i := range count[0] {
		for j := range count[1] {
			row := p.newest[(index[0][i]*p.cells[1]+index[1][j])*p.cells[2]:]
			for k := range count[2] {
				for id := row[index[2][k]]; id != 0; id = p.balls[id].next {
					b := &p.balls[id]
					image := point{b.x, b.y, b.z}
					if wrap[0][i] != 0 || wrap[1][j] != 0 || wrap[2][k] != 0 {
						image = whole.at(image, wrap[0][i], wrap[1][j], wrap[2][k])
					}
					dst = append(dst, image)
				}
			}
		}
	}
	return dst, whole.at(point{}, float64(at[0]), float64(at[1]), float64(at[2]))
}

// sweep makes one round's trials, mean to a voxel, and returns those that miss
// all balls. It drops the blocked voxels, after halving all if split is set.
func (p *packing) sweep(ctx context.Context, split bool, mean float64, seed uint64) ([]trial, error) {
	halvings := 0
	if split {
		halvings = 1
	}
	whole, parent, child := p.shape(0), p.shape(p.level-halvings), p.shape(p.level)
	found := make([][]trial, len(p.tiles))
	type scratch struct {
		voxels []voxel
		trials []trial
	}
	scratches := make([]scratch, parallel.Threads(ctx))
	err := parallel.For(ctx, len(p.tiles), func(worker, tile int) error {
		var inCell, near, nearer []point
		var origin point
		s, cell := rng.New(seed, uint64(tile)), int32(-1)
		live, trials := scratches[worker].voxels[:0], scratches[worker].trials[:0]
		// The trials are a Poisson process along the list of voxels.
		wait := s.Exp()
		for _, old := range p.tiles[tile] {
			if old.cell != cell {
				cell = old.cell
				inCell, origin = p.around(inCell, cell, whole)
			}
			var free bool
			if near, free = parent.touching(near, inCell, parent.at(origin, float64(old.u), float64(old.v), float64(old.w))); !free {
				continue
			}
			for part := range uint32(1) << (p.dim * halvings) {
				v := voxel{cell, old.u<<halvings | part&1, old.v<<halvings | part>>1&1, old.w<<halvings | part>>2}
				corner, rivals := child.at(origin, float64(v.u), float64(v.v), float64(v.w)), near
				if split {
					if nearer, free = child.touching(nearer, near, corner); !free {
						continue
					}
					rivals = nearer
				}
				live = append(live, v)
				for wait -= mean; wait < 0; wait += s.Exp() {
					if c := child.at(corner, s.Float64(), s.Float64(), s.Float64()); misses(c, rivals) {
						trials = append(trials, trial{c.x, c.y, c.z, s.Float64(), cell})
					}
				}
			}
		}
		p.tiles[tile], found[tile] = append(p.tiles[tile][:0], live...), slices.Clone(trials)
		scratches[worker] = scratch{live, trials}
		return nil
	})
	return slices.Concat(found...), err
}

// misses reports whether a ball at c overlaps none of the others.
func misses(c point, balls []point) bool {
	for _, b := range balls {
		if x, y, z := b.x-c.x, b.y-c.y, b.z-c.z; x*x+y*y+z*z < 1 {
			return false
		}
	}
	return true
}
