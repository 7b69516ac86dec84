// Package adsorption simulates random sequential adsorption of equal balls on
// a torus, as far as saturation.
//
// Trials are a Poisson process in space and time. They are drawn only in the
// voxels that no single ball blocks, which are halved as the free space shrinks
// (Zhang and Torquato). Time passes in rounds of doubling length. A round visits
// the voxels in the order of space, which keeps the work in the cache; only the
// trials that miss all earlier balls get a time, to settle conflicts among them.
package adsorption

import (
	"context"
	"fmt"
	"math"
	"slices"

	"hyperlat/core/internal/linear"
	"hyperlat/core/internal/memory"
	"hyperlat/core/internal/pairs"
	"hyperlat/core/internal/parallel"
	"hyperlat/core/internal/rng"
	"hyperlat/core/model/internal/torus"
)

// Saturation returns the volume fraction at which no further ball fits: Rényi's
// constant on the line, and otherwise Zhang and Torquato's estimates.
func Saturation(d int) float64 { return []float64{0.7475979, 0.5470735, 0.3841307}[d-1] }

// Bytes returns about how much memory each ball needs, without the voxels.
func Bytes(d int) float64 { return float64(100 + 60*d) }

// packing is one run. Its unit of length is the diameter.
type packing struct {
	dim     int
	periods [][]float64
	// The torus has cells[a] cells along period a, each at least 1 high, with the given edges.
	cells [3]int
	edges linear.Matrix
	// newest holds a ball of each cell, from which the balls link to the others; 0 is none.
	newest []int32
	balls  []ball
	// tiles holds the voxels that may have free space, in the order of their cells.
	tiles [][]voxel
	level int
}

type ball struct {
	x, y, z float64
	next    int32
}

// trial is the centre of a ball that overlaps none from earlier rounds.
type trial struct {
	x, y, z, time float64
	cell          int32
}

// Fill returns the centres of the first n balls of the given diameter, or nil if
// the torus saturates before it has so many. It must be two diameters high.
func Fill(ctx context.Context, t *torus.Torus, diameter float64, n int, seed uint64) ([]float64, error) {
	d := t.Dim
	volume := t.Volume() / math.Pow(diameter, float64(d))
	p := newPacking(t, diameter, n)
	voxelVolume := volume / float64(len(p.newest))
	progress := parallel.Track(ctx, "placing balls", n)
	ctx = parallel.WithProgress(ctx, nil)
	// step is the length of the round, in trials for each unit of volume.
	elapsed, step := 0.0, min(0.5, 1.2*float64(n)/volume)
	for round := uint64(0); len(p.balls) <= n; round++ {
		split := step*voxelVolume > 2
		if split {
			p.level, voxelVolume = p.level+1, voxelVolume/float64(int(1)<<d)
		}
		voxels := 0.0
		for _, tile := range p.tiles {
			voxels += float64(len(tile))
		}
		if voxels == 0 || p.level > deepest {
			return nil, nil
		}
		if err := memory.Check(Bytes(d)*float64(n)+voxels*float64(int(16)<<d), fmt.Sprintf("tracking the free space between %d balls", n)); err != nil {
			return nil, err
		}
		trials, err := p.sweep(ctx, split, step*voxelVolume, rng.Derive(seed, round))
		if err == nil {
			trials, err = p.resolve(ctx, trials)
		}
		if err != nil {
			return nil, err
		}
		trials = earliest(trials, n+1-len(p.balls))
		for _, t := range trials {
			p.balls = append(p.balls, ball{t.x, t.y, t.z, p.newest[t.cell]})
			p.newest[t.cell] = int32(len(p.balls) - 1)
		}
		progress.Add(len(trials))
		elapsed += step
		step = elapsed
	}
	coords := make([]float64, 0, n*d)
	for _, b := range p.balls[1:] {
		coords = append(coords, []float64{b.x * diameter, b.y * diameter, b.z * diameter}[:d]...)
	}
	return coords, nil
}

func newPacking(t *torus.Torus, diameter float64, n int) *packing {
	d := t.Dim
	p := &packing{dim: d, cells: [3]int{1, 1, 1}, balls: make([]ball, 1, n+1)}
	heights, basis := t.Heights(), t.Basis.Scaled(d, 1/diameter)
	// A dilute packing gets larger cells, so that there are not many more than balls.
	for side := diameter; ; side *= 1.25 {
		total := 1.0
		for _, h := range heights[:d] {
			total *= max(math.Floor(h/side), 1)
		}
		if total > 2*float64(n) {
			continue
		}
		for a, h := range heights[:d] {
			p.cells[a] = max(int(h/side), 1)
			p.edges[a] = basis[a].Scaled(1 / float64(p.cells[a]))
			p.periods = append(p.periods, basis[a][:d])
		}
		p.newest = make([]int32, int(total))
		break
	}
	voxels := make([]voxel, len(p.newest))
	for i := range voxels {
		voxels[i].cell = int32(i)
	}
	p.tiles = slices.Collect(slices.Chunk(voxels, 1024))
	return p
}

// resolve returns the trials that succeed when made in the order of their times.
func (p *packing) resolve(ctx context.Context, trials []trial) ([]trial, error) {
	set := pairs.Set{Dim: p.dim, Periods: p.periods, Coords: make([]float64, 0, p.dim*len(trials))}
	for _, t := range trials {
		set.Coords = append(set.Coords, []float64{t.x, t.y, t.z}[:p.dim]...)
	}
	type conflict struct{ early, late int32 }
	conflicts := make([]conflict, 0, len(trials))
	err := pairs.Each(ctx, set, 1, func(b *pairs.Batch) {
		for _, j := range b.J {
			c := conflict{int32(min(b.I, j)), int32(max(b.I, j))}
			if trials[c.late].time < trials[c.early].time {
				c.early, c.late = c.late, c.early
			}
			conflicts = append(conflicts, c)
		}
	})
	// A trial that waits for no earlier rival succeeds, and its later rivals fail.
	waiting, failed := make([]int32, len(trials)), make([]bool, len(trials))
	for _, c := range conflicts {
		waiting[c.late]++
	}
	for ; err == nil && len(conflicts) > 0; err = ctx.Err() {
		conflicts = slices.DeleteFunc(conflicts, func(c conflict) bool {
			if failed[c.early] {
				waiting[c.late]--
			} else if waiting[c.early] == 0 {
				failed[c.late] = true
			}
			return failed[c.early] || failed[c.late]
		})
	}
	kept := trials[:0]
	for i, t := range trials {
		if !failed[i] {
			kept = append(kept, t)
		}
	}
	return kept, err
}

// earliest keeps the first n trials in time, in their order in space.
func earliest(trials []trial, n int) []trial {
	if len(trials) <= n {
		return trials
	}
	// Times are uniform, so a histogram leaves few to be sorted.
	var counts [1 << 10]int
	bin := func(t trial) int { return int(t.time * float64(len(counts))) }
	for _, t := range trials {
		counts[bin(t)]++
	}
	last, before := 0, 0
	for ; before+counts[last] < n; last++ {
		before += counts[last]
	}
	var times []float64
	for _, t := range trials {
		if bin(t) == last {
			times = append(times, t.time)
		}
	}
	slices.Sort(times)
	return slices.DeleteFunc(trials, func(t trial) bool { return t.time > times[n-before-1] })[:n]
}
