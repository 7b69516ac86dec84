package hyperuniformity

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"hyperlat/core/internal/raster"
	"hyperlat/core/internal/region"
)

// checkStationarity says how one of the fields is not stationary, if it is not.
func (c *fieldHearing) checkStationarity(ctx context.Context) error {
	for i, g := range c.grids {
		var counts []int
		for _, side := range g.Sides() {
			counts = append(counts, int(min(max(side/c.spacing, leastCells), float64(region.MostCells(c.dim)))))
		}
		blocks, err := g.Blocks(ctx, counts)
		if err != nil {
			return err
		}
		s := fieldSurvey{c, g, blocks}
		trend, err := s.trend(ctx)
		if err != nil {
			return err
		}
		c.uneven = cmp.Or(s.gap(), trend, s.lump())
		if c.uneven != "" && c.given > 1 {
			c.uneven = fmt.Sprintf("in %s, %s", fieldName(i, c.given), c.uneven)
		}
		if c.uneven != "" || ctx.Err() != nil {
			break
		}
	}
	return ctx.Err()
}

// leastCells along each axis resolve the cosines of the test for a trend.
const leastCells = 32

// fieldSurvey is one field in cells of about a grain's spacing.
type fieldSurvey struct {
	c *fieldHearing
	g *raster.Grid
	*raster.Blocks
}

// place returns the coordinate at which a cell begins along an axis.
func (s fieldSurvey) place(axis, cell int) float64 {
	return s.g.Origin[axis] + float64(s.Edge(axis, cell))*s.g.Spacing[axis]
}

func (s fieldSurvey) describe(b region.Block) string {
	var ranges []string
	for a, name := range s.c.axes {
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

// whole returns the block of all cells.
func (s fieldSurvey) whole() region.Block {
	b := region.Block{To: [3]int{1, 1, 1}}
	copy(b.To[:], s.Counts)
	return b
}

// As for points, a gap is gapFactor times as large as the largest void of random grains,
// and twice that times the field's own void of rank usualVoid.
const (
	usualVoid = 8
	gapFactor = 3.5
)

// gap looks for a block of one value that dwarfs the others.
func (s fieldSurvey) gap() string {
	blank := make([]bool, len(s.Cells))
	for i, cell := range s.Cells {
		blank[i] = s.Inside[i] && cell.Least == cell.Most
	}
	grain := math.Pow(s.c.spacing, float64(s.c.dim))
	random := (math.Log(max(s.g.Volume()/grain, 1)) + 2) * grain
	var voids []region.Block
	var volumes []float64
	for range usualVoid {
		void := s.LargestBlock(blank)
		_, volume := s.over(void)
		voids, volumes = append(voids, void), append(volumes, volume)
		if volumes[0] < gapFactor*random {
			return ""
		}
		for cell := range s.CellsOf(void) {
			blank[cell] = false
		}
	}
	if volumes[0] < 2*gapFactor*volumes[usualVoid-1] {
		return ""
	}
	return fmt.Sprintf("there is a blank at %s, as large as %.0f grains; crop the image, or give a mask that leaves it out", s.describe(voids[0]), volumes[0]/grain)
}

// lumpLimit is the deviation of one part's mean, in units of the others' scatter, that makes it a fault.
const lumpLimit = 10

// lump cuts the field into some dozens of parts, and looks for one whose mean stands out.
func (s fieldSurvey) lump() string {
	across := []int{32, 6, 4}[s.c.dim-1]
	grid := region.Grid{Counts: slices.Repeat([]int{across}, s.c.dim)}
	count := int(math.Pow(float64(across), float64(s.c.dim)))
	var parts []region.Block
	var means, volumes []float64
	for i := range count {
		part := s.part(grid, i)
		if excess, volume := s.over(part); volume > s.g.Volume()/float64(2*count) {
			parts, means, volumes = append(parts, part), append(means, excess), append(volumes, volume)
		}
	}
	if len(parts) < usualVoid {
		return ""
	}
	median := func(values []float64) float64 { return slices.Sorted(slices.Values(values))[len(values)/2] }
	usual, deviations := median(means), make([]float64, len(parts))
	for i, volume := range volumes {
		// The unit is the scatter of grains at random, or half a lattice's layer if that is more.
		grains := volume / math.Pow(s.c.spacing, float64(s.c.dim))
		deviations[i] = math.Abs(means[i]-usual) * math.Sqrt(volume/s.c.unit) / max(1, math.Pow(grains, 0.5-1/float64(s.c.dim))/2)
	}
	const medianOfNormal = 0.6745
	worst := floats.MaxIdx(deviations)
	if deviations[worst] < lumpLimit*max(median(deviations)/medianOfNormal, 1) {
		return ""
	}
	return fmt.Sprintf("its mean is uneven: at %s it is %.4g, and in a typical part %.4g; crop the image, or give a mask that leaves that part out",
		s.describe(parts[worst]), s.g.Mean+means[worst], s.g.Mean+usual)
}
