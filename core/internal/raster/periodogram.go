package raster

import (
	"context"
	"fmt"
	"math"
	"slices"

	"hyperlat/core/internal/fft"
	"hyperlat/core/internal/memory"
	"hyperlat/core/internal/parallel"
)

// line is the spectral density at the wave vectors that differ only along the last axis.
type line struct {
	// across has the other two components, and step the spacing along the line.
	across [2]float64
	step   float64
	// plus has the values at 0, 1, … steps, of which those from first on count, and minus those
	// at −1, −2, …. Of each pair ±k, one is on some line.
	plus, minus []float64
	first       int
}

// collector takes in lines.
type collector interface{ add(*line) }

// A pass holds bandBytes of the spectrum, or 1/mostPasses of it if that is more. Each further
// pass repeats the transform along the first axis.
var bandBytes = 48 << 20

const (
	mostPasses = 3
	// mostTasks bounds the collectors of a pass.
	mostTasks = 64
	// panelLines are transformed side by side.
	panelLines = 8
	// slack keeps a wave vector whose length is kmax up to rounding.
	slack = 1 + 1e-12
)

// periodogram computes aᵈ |DFT(f − mean)|²/n up to kmax. It takes the grid for three axes: a
// line is n × 1 × 1 and a plane n₀ × 1 × n₁.
type periodogram struct {
	*planes
	n             [3]int
	step          [3]float64
	kmax, scale   float64
	middle, along fft.Columns
	// count is the number of planes below kmax, band the most in a pass, and lanes that of a panel's lines.
	count, band, lanes int
	// passes has the frequencies of each pass's planes, which transform writes.
	passes    [][]int
	transform func(ctx context.Context, dst []complex128, pass []int) error
}

func (g *Grid) periodogram(kmax float64) *periodogram {
	p := &periodogram{planes: g.planes(g.Shape[0]), n: [3]int{1, 1, 1}, step: [3]float64{1, 1, 1}, kmax: kmax * slack, scale: g.Voxel() / float64(g.Count)}
	for a, side := range g.Sides() {
		place := a
		if a > 0 && a == g.Dim()-1 {
			place = 2
		}
		p.n[place], p.step[place] = g.Shape[a], 2*math.Pi/side
	}
	p.count = p.reach(0, 0) + 1
	passes := min((16*p.count*p.size+bandBytes-1)/bandBytes, mostPasses)
	if g.Dim() == 1 { // The line's own transform is the larger part.
		passes = 1
	}
	p.band, p.lanes = (p.count+passes-1)/passes, min(panelLines, p.count*p.n[1])
	p.transform = func(ctx context.Context, dst []complex128, pass []int) error { return p.fill(ctx, dst, pass[0]) }
	if f := g.folds(); passes > 1 && f != nil {
		p.passes, p.transform = f.passes(p.count), f.fill
		p.band = len(slices.MaxFunc(p.passes, func(a, b []int) int { return len(a) - len(b) }))
	}
	return p
}

// reach returns the highest index along an axis, given the squared length along others.
func (p *periodogram) reach(axis int, square float64) int {
	return int(min(math.Sqrt(max(p.kmax*p.kmax-square, 0))/p.step[axis], float64(p.n[axis]/2)))
}

// run hands each group of planes to a collector of its own, which begin returns given a bound below
// its wave numbers, and then the collectors to merge, in order. They take kept bytes in all.
func (p *periodogram) run(ctx context.Context, kept float64, begin func(lowest float64) collector, merge func(collector)) error {
	threads := parallel.Threads(ctx)
	scratch := float64(16*p.lanes+8)*float64(p.n[2]) + fft.ColumnsBytes(p.n[2], p.lanes) + fft.ColumnsBytes(p.n[1], p.n[2])
	if p.passes != nil {
		kept += float64(p.Size() / fold)
	}
	if err := memory.Check(p.bytes(ctx, p.band)+float64(min(threads, p.band))*scratch+8*float64(p.count)+kept, fmt.Sprintf("the spectral density of %v voxels", p.Shape)); err != nil {
		return err
	}
	p.middle, p.along = fft.NewColumns(p.n[1], p.n[2]), fft.NewColumns(p.n[2], p.lanes)
	band, inner := memory.Large[complex128](p.band*p.size), parallel.WithThreads(ctx, 1)
	group := max((p.band+mostTasks-1)/mostTasks, (panelLines+p.n[1]-1)/p.n[1])
	progress := parallel.Track(ctx, "spectral density", p.count)
	if p.passes == nil {
		frequencies := make([]int, p.count)
		for i := range frequencies {
			frequencies[i] = i
		}
		p.passes = slices.Collect(slices.Chunk(frequencies, p.band))
	}
	for _, pass := range p.passes {
		count := len(pass)
		if err := p.transform(ctx, band[:count*p.size], pass); err != nil {
			return err
		}
		collectors := make([]collector, (count+group-1)/group)
		err := parallel.Chunks(ctx, count, group, func(_, lo, hi int) error {
			collectors[lo/group] = begin(float64(max(min(pass[lo], pass[hi-1]), 0)) * p.step[0])
			defer progress.Add(hi - lo)
			return p.finish(inner, band[lo*p.size:hi*p.size], pass[lo:hi], collectors[lo/group])
		})
		if err != nil {
			return err
		}
		for _, c := range collectors {
			merge(c)
		}
	}
	return nil
}

