package stationary

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"strings"

	"hyperlat/core/internal/evenness"
	"hyperlat/core/internal/raster"
	"hyperlat/core/internal/region"
)

// Scales are those of some fields: the spacing of their grains, the spectral density of
// such grains at random, and the names of their axes.
type Scales struct {
	Spacing, Unit float64
	Axes          []string
}

// OfFields says how one of the fields is not stationary.
func OfFields(ctx context.Context, grids []*raster.Grid, scales Scales) (Fault, error) {
	faults := make([]Fault, len(grids))
	for i, g := range grids {
		var counts []int
		for _, side := range g.Sides() {
			counts = append(counts, int(min(max(side/scales.Spacing, leastCells), float64(region.MostCells(g.Dim())))))
		}
		blocks, err := g.Blocks(ctx, counts)
		if err != nil {
			return Fault{}, err
		}
		s := fieldSurvey{scales, g, blocks}
		trend, err := s.trend(ctx, len(grids))
		if err != nil {
			return Fault{}, err
		}
		if faults[i] = (Fault{cmp.Or(s.gap(), s.lump()), trend, 1}); faults[i].Uneven != "" {
			break
		}
	}
	return first("field", faults), ctx.Err()
}

// leastCells along each axis resolve the cosines of the test for a trend.
const leastCells = 32

// fieldSurvey is one field in cells of about a grain's spacing.
type fieldSurvey struct {
	Scales
	g *raster.Grid
	*raster.Blocks
}

// place returns the coordinate at which a cell begins along an axis.
func (s fieldSurvey) place(axis, cell int) float64 {
	return s.g.Origin[axis] + float64(s.Edge(axis, cell))*s.g.Spacing[axis]
}

func (s fieldSurvey) describe(b region.Block) string {
	var ranges []string
	for a, name := range s.Axes {
		ranges = append(ranges, fmt.Sprintf("%s from %.5g to %.5g", name, s.place(a, b.From[a]), s.place(a, b.To[a])))
	}
	return strings.Join(ranges, ", ")
}

// over returns the mean in a block less that of the field, and the volume of the mask there.
func (s fieldSurvey) over(b region.Block) (excess, volume float64) {
	var sum, voxels float64
	for cell := range s.CellsOf(b) {
		sum, voxels = sum+s.Cells[cell].Sum, voxels+float64(s.Cells[cell].Inside)
	}
	return sum / voxels, voxels * s.g.Voxel()
}

// grain returns the volume for each grain.
func (s fieldSurvey) grain() float64 { return math.Pow(s.Spacing, float64(s.g.Dim())) }

// gap looks for a block of one value that dwarfs the others.
func (s fieldSurvey) gap() string {
	blank := make([]bool, len(s.Cells))
	for i, cell := range s.Cells {
		blank[i] = s.Inside[i] && cell.Least == cell.Most
	}
	missing := func(b region.Block) float64 {
		_, volume := s.over(b)
		return volume / s.grain()
	}
	gaps := evenness.Gaps(&s.Grid, blank, max(s.g.Volume()/s.grain(), 1), missing)
	if gaps == nil {
		return ""
	}
	return fmt.Sprintf("there is a blank at %s, as large as %.0f grains; crop the image, or give a mask that leaves it out", s.describe(gaps[0]), missing(gaps[0]))
}

// lump looks for a part whose mean stands out.
func (s fieldSurvey) lump() string {
	parts := evenness.Parts(s.Counts)
	worst, usual := evenness.Lump(parts, s.g.Dim(), func(b region.Block) (evenness.Part, bool) {
		excess, volume := s.over(b)
		return evenness.Part{Mean: excess, Scatter: math.Sqrt(s.Unit / volume), Points: volume / s.grain()}, volume > s.g.Volume()/float64(2*len(parts))
	})
	if worst == nil {
		return ""
	}
	return fmt.Sprintf("its mean is uneven: at %s it is %.4g, and in a typical part %.4g; crop the image, or give a mask that leaves that part out",
		s.describe(worst.Block), s.g.Mean+worst.Mean, s.g.Mean+usual)
}
