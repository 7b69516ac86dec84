// Package evenness finds the faults of stationarity: a smooth trend along an axis, and
// what that does not describe: a gap, a mostly empty window, or one part far denser than the rest.
//
// A stationary pattern may have voids and clusters too, but then it has many.
// So each such fault is judged against the pattern's other voids or parts.
package evenness

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"
	"sync"

	"hyperlat/core/internal/chunk"
	"hyperlat/core/internal/parallel"
	"hyperlat/core/internal/region"
	"hyperlat/core/pattern"
)

// Fault says in words where a pattern is uneven and what to crop, or is empty if it is not.
func Fault(ctx context.Context, p *pattern.Pattern) (string, error) {
	return AskFault(chunk.Whole(p))(ctx)
}

// AskFault asks for the Fault of a set.
func AskFault(set *chunk.Set) chunk.Answer[string] {
	return chunk.Ask(set, func(ctx context.Context) (chunk.Sum[string], error) {
		s, err := newSurvey(ctx, set)
		if err != nil {
			return chunk.Sum[string]{}, err
		}
		return chunk.Sum[string]{Size: len(s.Inside), Add: s.add, Finish: s.fault}, nil
	})
}

func (s *survey) fault(ctx context.Context, sums chunk.Sums) (string, error) {
	s.counts = sums.Added
	for cell, inside := range s.Inside {
		if inside {
			s.cells, s.points = s.cells+1, s.points+s.counts[cell]
		}
	}
	if s.points < leastPoints {
		return "", ctx.Err()
	}
	if gap := s.gap(); gap != "" {
		return gap, ctx.Err()
	}
	return s.lump(), ctx.Err()
}

const (
	// cellSide, in mean spacings, is wider than the lanes between a lattice's layers.
	cellSide = 1.25
	// leastPoints is the fewest in which a fault can be told from chance.
	leastPoints = 50
)

// survey is the counts in the cells that lie wholly in the window.
type survey struct {
	*region.Grid
	frame  *region.Frame
	counts []float64
	// cells and points are the totals.
	cells, points float64
}

// newSurvey returns one without counts.
func newSurvey(ctx context.Context, set *chunk.Set) (s *survey, err error) {
	s = &survey{frame: region.FrameOf(set.Window)}
	shape := make([]int, set.Dim())
	for a := range shape {
		shape[a] = int(min(max(s.frame.Length(a)/set.Spacing()/cellSide+1e-6, 1), float64(region.MostCells(len(shape)))))
	}
	s.Grid, err = region.NewGrid(ctx, set.Window, shape)
	return s, err
}

// add counts some points in their cells.
func (s *survey) add(ctx context.Context, p chunk.Points, sums *chunk.Sums) error {
	var counting sync.Mutex
	return parallel.Chunks(ctx, p.Len(), 32*stepPoints, func(_, lo, hi int) error {
		var fractions [stepPoints]float64
		var room [32 * stepPoints]int32
		cells := room[:hi-lo]
		for i := 0; i < len(cells); i += stepPoints {
			some := cells[i:min(i+stepPoints, len(cells))]
			for a, n := range s.Counts {
				slabs := s.frame.Slabs(a, float64(n))
				s.frame.Fractions(fractions[:len(some)], a, p.Coords[(lo+i)*p.Dim:])
				for j, cell := range some {
					some[j] = cell*int32(n) + int32(slabs.Of(fractions[j]))
				}
			}
		}
		counting.Lock()
		defer counting.Unlock()
		for _, cell := range cells {
			sums.Added[cell]++
		}
		return nil
	})
}

// gap looks for an empty block that dwarfs the others.
func (s *survey) gap() string {
	empty := make([]bool, len(s.counts))
	for cell, n := range s.counts {
		empty[cell] = s.Inside[cell] && n == 0
	}
	missing := func(b region.Block) float64 { return float64(b.Cells()) * s.points / s.cells }
	gaps, rest := Gaps(s.Grid, empty, s.points, missing), slices.Clone(s.Inside)
	if gaps == nil {
		return ""
	}
	for _, gap := range gaps {
		for cell := range s.CellsOf(gap) {
			rest[cell] = false
		}
	}
	filled := 0.0
	for _, inside := range rest {
		if inside {
			filled++
		}
	}
	kept := s.LargestBlock(rest)
	for a, n := range s.Counts { // The cells beside a void may be partly empty.
		if kept.From[a] > 0 && kept.To[a]-kept.From[a] > 1 {
			kept.From[a]++
		}
		if kept.To[a] < n && kept.To[a]-kept.From[a] > 1 {
			kept.To[a]--
		}
	}
	crop := s.describe(kept)
	if filled < s.cells/2 {
		return fmt.Sprintf("the window is mostly empty: %.0f%% of it holds no point; check the window, or crop to %s", 100*(1-filled/s.cells), crop)
	}
	return fmt.Sprintf("there is a gap at %s, which holds no point where %.0f are expected; leave it out of the window, or crop to %s",
		s.describe(gaps[0]), missing(gaps[0]), crop)
}

// lump looks for a part whose density stands out.
func (s *survey) lump() string {
	density := s.points / s.cells
	worst, usual := Lump(Parts(s.Counts), len(s.Counts), func(b region.Block) (Part, bool) {
		var cells, points float64
		for cell := range s.CellsOf(b) {
			if s.Inside[cell] {
				cells, points = cells+1, points+s.counts[cell]
			}
		}
		return Part{Mean: points / cells, Scatter: math.Sqrt(density / cells), Points: density * cells}, cells > float64(b.Cells())/2
	})
	if worst == nil {
		return ""
	}
	return fmt.Sprintf("the density is uneven: at %s it is %.2g times the mean, and in a typical part %.2g times; check the window, or crop to a part that is evenly filled",
		s.describe(worst.Block), worst.Mean/density, usual/density)
}

// describe names a block by its coordinates, or in a tilted cell by its fractions of the edges.
func (s *survey) describe(b region.Block) string {
	var ranges []string
	for a, n := range s.Counts {
		name, origin, length := "xyz"[a], s.frame.Origin[a], s.frame.Length(a)
		if s.frame.Tilted != nil {
			name, origin, length = "abc"[a], 0, 1
		}
		step := length / float64(n)
		decimals := max(int(math.Ceil(-math.Log10(step)))+1, 0)
		ranges = append(ranges, fmt.Sprintf("%c from %.*f to %.*f", name, decimals, origin+float64(b.From[a])*step, decimals, origin+float64(b.To[a])*step))
	}
	return strings.Join(ranges, ", ")
}