// pending is a line that is transformed along the first two axes, with its indices there.
type pending struct {
	values []complex128
	i, j   int
}

// finish transforms the planes of some frequencies along the other axes. Lines beyond kmax are left out.
func (p *periodogram) finish(ctx context.Context, band []complex128, frequencies []int, c collector) error {
	panel, powers := make([]complex128, p.n[2]*p.lanes), make([]float64, p.n[2])
	waiting, l := make([]pending, 0, p.lanes), &line{step: p.step[2]}
	flush := func() error {
		transpose(panel, waiting)
		if err := p.along.Forward(ctx, panel[:p.n[2]*len(waiting)], len(waiting)); err != nil {
			return err
		}
		for lane, w := range waiting {
			p.read(l, powers, panel[lane:], len(waiting), w)
			c.add(l)
		}
		waiting = waiting[:0]
		return nil
	}
	for place, i := range frequencies {
		plane := band[place*p.size:][:p.size]
		if p.n[1] > 1 {
			if err := p.middle.Forward(ctx, plane, p.n[2]); err != nil {
				return err
			}
		}
		k := float64(i) * p.step[0]
		top := p.reach(1, k*k)
		for j := -p.opposites(1, top, p.ownOpposite(0, i)); j <= top; j++ {
			if len(waiting) == p.lanes {
				if err := flush(); err != nil {
					return err
				}
			}
			waiting = append(waiting, pending{plane[wrap(j, p.n[1])*p.n[2]:][:p.n[2]], i, j})
		}
	}
	return flush()
}

// ownOpposite reports whether an index along an axis is the same as its negative.
func (p *periodogram) ownOpposite(axis, index int) bool { return 2*index%p.n[axis] == 0 }

// opposites returns how many negative indices are listed beside the positive ones up to top.
// There are none if the axes before leave ±k on this one.
func (p *periodogram) opposites(axis, top int, paired bool) int {
	if paired {
		return 0
	}
	return min(top, (p.n[axis]-1)/2)
}

// transpose makes the lines the panel's columns.
func transpose(panel []complex128, lines []pending) {
	lanes, lane := len(lines), 0
	for ; lane+4 <= lanes; lane += 4 {
		a := lines[lane].values
		b, c, d := lines[lane+1].values[:len(a)], lines[lane+2].values[:len(a)], lines[lane+3].values[:len(a)]
		for j := range a {
			to := (*[4]complex128)(panel[j*lanes+lane:])
			to[0], to[1], to[2], to[3] = a[j], b[j], c[j], d[j]
		}
	}
	for ; lane < lanes; lane++ {
		for j, v := range lines[lane].values {
			panel[j*lanes+lane] = v
		}
	}
}

// read fills a line from a column of the transformed panel.
func (p *periodogram) read(l *line, powers []float64, column []complex128, stride int, w pending) {
	l.across, l.first = [2]float64{float64(w.i) * p.step[0], float64(w.j) * p.step[1]}, int(Bit(w.i == 0 && w.j == 0))
	top := p.reach(2, l.across[0]*l.across[0]+l.across[1]*l.across[1])
	l.plus = powers[:top+1]
	l.minus = powers[top+1:][:p.opposites(2, top, p.ownOpposite(0, w.i) && p.ownOpposite(1, w.j))]
	intensities(l.plus, column, 0, stride, p.scale)
	intensities(l.minus, column, (p.n[2]-1)*stride, -stride, p.scale)
}

func intensities(dst []float64, src []complex128, at, stride int, scale float64) {
	for m := range dst {
		z := src[at]
		dst[m], at = scale*(real(z)*real(z)+imag(z)*imag(z)), at+stride
	}
}
