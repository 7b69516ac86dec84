package sites

import (
	"context"
	"fmt"
	"math"

	"hyperlat/core/internal/linear"
	"hyperlat/core/internal/memory"
	"hyperlat/core/internal/parallel"
	"hyperlat/core/internal/rng"
)

const (
	// chunk is the number of sites that share a random stream and a thread.
	chunk = 1 << 15
	// ChunkSites is chunk, for those who place a few at a time.
	ChunkSites = chunk
	// batch is the number of sites displaced at a time, which stay in the cache.
	batch = 512
)

// Displace writes a row of z for each of the sites that follow on from index,
// along the block's last axis.
type Displace func(s *rng.Source, index [3]int, z []float64)

// Check refuses a sample that would not fit in memory.
func (g *Grid) Check() error {
	n := 1.0
	for b := range g.Dim {
		n *= g.upper[b] - g.lower[b] + 2*(g.margin+1)*g.toWindow.Transposed()[b].Norm()
	}
	n = min(n/math.Abs(g.toWindow.Det()), float64(g.Len()))
	return memory.Check(8*n*float64(g.Dim), fmt.Sprintf("a sample of %.3g lattice sites", n))
}

// Place moves each site within the margin by z × shape spacings, and returns
// those that end in the window.
func (g *Grid) Place(ctx context.Context, seed uint64, origin linear.Vector, shape linear.Matrix, displace Displace) ([]float64, error) {
	return g.PlaceChunks(ctx, seed, origin, shape, displace, 0, g.Chunks())
}

// Chunks returns the number of chunks in the block.
func (g *Grid) Chunks() int { return (g.Len() + chunk - 1) / chunk }

// PlaceChunks returns the part of Place's points that comes from the chunks first to stop − 1.
func (g *Grid) PlaceChunks(ctx context.Context, seed uint64, origin linear.Vector, shape linear.Matrix, displace Displace, first, stop int) ([]float64, error) {
	d, chunks := g.Dim, stop-first
	step, move := g.Step.Times(g.toWindow), shape.Times(g.toWindow)
	starts, kept := make([]int, chunks+1), make([]int, chunks)
	for c := range chunks {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		starts[c+1] = starts[c]
		g.runs(first+c, origin, &step, func(_ [3]int, _ linear.Vector, n int) { starts[c+1] += n * d })
	}
	coords := memory.Large[float64](starts[chunks])
	err := parallel.For(ctx, chunks, func(_, c int) error {
		s, out, end := rng.New(seed, uint64(first+c)), coords[starts[c]:starts[c+1]], 0
		g.runs(first+c, origin, &step, func(index [3]int, x linear.Vector, n int) {
			z := out[end : end+n*d]
			displace(s, index, z)
			end += g.settle(s, z, x, step[d-1], &move)
		})
		kept[c] = end
		return nil
	})
	end := 0
	for c, n := range kept {
		if end != starts[c] {
			copy(coords[end:], coords[starts[c]:][:n])
		}
		end += n
	}
	return coords[:end], err
}

// runs visits the sites of chunk c that are within the margin, in runs of at
// most batch along the last axis, with the first site's index and position.
func (g *Grid) runs(c int, origin linear.Vector, step *linear.Matrix, visit func(index [3]int, x linear.Vector, n int)) {
	last := g.Dim - 1
	for i, end := c*chunk, min(g.Len(), (c+1)*chunk); i < end; {
		index := g.index(i)
		n := min(g.Shape[last]-index[last], end-i)
		i += n
		x := origin.Plus(1, linear.Vector{float64(index[0]), float64(index[1]), float64(index[2])}.Times(step))
		from, to := 0.0, float64(n)
		for b := range g.Dim {
			if !g.open[b] || g.whole {
				continue
			}
			lo, hi := g.lower[b]-g.pad[b]-x[b], g.upper[b]+g.pad[b]-x[b]
			if v := step[last][b]; v != 0 {
				from, to = max(from, math.Ceil(min(lo/v, hi/v))), min(to, math.Floor(max(lo/v, hi/v))+1)
			} else if lo > 0 || hi < 0 {
				to = 0
			}
		}
		for first := index[last]; from < to; from += batch {
			index[last] = first + int(from)
			visit(index, x.Plus(from, step[last]), int(min(batch, to-from)))
		}
	}
}

// index returns the indices of site number i.
func (g *Grid) index(i int) [3]int {
	return [3]int{i / (g.Shape[1] * g.Shape[2]), i / g.Shape[2] % g.Shape[1], i % g.Shape[2]}
}

// settle turns the displacements z of the sites x, x + step, … into positions,
// packs those in the window at the start of z, and returns their length.
func (g *Grid) settle(s *rng.Source, z []float64, x, step linear.Vector, m *linear.Matrix) int {
	lo, hi, end, t := g.lower, g.upper, 0, 0.0
	if !g.box {
		lo[0] = math.Inf(1) // No point passes the quick test.
	}
	switch g.Dim {
	case 1:
		for _, u := range z {
			p := x[0] + t*step[0] + u*m[0][0]
			t++
			z[end] = p
			if p >= lo[0] && p <= hi[0] || g.admit(s, z[end:end+1]) {
				end++
			}
		}
	case 2:
		for i := 0; i+1 < len(z); i, t = i+2, t+1 {
			u, v := z[i], z[i+1]
			p, q := x[0]+t*step[0]+u*m[0][0]+v*m[1][0], x[1]+t*step[1]+u*m[0][1]+v*m[1][1]
			z[end], z[end+1] = p, q
			if p >= lo[0] && p <= hi[0] && q >= lo[1] && q <= hi[1] || g.admit(s, z[end:end+2]) {
				end += 2
			}
		}
	default:
		m, out := *m, g.outer
		for i := 0; i+2 < len(z); i, t = i+3, t+1 {
			u, v, w := z[i], z[i+1], z[i+2]
			p := x[0] + t*step[0] + u*m[0][0] + v*m[1][0] + w*m[2][0]
			q := x[1] + t*step[1] + u*m[0][1] + v*m[1][1] + w*m[2][1]
			r := x[2] + t*step[2] + u*m[0][2] + v*m[1][2] + w*m[2][2]
			z[end], z[end+1], z[end+2] = p, q, r
			// Half of a small block is margin, so these tests are counted rather than branched on.
			inside := bit(p >= lo[0]) & bit(p <= hi[0]) & bit(q >= lo[1]) & bit(q <= hi[1]) & bit(r >= lo[2]) & bit(r <= hi[2])
			outside := bit(p < out[0][0]) | bit(p > out[1][0]) | bit(q < out[0][1]) | bit(q > out[1][1]) | bit(r < out[0][2]) | bit(r > out[1][2])
			if inside|outside == 0 {
				inside = bit(g.admit(s, z[end:end+3]))
			}
			end += 3 * inside
		}
	}
	return end
}

func bit(b bool) int {
	if b {
		return 1
	}
	return 0
}

// admit is Admit for the grid's window.
func (g *Grid) admit(s *rng.Source, x []float64) bool {
	return Admit(s, g.window, g.lower[:], g.upper[:], g.open, x)
}
